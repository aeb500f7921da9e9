service: E303
name: IszrRppVypisSeznamAisAgenda
namespace: urn:cz:isvs:iszr:schemas:IszrRppVypisSeznamAisAgenda:v1
request_element: RppVypisSeznamAisAgenda
system: iszr
async: true
example_source: §10
status_at: RppOdpoved/RppVypisSeznamAisAgendaDataResponse/AplikacniStatus
head_on_warning: §11.2

# The description prints four subcodes with underscores. Its own example and every official subcode use spaces.
statuses:
  - id: no-filter
    situation: none of the four filters is given
    status: CHYBA
    subcode: NEVALIDNI DATA
    source: §8.2, §11.1.1
    when: {none_of: [KodAgendy, KodCinnosti, KodAis, IdentifikatorOs]}
  - id: wrong-service
    situation: the service code is wrong or unknown
    status: CHYBA
    subcode: NEVALIDNI ZADOST
    spellings: NEVALIDNI_ZADOST
    source: §11.1.1
    gateway: true
  - id: date-in-past
    situation: KDatu is before today
    status: CHYBA
    subcode: NEPOVOLENY DATUM
    spellings: [NEPOVOLENY_DATUM, NEPOVOLENY DATUM PLATNOSTI]
    source: §8.2, §11.1.1
    about: KDatu
    when: {before_today: KDatu}
  - id: internal-error
    situation: an internal error
    status: CHYBA
    subcode: OBECNA CHYBA SLUZBY
    source: §11.1.1
    unprovokable: no request causes an internal error
  - id: nothing-matches
    situation: nothing matches
    status: VAROVANI
    subcode: PRAZDNY SEZNAM
    spellings: PRAZDNY_SEZNAM
    source: §11.1.1
    means: empty
  - id: more-than-pocet
    situation: more records match than Pocet allows
    status: VAROVANI
    subcode: PREKROCEN POCET
    spellings: PREKROCEN_POCET
    source: §11.1.1
    means: cut

records: AisAgenda
record_key: [IdentifikatorOs, KodAgendy, KodCinnosti]
depends:
  - {parameter: KodAis, fields: KodAis, narrows: true}
  - {parameter: KDatu, fields: KodAis}
forms:
  - {field: IdentifikatorOs, is: subject}
  - {field: KodAgendy, is: agenda}
  - {field: KodCinnosti, is: activity}
filters:
  - {parameter: KodAgendy, test: equal, field: KodAgendy, source: §8.2}
  - {parameter: KodCinnosti, test: equal, field: KodCinnosti, source: §8.2}
  - {parameter: KodAis, test: includes, field: KodAis, source: §8.2}
  - {parameter: IdentifikatorOs, test: subject, field: IdentifikatorOs, source: §8.2}
  - {parameter: Pocet, test: at-most, source: §8.2}

test_data:
  - {name: agenda, element: KodAgendy, in_example: true, default: A115, doc: "an agenda with several activities, AIS and subjects"}
  - {name: subject_in_category, element: IdentifikatorOs, doc: a subject that may use some AIS through its category}
  - {name: unknown_agenda, element: KodAgendy, default: A98761, doc: an agenda that no record has}
  - {name: unknown_activity, element: KodCinnosti, default: CR9876123, doc: an activity that no record has}
  - {name: unknown_ais, element: KodAis, default: "9876123", doc: an AIS that no record has}
  - {name: unknown_subject, element: IdentifikatorOs, default: "98761230", doc: a subject that no record has}
