service: E99
name: IszrAsyncVypisFronty
namespace: urn:cz:isvs:iszr:schemas:IszrAsyncVypisFronty:v1
request_element: IszrAsyncVypisFronty
system: iszr
queue: true

records: PolozkaFronty
filters:
  - {parameter: IdTransakceOd, test: at-least, field: IdTransakce, source: XSD OmezeniVypisuType}
  # The XSD speaks of when the answer was made, which need not be the item's CasVytvoreni.
  - {parameter: CasVytvoreniOd, test: not-before, field: CasVytvoreni, advisory: true, source: XSD OmezeniVypisuType}
