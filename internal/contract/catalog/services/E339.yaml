service: E339
name: IszrRppRezaCtiZmenyOpravneniKZastupovani
soap_action_inferred: true
namespace: urn:cz:isvs:iszr:schemas:IszrRppRezaCtiZmenyOpravneniKZastupovani:v1
request_element: RppRezaCtiZmenyOpravneniKZastupovani
system: iszr
async: true
example_source: §10
status_at: RppOdpoved/RppRezaCtiZmenyOpravneniKZastupovaniDataResponse/AplikacniStatus
head_on_error: §11.1.1
head_on_warning: §11.2

statuses:
  - id: internal-error
    situation: an internal error
    status: CHYBA
    subcode: OBECNA CHYBA SLUZBY
    source: §11.1.1
    unprovokable: no request causes an internal error
  - id: no-time
    situation: CasZadosti is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
    when: {header_lacks: CasZadosti}
  - id: no-ovm
    situation: Ovm is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
    when: {header_lacks: Ovm}
  - id: no-agenda
    situation: Agenda is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
    when: {header_lacks: Agenda}
  - id: no-ais
    situation: Ais is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
    when: {header_lacks: Ais}
  - id: no-purpose
    situation: DuvodUcel is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
    when: {header_lacks: DuvodUcel}
  - id: no-request-id
    situation: AgendaZadostId is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
    when: {header_lacks: AgendaZadostId}
  - id: wrong-service
    situation: the service code is wrong
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    gateway: true
  - id: no-iszr-id
    situation: IszrZadostId is missing or empty
    status: CHYBA
    subcode: PRAZDNY POVINNY PARAMETR
    source: §11.1.1
    unprovokable: ISZR sets the id itself
  - id: no-filter
    situation: no filter is given
    status: CHYBA
    subcode: NEVALIDNI DATA
    source: §11.1.1
    when: {none_of: [ZmenaId, ZmenaDatumCas, KodAgendy, VcetneImplicitnich]}
  - id: nothing-matches
    situation: nothing matches
    status: VAROVANI
    subcode: PRAZDNY SEZNAM
    source: §11.1.1
    means: empty

records: ZmenaOpravneni
record_id: ZmenaId
record_key: [ZmenaId]
ascending_source: §8.2
narrowing: KodAgendy
widening: VcetneImplicitnich
filters:
  - {parameter: ZmenaId, test: above, field: ZmenaId, source: §8.2}
  - {parameter: ZmenaDatumCas, test: not-before, field: ZmenaDatumCas, source: §8.2}

test_data:
  - {name: since, element: ZmenaDatumCas, in_example: true, default: "2024-05-01T00:00:00.000+02:00", doc: a time after which there are several changes}
  - {name: agenda, element: KodAgendy, doc: an agenda that some of those changes belong to}
  - {name: unknown_agenda, element: KodAgendy, default: A98761, doc: an agenda that no change belongs to}
