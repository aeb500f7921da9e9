# defects: e303-ais-16-bit e303-past-accepted extra-elements-tolerated recovering-parser
format: 1
known_failures:
  - case: "E303/edge/AutorizaceInfo.*/out-of-order"
    reason: "The order of elements is not checked"
    symptoms: ["exchange/refused:accepted order"]
  - case: "E303/edge/Zadost/out-of-order"
    reason: "The order of elements is not checked"
    symptoms: ["exchange/refused:accepted order"]
  - case: "E303/edge/ZadostInfo.AgendaZadostId/out-of-order"
    reason: "The order of elements is not checked"
    symptoms: ["exchange/refused:accepted order"]
  - case: "E303/edge/AutorizaceInfo/unknown-child"
    reason: "Unknown elements are accepted"
    symptoms: ["exchange/refused:accepted unknown"]
  - case: "E303/edge/RppVypisSeznamAisAgenda/unknown-child"
    reason: "Unknown elements are accepted"
    symptoms: ["exchange/refused:accepted unknown"]
  - case: "E303/edge/Zadost/unknown-child"
    reason: "Unknown elements are accepted"
    symptoms: ["exchange/refused:accepted unknown"]
  - case: "E303/edge/ZadostInfo/unknown-child"
    reason: "Unknown elements are accepted"
    symptoms: ["exchange/refused:accepted unknown"]
  - case: "E303/protocol/ill-formed"
    reason: "Ill-formed XML is not refused"
    symptoms: ["run/probe:protocol/ill-formed"]
  - case: "E303/async/refused-result"
    reason: "When KDatu is before today, the request is processed all the same"
    symptoms: ["exchange/row:VAROVANI / PREKROCEN POCET"]
  - case: "E303/status/date-in-past"
    reason: "When KDatu is before today, the request is processed all the same"
    symptoms: ["exchange/row:VAROVANI / PREKROCEN POCET"]
  - case: "E303/meaning/whole-ais"
    reason: "The answer lists records that do not meet KodAis"
    symptoms: ["exchange/filter"]
