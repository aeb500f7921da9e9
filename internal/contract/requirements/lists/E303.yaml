requirements:
  - {shared: async}
  - {shared: queue}
  - {shared: sla}
  - {shared: logged}
  - id: filters
    source: §5, §8.2
    statement: The answer lists the combinations that meet all of KodAgendy, KodCinnosti, KodAis and IdentifikatorOs.
    cases: ["meaning/by-*", meaning/whole-codes, meaning/whole-ais, meaning/no-patterns, meaning/keys-from-data, meaning/filters-on-later-day]
    rules: ["exchange/filter Kod*", exchange/filter IdentifikatorOs]
  - id: category
    source: §8.2
    statement: Where a subject may use an AIS through its category, the answer names that category.
    cases: [meaning/category]
    untested: no subject is known to be in a category; set services.E303.test_data.subject_in_category
  - id: date
    source: §8.2
    statement: KDatu may be today or later, and is today when it is not given.
    cases: ["meaning/date-*"]
  - id: count
    source: §8.2
    statement: The answer has at most Pocet records, and reports no cut when all fit.
    cases: ["meaning/pocet-*"]
    rules: [exchange/filter Pocet]
  - {shared: certificate}
  - {shared: registered}
  - {shared: own-results}
  - {shared: example, source: §10}
  - {row: no-filter, cases: [status/no-filter, status/only-date-and-count]}
  - {row: wrong-service, cases: [status/wrong-service]}
  - {row: date-in-past, cases: [status/date-in-past]}
  - {row: internal-error}
  - {row: nothing-matches, cases: [status/nothing-matches]}
  - {row: more-than-pocet, cases: [status/more-than-pocet]}
  - id: whole-list
    source: §11.1.1
    level: should
    statement: A list that says OK is whole.
    cases: [meaning/whole-list]
    rules: ["run/relation:silent-cut"]
  - {shared: heads}

repairs:
  - {message: request, was: "the placeholders Axxx, CRxxx, ovm and ais", is: the test identity of E339 §10}
  - {message: request, was: "Al15 and All5, also in the response", is: the same code with the digit 1 for each letter l}
  - {message: response, was: "\"Prekrocen pocet.\" and \"Pfekroclen pocet.\"", is: "the text \"Překročen počet.\""}
