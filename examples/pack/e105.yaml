# yaml-language-server: $schema=../../docs/pack.schema.json
service: E105

cases:
  - id: decisions-of-2012
    title: lists the decisions of 2012, and none before the registers began
    source: Acceptance plan §3.1
    steps:
      - request: decisions.xml
        expect:
          xpath:
            - {path: count(//ZmenaTypR) >= 2}
      - request: decisions.xml
        set: {CasZmenyOd: '2000-01-01T00:00:00Z', CasZmenyDo: '2001-01-01T00:00:00Z'}
        expect: {row: nothing-matches}
