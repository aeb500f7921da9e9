package rules

// The rules. Those on a response's XML, envelope and schema hold for a request too.
var (
	Packaging   = define("http/packaging", OnResponse, must, "RFC 9110 §8.4, MTOM", "compression and MTOM packaging can be undone")
	ContentType = define("http/content-type", OnResponse, must, "SOAP 1.1 §6", "the message is served as text/xml or as MTOM")
	HTTPStatus  = define("http/status", OnResponse, must, "SOAP 1.1 §6.2, WS-I R1126",
		"a response has HTTP 200, also with CHYBA, and a Fault has HTTP 500")
	Encoding    = define("xml/encoding", OnResponse, must, "XML 1.0 §4.3.3", "the bytes are in the encoding that the message declares")
	WellFormed  = define("xml/well-formed", OnResponse, must, "XML 1.0 §2.1", "the message is well-formed XML")
	NoDoctype   = define("xml/doctype", OnResponse, must, "SOAP 1.1 §3", "the message has no DOCTYPE")
	Instruction = define("xml/instruction", OnResponse, should, "SOAP 1.1 §3", "the message has no processing instruction")
	Envelope    = define("soap/envelope", OnResponse, must, "SOAP 1.1 §4", "the message is a SOAP 1.1 envelope with one Body child")
	FaultShape  = define("soap/fault", OnResponse, must, "SOAP 1.1 §4.4", "a Fault has one faultcode, which is a QName, and one faultstring")
	HeaderShape = define("soap/header", OnResponse, must, "SOAP 1.1 §4.2",
		"the Header holds only qualified entries with a valid mustUnderstand")
	UnicodeOnly = define("http/charset", OnResponse, should, "WS-I R1012, R1018", "the message is in UTF-8 or UTF-16, and charset says which")
	SchemaValid = define("xsd/valid", OnResponse, must, "XSD", "the Body child is valid against the schema")

	KnownSubcode = define("status/known-subcode", OnResponse, should, "§11.1.1",
		"a subcode is in the service's table or is a known general one")
	RowCode     = define("status/row", OnResponse, must, "§11.1.1", "a subcode of the table comes with that row's VysledekKod")
	RowSpelling = define("status/spelling", OnResponse, should, "§11.1.1, §12",
		"a subcode is spelled as the example and the XSD spell theirs")
	RowText     = define("status/text", OnResponse, should, "§7.2.2", "VysledekPopis starts with the documented code")
	HeadOnError = define("status/head-on-error", OnResponse, should, "E339 §11.1.1",
		"the head says CHYBA when the body does (MUST for E339), and not over a body OK")
	HeadOnWarning = define("status/head-on-warning", OnResponse, must, "§11.2",
		"over a body VAROVANI the head is OK with APLIKACNI CHYBA; E105 and E208 may say OK or VAROVANI")
	StatusFits       = define("status/records", OnResponse, must, "§11.1.1", "OK and a cut list come with records, and an empty list without")
	ErrorIsBare      = define("status/error-without-data", OnResponse, should, "§11.1.1", "CHYBA comes without data")
	Ascending        = define("records/ascending", OnResponse, should, "§8.2", "the ids of E339's changes ascend")
	WarningExplained = define("status/explained", OnResponse, should, "§11.1.1",
		"records come with OK, unless a row or a detail explains VAROVANI; OK comes with no complaint")
	NoStackTrace   = define("values/stack-trace", OnResponse, should, "SOAP 1.1 §4.4", "no Fault or status text holds a stack trace")
	Undamaged      = define("values/damaged", OnResponse, should, "§12", "no value is plainly damaged, although it is valid")
	NotDoubled     = define("values/doubled", OnResponse, should, "§12", "no record, and no item of a list, stands twice")
	DeliveryStatus = define("async/delivery", OnResponse, should, "Agent", "an E100 that delivers a result says neither CHYBA nor wait")
	QueuedResult   = define("async/payload", OnResponse, must, "XSD IszrAsyncOdpovedZFrontyResponse",
		"a queued result unpacks to one complete response")

	RequestRow = define("request/status-table", OnRequest, must, "§11.1.1", "the request is not one that the status table refuses")

	ResponseElement = define("exchange/element", OnExchange, must, "WSDL", "the response element is that of the called service")
	EchoedID        = define("exchange/echo", OnExchange, must, "G15 §7.1.2, XSD AgendaZadostIdType",
		"AgendaZadostId is echoed, on errors too")
	Filtered     = define("exchange/filter", OnExchange, must, "§8.2", "every record meets every parameter of the request")
	Served       = define("exchange/served", OnExchange, must, "§11.1.1", "a correct request is processed")
	ExpectedRow  = define("exchange/row", OnExchange, must, "§11.1.1", "a request that fits a row of the status table gets that row")
	Refused      = define("exchange/refused", OnExchange, must, "XSD", "a request that breaks the schema is refused")
	Acknowledged = define("async/acknowledged", OnExchange, must, "Agent", "an ?async call gets an IszrZadostId and no CHYBA")

	ResponseTime = define("run/response-time", OnRun, should, "XSD OdpovedInfoType", "CasOdpovedi is near the present")
	FreshID      = define("run/fresh-id", OnRun, must, "XSD IszrZadostIdType, G15 §7.1.2",
		"IszrZadostId and GsbZadostId differ between requests")
	Latency    = define("run/latency", OnRun, must, "configuration", "an answer arrives within the configured limit")
	Relation   = define("run/relation", OnRun, must, "§8.2", "answers agree with each other")
	SameRecord = define("run/same-record", OnRun, must, "§8.2", "a record is the same, field for field, in every answer that holds it")
	Answered   = define("run/answered", OnRun, must, "SOAP 1.1 §6.2", "no request is dropped, blocked or left hanging every time")
	Available  = define("run/available", OnRun, should, "egoncheck", "at most 1 call in 20 meets trouble that passes")
	Probe      = define("run/probe", OnRun, must, "SOAP 1.1", "a SOAP or HTTP probe gets the prescribed reaction")
	Queue      = define("run/queue", OnRun, must, "Agent", "the queue keeps, lists, returns and deletes results as described")
	Access     = define("run/access", OnRun, must, "§9", "only a caller that may have an answer gets it")
	Guess      = define("run/guess", OnRun, should, Reconstructed, "the endpoint takes what we have guessed of a reconstructed request")
	PackCheck  = define("run/pack", OnRun, must, "the pack", "an assertion of a pack or of a user's spec holds")

	ClientAction = define("client/soap-action", OnClient, must, "WSDL, WS-I R1109", "SOAPAction is the service's, in quotes")
	ClientRoute  = define("client/route", OnClient, must, "Agent", "a request is POSTed to its service's URL")
	ClientID     = define("client/fresh-id", OnClient, must, "G15 §6.1.2, XSD AgendaZadostIdType", "AgendaZadostId is not used twice")

	ClientClock = define("client/clock", OnClient, should, "XSD: NEPLATNY CAS", "CasZadosti is within five minutes of the present")
	ClientPace  = define("client/pace", OnClient, should, "XSD CekaciCas, VypisPokracuje; the operator's list of mistakes",
		"the client waits as E100 says, reads on in E99, and neither hammers after a failure nor reads one subject again and again")
	ClientLoss = define("client/lost-change", OnClient, must, "E105 §8.2, E339 §8.2",
		"the client never resumes a change feed past a change that it has not been given, nor moves its cursor after a failed call")
	ClientStore = define("client/store", OnClient, must, "E105 §8.2, E339 §8.2",
		"the client holds each change that it has asked for, with the values that it was given")
	ClientReads = define("client/reads", OnClient, must, "XML 1.0, SOAP 1.1, XSD", "the client reads every answer that the sources allow")

	CallerNamed = define("caller/named", OnRequest, must, "Act 111/2009 §19, Agent",
		"a request that reads a person gives Subjekt, Uzivatel and DuvodUcel")
	CallerMap   = define("caller/aifo-map", OnRequest, must, "XSD: CHYBA MAPA AIFO", "MapaAifo lists each local AIFO that the request uses")
	CallerLists = define("caller/lists", OnRequest, should, "XSD", "MapaAifo has no AIFO twice, and SeznamIco and SeznamIdAdres are whole")
	CallerIco   = define("caller/ico", OnRequest, should, "XSD: ICO CHYBA MODULO", "an IČO has the right check digit")

	AnswerMap   = define("values/aifo-map", OnResponse, should, "XSD MapaAifoType", "MapaAifo lists each local AIFO that the response uses")
	SameSubject = define("exchange/subject", OnExchange, must, "XSD",
		"a read by IČO or address code answers for each key that was asked, and for no other (SHOULD for an AIFO)")
	HoldsAnswer = define("exchange/answer", OnExchange, must, "XSD",
		"a read that says OK holds the register's answer, and not the header alone")
	OnlyAskedFor = define("exchange/fields", OnExchange, should, "XSD IszrRobCtiAifo", "E03 and E276 give no field beyond SeznamUdaju")
)
