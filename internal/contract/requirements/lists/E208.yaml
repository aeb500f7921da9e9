requirements:
  - {shared: async}
  - {shared: queue}
  - {shared: sla}
  - id: agenda
    source: §5
    statement: The answer is about the agenda that was asked for, as valid from the given day.
    cases: [meaning/whole-agenda-code, meaning/no-patterns, meaning/keys-from-data]
    rules: [exchange/filter KodAgendy, exchange/filter DatumPlatnostiAgendyOd]
  - id: subject
    source: §5
    statement: The answer lists all data that the given OVM or SPUU may read, and only those.
    cases: ["meaning/by-*"]
    rules: [exchange/filter KodOvm, exchange/filter KodSpuu]
  - id: recorded
    source: §5
    statement: RPP records how the call was processed, and its status.
    untested: a caller cannot see RPP's log
  - id: count
    source: §6
    level: should
    statement: The number of records is checked, so a list is never cut in silence.
    cases: [meaning/count-checked]
  - {shared: logged}
  - {shared: certificate}
  - {shared: registered}
  - {shared: own-results}
  - {shared: example, source: §10.1}
  - {row: wrong-service, cases: [status/wrong-service]}
  - {row: both-or-neither, cases: [status/both-subjects, status/no-subject]}
  - {row: unknown-agenda, cases: [status/unknown-agenda, status/agenda-not-valid]}
  - {row: unknown-ovm, cases: [status/unknown-ovm]}
  - {row: unknown-spuu, cases: [status/unknown-spuu]}
  - {row: nothing-matches, cases: [status/nothing-matches]}

repairs:
  - {message: request, was: "mostly Opraveni, also in the response", is: "Opravneni in all names and the namespace, as in the XSD"}
  - {message: request, was: Zadost is closed where it should open, is: it is opened}
  - {message: response, was: "the words \"výkon agency\"", is: "the words \"výkon agendy\""}
