# defects: e105-id-exclusive e105-open-interval-empty wrong-service-processed async-not-compressed
format: 1
known_failures:
  - case: "E105/async"
    reason: "The queued result cannot be unpacked"
    faults:
      - symptom: "async/payload"
        at: "IszrAsyncOdpovedZFrontyResponse/IszrOdpoved/IszrAsyncOdpovedZFrontyDataResponse/KomprimovanaData"
        cases:
          - "E105/async/same-result"
          - "E105/async/two-results"
  - case: "E105/edge/RppCtiZmeny/wrong-namespace"
    reason: "Which elements a request has is not checked"
    faults:
      - symptom: "exchange/refused:accepted "
        at: "RppCtiZmenyResponse/RppOdpoved/RppCtiZmenyDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
  - case: "E105"
    reason: "Two answers disagree on which records there are: some valid values of IdZpravy"
    faults:
      - symptom: "run/relation:lost"
        at: "RppCtiZmenyResponse/RppOdpoved/RppCtiZmenyDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
        cases:
          - "E105/meaning/id-as-number"
          - "E105/meaning/id-inclusive"
          - "E105/meaning/ids-from-data"
          - "E105/spelling/Zadost.RppCtiZmenyData.IdZpravy/leading-zeros"
          - "E105/spelling/Zadost.RppCtiZmenyData.IdZpravy/plus-sign"
  - case: "E105"
    reason: "Two answers disagree on which records there are: just CasZmenyOd and TypVypisu"
    faults:
      - symptom: "run/relation:lost"
        at: "RppCtiZmenyResponse/RppOdpoved/RppCtiZmenyDataResponse/AplikacniStatus/VysledekKod"
        got: "served"
        cases:
          - "E105/edge/Zadost.RppCtiZmenyData.CasZmenyDo/missing"
          - "E105/meaning/open-interval"
          - "E105/meaning/times-from-data"
