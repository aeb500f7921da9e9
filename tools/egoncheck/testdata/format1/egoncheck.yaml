format: 1
system: {name: Gateway, vendor: Example s.r.o., version: "1.0"}
identity: {agenda: X999, role: XR1, ovm: "12345678", ais: "999001", subjekt: Office, uzivatel: tester, duvod_ucel: acceptance}
headers: {X-Env: test}
latency_limit: 1m
timeout: 30s
rate: 100
max_size: 8
async: {enabled: true, deadline: 10s}
profile: full
select: {services: [E303], cases: [E303/status/date-in-past, E303/edge/ZadostInfo.Ais/too-low], skip: ["*/async"]}
strict: false
require_complete: false
known_failures: known-failures.yaml
lang: cs
mask: [Uzivatel]
services:
  E303: {soap_action: IszrRppVypisSeznamAisAgenda, test_data: {agenda: A115}}
  G15: {action_header: false}
