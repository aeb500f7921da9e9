# yaml-language-server: $schema=../../docs/pack.schema.json
# A service that is not built in. Its schema comes from --schemas.
service: E20
request: ros-cti-ico.xml
status_at: RosOdpoved/RosCtiIcoDataResponse/AplikacniStatus

statuses:
  - id: unknown-ico
    situation: no person has that IČO
    status: CHYBA
    subcode: ICO NEEXISTUJE
    about: Ico
    source: Acceptance plan §4.1

cases:
  - id: unknown-ico
    title: refuses an IČO that nobody has
    source: Acceptance plan §4.1
    steps:
      - set: {Ico: 98761230}
        expect: {row: unknown-ico}
