service: E100
name: IszrAsyncOdpovedZFronty
namespace: urn:cz:isvs:iszr:schemas:IszrAsyncOdpovedZFronty:v1
request_element: IszrAsyncOdpovedZFronty
system: iszr
queue: true
