# yaml-language-server: $schema=../docs/scenario.schema.json
# egoncheck serve --scenario examples/scenario.yaml
scenarios:
  - service: E303
    when: {KodAgendy: A115}
    answers:
      - {http: 503}
      - {fault: Server}
      - {drop: true}
      - {row: date-in-past}
      - {status: CHYBA, subcode: NENI K DISPOZICI}
      - {set: {KodCinnosti: CR1}, delay: 2s}
      - {} # the usual answer, from now on
