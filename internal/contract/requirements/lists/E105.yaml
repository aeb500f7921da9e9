requirements:
  - {shared: async}
  - {shared: queue}
  - {shared: sla}
  - id: optional-user
    source: §8.1
    statement: Subjekt, Uzivatel and DuvodUcel need not be given.
    cases: [header/no-user]
  - id: interval
    source: §5, §8.2
    statement: The answer lists the changes from CasZmenyOd to CasZmenyDo, which is optional.
    cases: [meaning/open-interval, meaning/halves, meaning/offsets, meaning/hours, meaning/past-2038, meaning/extremes, "meaning/times-*"]
    rules: ["exchange/filter CasZmeny*"]
  - id: from-id
    source: §8.2
    statement: With IdZpravy, the answer lists the changes from that id on.
    cases: ["meaning/id-*", meaning/ids-from-data]
    rules: [exchange/filter IdZpravy]
  - id: whole-list
    source: §8.2
    level: should
    statement: A list that says OK goes on to the last change.
    cases: [meaning/whole-list]
    rules: ["run/relation:silent-cut"]
  - id: type
    source: §8.2
    statement: TypVypisu chooses the changes of agendas (A), competences (P), decisions (R) or all (V).
    cases: ["meaning/type-*", meaning/v-is-all-types, meaning/interval-and-type]
    rules: [exchange/filter TypVypisu]
  - {shared: certificate}
  - {shared: registered}
  - {shared: own-results}
  - {shared: example, source: §10}
  - {row: nothing-matches, cases: [status/nothing-matches, status/id-past-last]}
  - {row: interval-reversed, cases: [status/interval-reversed]}

repairs:
  - {message: request, was: "Al110, and £ in the id", is: "A110, and f"}
  - {message: response, was: "torn into two columns, with ¢ in IszrZadostId", is: "joined in the XSD's order as four ZmenaTypP, without that character"}
