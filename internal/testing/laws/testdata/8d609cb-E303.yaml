# defects: async-result-not-echoed e303-agenda-by-prefix e303-always-cut e303-past-accepted patterns-unchecked
format: 1
known_failures:
  - case: "E303/async"
    reason: "AgendaZadostId is not echoed, in the queued result"
    faults:
      - symptom: "exchange/echo"
        at: "IszrAsyncOdpovedZFrontyResponse/IszrOdpoved/IszrAsyncOdpovedZFrontyDataResponse/AsyncDotazDataResponse/RppVypisSeznamAisAgendaResponse/OdpovedInfo/AgendaZadostId"
        cases:
          - "E303/async/large-result"
          - "E303/async/refused-result"
          - "E303/async/same-result"
          - "E303/async/two-results"
  - case: "E303/edge"
    reason: "An empty element is taken for a value"
    faults:
      - symptom: "exchange/refused:accepted empty"
        at: "request"
        got: "served"
        cases:
          - "E303/edge/ZadostInfo.DuvodUcel/off-pattern"
          - "E303/edge/ZadostInfo.Subjekt/off-pattern"
          - "E303/edge/ZadostInfo.Uzivatel/off-pattern"
  - case: "E303/edge"
    reason: "The pattern of values is not checked"
    faults:
      - symptom: "exchange/refused:accepted empty"
        at: "request"
        got: "served"
        cases:
          - "E303/edge/ZadostInfo.AgendaZadostId/empty"
          - "E303/edge/ZadostInfo.IszrZadostId/empty"
          - "E303/edge/ZadostInfo.PredchoziZadostId/empty"
      - symptom: "exchange/refused:accepted pattern"
        at: "request"
        got: "served"
        cases:
          - "E303/edge/ZadostInfo.AgendaZadostId/markup"
          - "E303/edge/ZadostInfo.AgendaZadostId/off-pattern"
          - "E303/edge/ZadostInfo.IszrZadostId/markup"
          - "E303/edge/ZadostInfo.IszrZadostId/off-pattern"
          - "E303/edge/ZadostInfo.PredchoziZadostId/markup"
          - "E303/edge/ZadostInfo.PredchoziZadostId/off-pattern"
  - case: "E303"
    reason: "When KDatu is before today, the request is processed, but should get CHYBA / NEPOVOLENY DATUM"
    faults:
      - symptom: "exchange/row:VAROVANI / PREKROCEN POCET"
        at: "request"
        got: "served"
        cases:
          - "E303/meaning/date-as-whole"
          - "E303/status/date-in-past"
      - symptom: "exchange/row:VAROVANI / PREKROCEN POCET"
        at: "request"
        cases:
          - "E303/async/refused-result"
  - case: "E303/meaning"
    reason: "The answer lists records that do not meet KodAgendy"
    faults:
      - symptom: "exchange/filter"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/SeznamAisAgend/AisAgenda/KodAgendy"
        cases:
          - "E303/meaning/no-patterns"
          - "E303/meaning/whole-codes"
      - symptom: "run/relation:meaning/pocet-at-matches"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
        cases:
          - "E303/meaning/pocet-at-matches"
      - symptom: "run/relation:meaning/pocet-above-matches"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
        cases:
          - "E303/meaning/pocet-above-matches"
      - symptom: "run/relation:meaning/pocet-as-number"
        at: "RppVypisSeznamAisAgendaResponse/RppOdpoved/RppVypisSeznamAisAgendaDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
        cases:
          - "E303/meaning/pocet-as-number"
