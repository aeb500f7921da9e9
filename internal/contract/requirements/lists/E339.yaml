requirements:
  - {shared: async}
  - {shared: queue}
  - {shared: sla}
  - {shared: logged}
  - id: from-id
    source: §8.2
    statement: With ZmenaId, the answer lists the changes with a higher id, in the order of their ids.
    cases: ["meaning/id-*", meaning/ids-from-data, meaning/resume, meaning/wide-id, meaning/by-id-and-time]
    rules: [exchange/filter ZmenaId, records/ascending]
  - id: from-time
    source: §5, §8.2
    statement: With ZmenaDatumCas, the answer lists the changes from that time on.
    cases: [meaning/by-time, meaning/offsets, meaning/hours, meaning/past-2038, "meaning/times-*"]
    rules: [exchange/filter ZmenaDatumCas]
  - id: agenda
    source: §8.2
    level: should
    statement: KodAgendy narrows the list to the changes of that agenda.
    cases: ["meaning/*agenda*", meaning/no-patterns]
  - id: implicit
    source: §8.2
    level: should
    statement: VcetneImplicitnich only adds changes to the list.
    cases: [meaning/implicit-included]
  - id: whole-list
    source: §8.2
    level: should
    statement: A list that says OK goes on to the last change.
    cases: [meaning/whole-list]
    rules: ["run/relation:silent-cut"]
  - {shared: certificate}
  - {shared: registered}
  - {shared: own-results}
  - {shared: example, source: §10}
  - {row: internal-error}
  - {row: no-time, cases: ["status/*-time"]}
  - {row: wrong-service, cases: [status/wrong-service]}
  - {row: no-ovm, cases: ["status/*-ovm"]}
  - {row: no-agenda, cases: ["status/*-agenda"]}
  - {row: no-ais, cases: ["status/*-ais"]}
  - {row: no-purpose, cases: ["status/*-purpose"]}
  - {row: no-request-id, cases: ["status/*-request-id"]}
  - {row: no-iszr-id}
  - {row: no-filter, cases: [status/no-filter]}
  - {row: nothing-matches, cases: [status/nothing-matches]}
  - id: error-head
    source: §11.1.1
    statement: Over an application status CHYBA, the head says CHYBA too.
    seen_in: [status/no-filter]
    rules: [status/head-on-error]
  - {shared: heads}
