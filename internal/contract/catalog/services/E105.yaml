service: E105
name: IszrRppCtiZmeny
namespace: urn:cz:isvs:iszr:schemas:IszrRppCtiZmeny:v1
request_element: RppCtiZmeny
system: iszr
async: true
example_source: §10
status_at: RppOdpoved/RppCtiZmenyDataResponse/AplikacniStatus

statuses:
  - id: nothing-matches
    situation: nothing matches
    status: VAROVANI
    subcode: PRAZDNY SEZNAM
    source: §11.1.1
    means: empty
  - id: interval-reversed
    situation: CasZmenyOd is after CasZmenyDo
    status: VAROVANI
    subcode: PRAZDNY SEZNAM
    source: §11.1.1
    means: empty
    when: {later: [CasZmenyOd, CasZmenyDo]}

records: [ZmenaTypA, ZmenaTypP, ZmenaTypR]
record_id: IdZpravy
record_key: [IdZpravy]
forms:
  - {field: KodOvm, is: subject}
  - {field: KodAgendy, is: agenda}
filters:
  - {parameter: TypVypisu, test: kind, source: §8.2}
  - {parameter: CasZmenyOd, test: not-before, field: CasZpracovani, source: §8.2}
  - {parameter: CasZmenyDo, test: not-after, field: CasZpracovani, source: §8.2}
  - {parameter: IdZpravy, test: at-least, field: IdZpravy, source: §8.2}

test_data:
  - {name: from, element: CasZmenyOd, in_example: true, default: "2012-03-13T00:00:00.000+01:00", doc: start of a past interval with changes of all three types}
  - {name: to, element: CasZmenyDo, in_example: true, default: "2012-05-05T00:00:00.000+01:00", doc: end of that interval}
