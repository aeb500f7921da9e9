requirements:
  - {shared: sla}
  - id: contexts
    source: §5.1, §7.1.3
    statement: The answer lists the contexts of the agenda that support complaints, or only the one that was asked for.
    cases: ["meaning/by-*", meaning/no-patterns]
    rules: [exchange/filter]
  - id: synchronous
    source: §3, §5.1
    level: should
    statement: The service is synchronous only, so it queues no request.
    cases: [protocol/synchronous-only]
  - {shared: certificate, source: §5.2.1}
  - {shared: registered, source: §5.2.1}
  - id: restricted
    source: §5.2.1
    statement: An AIS that ISSS has restricted gets no data.
    untested: only the operator of ISSS can restrict an AIS
  - id: catalogue
    source: §5.2.2
    statement: The answer is made from ISSS's catalogue of contexts.
    untested: a caller cannot see that catalogue
  - {shared: invalid-input, source: §5.2.1}
  - {shared: mandatory-input, source: §6.1.3}
  - {shared: example, source: §6.2}
  - {shared: header, source: "§7.1.1, §7.1.2"}
  - {shared: transaction-id, source: §7.1.2}
  - id: result
    source: §7.1.3
    statement: GsbOdpoved comes when the request was processed, and has no data with CHYBA.
    seen_in: [example]
    rules: [status/records, status/error-without-data]
  - {row: complaints-off, cases: [status/complaints-switch]}
  - {row: not-supported, cases: ["status/*-not-supported"]}
  - {row: context-of-other-agenda, cases: ["status/context-of-*"]}
