## egoncheck's configuration. Flags override EGONCHECK_* variables, which override this file.
## Take the "# " off the lines that you need, then run: egoncheck doctor
## Paths are relative to this file. A commented value is an example, or the default where it says so.
format: 1

## A service lives at <endpoint>/<code>, such as <endpoint>/E105.
# endpoint: https://gateway.example/publikace

## What is tested. It heads the reports.
# system:
#   name: Registry gateway
#   vendor: Example s.r.o.
#   version: "1.0"

## The services that were delivered. The verdict is about these alone. All five by default.
# scope: [E105, E303]

## Who is calling. A real endpoint holds this against the certificate. These four are the defaults.
# identity:
#   agenda: X999
#   role: XR1
#   ovm: "12345678"
#   ais: "999001"

## PEM or PKCS#12. The password comes from EGONCHECK_CERT_PASSWORD or from password_file.
# tls:
#   cert: client.p12
#   password_file: client.password
#   ca: ca.pem

## ${NAME} is an environment variable. Credentials are hidden in every output.
# headers:
#   Authorization: Bearer ${GATEWAY_TOKEN}

## Who may call. Give an AIS that the endpoint must not know, and a second one that it knows. Without them, that is not tested.
# access:
#   unregistered: {ais: "7654321"}
#   other_caller:
#     identity: {ais: "145"}

## smoke: the documented examples. quick: 300 requests. valid: nothing that a schema refuses. full, the default: everything.
## A shared environment may block a system that sends much bad input, so start with valid.
# profile: valid

## The defaults. On loopback the rate is unlimited.
# rate: 5
# timeout: 60s
# patience: 5m
# jobs: 1

## Without a limit, latency is reported and not judged.
# latency_limit: 2s

## enabled: false declares an endpoint without asynchronous mode. Nothing is deleted without delete_url.
# async:
#   enabled: true
#   deadline: 60s

## Reports, in en or cs, with the values of these elements hidden.
# out: egoncheck-report
# lang: en
# mask: [Uzivatel]

## For a CI gate.
# strict: false
# require_complete: false
# known_failures: known-failures.yaml

## A service may have its own url, identity, tls, headers, access, latency_limit and soap_action.
## G15 is on another system (ISSS), and usually needs them. The test data shown are the defaults.
# services:
