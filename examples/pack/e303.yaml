# yaml-language-server: $schema=../../docs/pack.schema.json
service: E303

cases:
  - id: activity-round-trip
    title: finds an activity of our agenda again by its code
    source: Acceptance plan §2.1
    steps:
      - remove: [Pocet]
        expect:
          status: OK
          xpath:
            - {path: //AisAgenda/KodAgendy, equals: A115}
            - {path: //KodAis, matches: '[0-9]+'}
        capture:
          activity: //AisAgenda[1]/KodCinnosti
      - remove: [KodAgendy, Pocet]
        set:
          KodCinnosti: ${activity}
        expect:
          xpath:
            - {path: //AisAgenda/KodCinnosti, equals: '${activity}'}

  - id: one-at-a-time
    title: says that there is more when asked for one record
    level: should
    source: Acceptance plan §2.2
    steps:
      - set: {Pocet: 1, KDatu: '${today}'}
        expect:
          status: VAROVANI
          subcode: PREKROCEN POCET
          xpath:
            - {path: //AisAgenda, count: 1}

  - id: ais-is-a-number
    title: refuses an AIS that is no number
    source: Acceptance plan §2.3
    steps:
      - set: {KodAis: spisová služba}
        expect: {refused: true}
