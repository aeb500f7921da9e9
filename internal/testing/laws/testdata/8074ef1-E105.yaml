# defects: e105-empty-is-ok e105-bounds-as-text repeats-tolerated async-newest-result
format: 1
known_failures:
  - case: "E105/edge/*/repeated"
    reason: "Elements are accepted more often than they may stand"
    symptoms: ["exchange/refused:accepted repeated"]
  - case: "E105/async/two-results"
    reason: "An empty list comes with OK"
    symptoms: ["status/records:ok-without"]
  - case: "E105/async/unknown-id"
    reason: "An empty list comes with OK"
    symptoms: ["status/records:ok-without"]
  - case: "E105/edge/Zadost.RppCtiZmenyData.IdZpravy/highest"
    reason: "An empty list comes with OK"
    symptoms: ["status/records:ok-without"]
  - case: "E105/meaning/id-as-number"
    reason: "An empty list comes with OK"
    symptoms: ["status/records:ok-without"]
  - case: "E105/protocol/concurrent"
    reason: "An empty list comes with OK"
    symptoms: ["status/records:ok-without"]
  - case: "E105/spelling/Zadost.RppCtiZmenyData.CasZmenyOd/end-of-day"
    reason: "An empty list comes with OK"
    symptoms: ["status/records:ok-without"]
  - case: "E105/spelling/Zadost.RppCtiZmenyData.CasZmenyOd/far-offset"
    reason: "An empty list comes with OK"
    symptoms: ["run/relation:lost","status/records:ok-without"]
  - case: "E105/status"
    reason: "An empty list comes with OK"
    symptoms: ["exchange/row:OK","status/records:ok-without"]
