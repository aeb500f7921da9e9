# A service's list names those of these that its description states. Those that hold always follow its own, also for a service
# that is not built in. A case or a finding belongs to the first entry that takes it, and a service's own entries are asked first.
requirements:
  - id: example
    always: true
    source: WSDL
    statement: A correct request is processed.
    cases: [example]
  - id: data
    undescribed: true
    source: XSD
    statement: A read that says OK holds the register's answer.
    cases: [meaning/yields-data]
    rules: [exchange/answer]
  - id: each-key
    undescribed: true
    source: XSD
    statement: The answer is about the subjects that were asked for, and about each of them.
    cases: [meaning/unknown-key, meaning/key-by-key]
    rules: [exchange/subject]
    untested: only a read by IČO or by the code of an address can be tried with other keys
  - id: parameters
    undescribed: true
    source: egoncheck
    statement: The parameters select the right data, and its values are those of the register.
    untested: we have no description of the service; a pack can test this
  - id: status-table
    undescribed: true
    source: egoncheck
    statement: Each situation gets the status that the description gives it.
    untested: we have no description of the service; a pack can test this
  - id: queued
    undescribed: true
    source: egoncheck
    statement: A queued request is acknowledged, and gets the same answer as a direct one.
    untested: the queue is tested only with the built-in services
  - id: sla
    always: true
    source: §3
    statement: The service keeps to its SLA.
    rules: [run/latency]
    untested: the numbers of the SLA are not published; set latency_limit to test a limit of your own
  - id: logged
    source: §6.1
    statement: RPP logs every call.
    untested: a caller cannot see RPP's log
  - id: certificate
    always: true
    source: §9
    level: should
    statement: A caller without the certificate and its headers gets no data.
    cases: [access/no-certificate]
    untested: no certificate or header is configured that could be left out
  - id: registered
    always: true
    source: §9
    statement: A caller that is not registered gets no data.
    cases: [access/unregistered-caller]
    untested: no unregistered caller was given; set access.unregistered
  - id: own-results
    source: §9
    level: should
    statement: A queued result is shown only to the caller that has asked for it.
    cases: [access/foreign-result]
    untested: no second caller was given; set access.other_caller
  - id: async
    source: §3, Agent
    statement: A queued request is acknowledged, and gets the same answer as a direct one.
    cases: [async/acknowledged, async/same-result, async/large-result, async/two-results, async/refused-result]
    rules: ["async/*"]
  - id: queue
    source: XSD, Agent
    statement: The queue lists, finds and deletes its results as described.
    cases: [async/unknown-id, async/listed, async/listed-from-id, async/deleted]
    rules: [exchange/filter IdTransakceOd, exchange/filter CasVytvoreniOd]
  - id: valid-input
    always: true
    source: XSD
    statement: Every request that the schema allows is taken, however its values are written.
    cases: [spelling, "edge/*/given", "edge/*/shortest", "edge/*/longest", "edge/*/lowest", "edge/*/highest", "edge/*/upper-case", "edge/*/listed-*", "edge/*/as-digit", header/time-in-utc, "header/*-text", header/repeated-id, header/stale-time]
    rules: [run/guess]
  - id: mandatory-input
    always: true
    source: XSD
    statement: An element may be missing or empty only where the schema allows that.
    cases: ["edge/*/missing", "edge/*/empty", status/no-agenda]
  - id: invalid-input
    always: true
    source: XSD
    statement: A request that breaks the schema is refused.
    cases: [edge]
  - id: heads
    source: §11.2
    statement: Over an application status VAROVANI, the head says OK with APLIKACNI CHYBA.
    seen_in: [status/nothing-matches]
    rules: [status/head-on-warning]
  - id: statuses
    always: true
    source: §11.1.1
    statement: The status fits the answer, and its details use the known subcodes.
    seen_in: [example, status]
    rules: ["status/*"]
  - id: valid-output
    always: true
    source: XSD
    statement: Each response is the one of the called service, and is valid against its schema.
    seen_in: [example]
    rules: ["xsd/*", exchange/element, "values/*", exchange/fields]
  - id: header
    always: true
    source: XSD AgendaZadostIdType, OdpovedInfoType
    statement: A response repeats the request's AgendaZadostId, and has the present time.
    seen_in: [example]
    rules: [exchange/echo, run/response-time]
  - id: transaction-id
    always: true
    source: XSD IszrZadostIdType
    statement: Each request gets a transaction id of its own.
    cases: [header/fresh-transaction-id]
    rules: [run/fresh-id]
  - id: independent
    always: true
    source: §8.2
    statement: An answer depends on its own request, and on no other.
    cases: [protocol/concurrent, header/reused-id, meaning/nothing-carried-over]
    rules: ["run/relation:carried-over", run/same-record]
  - id: soap-output
    always: true
    source: SOAP 1.1
    statement: Each answer is a well-formed SOAP 1.1 message, with the right HTTP status and encoding.
    seen_in: [example]
    rules: ["http/*", "xml/*", "soap/*"]
  - id: soap-input
    always: true
    source: SOAP 1.1
    statement: A request is read as SOAP 1.1, XML and HTTP prescribe, and one that breaks them is refused.
    cases: [protocol]
  - id: steady
    always: true
    source: egoncheck
    level: should
    statement: At most 1 call in 20 has to be sent again.
    seen_in: [example]
    rules: [run/available]
