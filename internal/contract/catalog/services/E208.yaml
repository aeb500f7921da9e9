service: E208
name: IszrRppVypisOpravneniKonzumace
namespace: urn:cz:isvs:iszr:schemas:IszrRppVypisOpravneniKonzumace:v1
request_element: RppVypisOpravneniKonzumace
system: iszr
async: true
example_source: §10.1
status_at: RppOdpoved/RppVypisOpravneniKonzumaceDataResponse/AplikacniStatus

# The description's table has no status column.
statuses:
  - id: wrong-service
    situation: the service code is wrong or unknown
    status: CHYBA
    status_inferred: true
    subcode: NEVALIDNI ZADOST
    source: §11.1.1
    gateway: true
  - id: both-or-neither
    situation: both or neither of KodOvm and KodSpuu are given
    status: CHYBA
    status_inferred: true
    subcode: CHYBA ROZSAHU
    source: §8.2, §11.1.1
    gateway: true
    about: [KodOvm, KodSpuu]
    when: {not_exactly_one_of: [KodOvm, KodSpuu]}
  - id: unknown-agenda
    situation: the agenda is unknown, or not valid from that date
    status: CHYBA
    status_inferred: true
    subcode: NEPOVOLENY KOD AGENDY
    source: §11.1.1
    means: environment
    about: [KodAgendy, DatumPlatnostiAgendyOd]
  - id: unknown-ovm
    situation: the OVM is unknown
    status: CHYBA
    status_inferred: true
    subcode: NEPOVOLENY KOD OVM
    source: §11.1.1
    means: environment
    about: [KodOvm]
  - id: unknown-spuu
    situation: the SPUU is unknown
    status: CHYBA
    status_inferred: true
    subcode: NEPOVOLENY KOD SPUU
    source: §11.1.1
    means: environment
    about: [KodSpuu]
  - id: nothing-matches
    situation: nothing matches
    status: VAROVANI
    status_inferred: true
    subcode: PRAZDNY SEZNAM
    source: §11.1.1
    means: empty

records: [Opravneni]
record_key: [KodAgendy, KodUdaje]
depends:
  - {parameter: KodOvm, fields: &granted [PlatnostOd, TypOpravneni, SeznamPovolenychOvm, SeznamUstanoveniPp]}
  - {parameter: KodSpuu, fields: *granted}
forms:
  - {field: KodOs, is: subject}
  - {field: TypOpravneni, is: access}
  - {field: CinnostAgendy, is: activity}
sections: {§12: §12.1}
filters:
  - {parameter: DatumPlatnostiAgendyOd, test: same-day, in: CerpajiciAgenda, field: PlatnostOd, advisory: true, source: §5}
  - {parameter: KodAgendy, test: equal, in: CerpajiciAgenda, field: KodAgendy, source: §5}
  - {parameter: KodOvm, test: subject, field: KodOs, source: §5}
  - {parameter: KodSpuu, test: subject, field: KodOs, source: §5}

test_data:
  - {name: agenda, element: KodAgendy, in_example: true, default: A110, doc: an agenda that reads data}
  - {name: agenda_valid_from, element: DatumPlatnostiAgendyOd, in_example: true, default: "2015-05-01", doc: the day from which that agenda is valid}
  - {name: ovm, element: KodOvm, in_example: true, default: "00007064", doc: an OVM with permissions in that agenda}
  - {name: spuu, element: KodSpuu, doc: an SPUU with permissions in that agenda}
  - {name: ovm_without_permissions, element: KodOvm, doc: an OVM that exists but has no permission in that agenda}
  - {name: unknown_agenda, element: KodAgendy, default: A98761, doc: an agenda that does not exist}
  - {name: unknown_ovm, element: KodOvm, default: "98761230", doc: an OVM that does not exist}
  - {name: unknown_spuu, element: KodSpuu, default: "98761231.9999", doc: an SPUU that does not exist}
