format: 1
service: E303
namespaces: {q: "urn:cz:isvs:rpp:schemas:RppDotazyTypy:v1"}
statuses:
  - {id: own-row, situation: a rule of ours, status: CHYBA, subcode: VLASTNI CHYBA, source: plan §1, about: [KodAis], unprovokable: nothing does}
cases:
  - id: stored
    title: still runs
    level: must
    source: plan §1
    steps:
      - remove: [Pocet]
        expect: {status: OK, xpath: [{path: //q:KodAgendy, equals: A115, matches: 'A\d+'}, {path: //Nic, count: 0}]}
        capture: {ais: //KodAis}
      - {set: {KodAis: "${ais}", KodAgendy: A98761}, expect: {row: nothing-matches}}
      - {set: {KodAis: x}, expect: {refused: true}}
