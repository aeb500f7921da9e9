# defects: any-actor-is-another declaration-matched-as-text e303-cut-at-equal e303-past-accepted e303-records-overwritten
format: 1
known_failures:
  - case: "E303/protocol/next-actor"
    reason: "mustUnderstand is not honoured for the next actor"
    faults:
      - symptom: "run/probe:protocol/next-actor"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
  - case: "E303"
    reason: "When KDatu is before today, the request is processed, but should get CHYBA / NEPOVOLENY DATUM"
    faults:
      - symptom: "exchange/row:VAROVANI / PREKROCEN POCET"
        at: "request"
        got: "served"
        cases:
          - "E303/status/date-in-past"
      - symptom: "exchange/row:VAROVANI / PREKROCEN POCET"
        at: "request"
        cases:
          - "E303/async/refused-result"
  - case: "E303/protocol"
    reason: "A valid request gets Fault Client: a start that is not the example's"
    faults:
      - symptom: "exchange/served:Fault Client"
        at: "Fault/faultcode"
        got: "Fault Client"
        cases:
          - "E303/protocol/crlf"
          - "E303/protocol/other-declaration"
  - case: "E303/meaning"
    reason: "One question gets two different answers"
    faults:
      - symptom: "run/relation:meaning/pocet-at-matches"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
        cases:
          - "E303/meaning/pocet-at-matches"
      - symptom: "run/relation:extra"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/SeznamAisAgend/AisAgenda (VysledekKod)"
        cases:
          - "E303/meaning/keys-from-data"
