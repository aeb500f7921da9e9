service: IszrAsyncSmazatFrontu
name: IszrAsyncSmazatFrontu
namespace: urn:cz:isvs:iszr:schemas:IszrAsyncSmazatFrontu:v1
request_element: IszrAsyncSmazatFrontu
system: iszr
queue: true
