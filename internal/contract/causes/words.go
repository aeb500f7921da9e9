package causes

import (
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// wordsFor returns a title and advice for what is wrong with a message: by its symptom, or else by its rule.
func wordsFor(c *clue) (title, advice say.Phrase) {
	if c.isAcceptance() {
		return say.That("An invalid request is processed as if it were valid"), say.That("Turn on schema validation of requests.")
	}
	for _, name := range []string{c.symptom(), c.rule} {
		if known, found := wordsBySymptom()[name]; found {
			title, advice = known[0], known[1]
			break
		}
	}
	switch {
	case c.is(rules.PackCheck) || title.IsZero():
		return say.That("The service does not do this: %s", c.in.Title), say.That("See the example, and the clause that it cites.")
	case c.is(rules.SchemaValid, rules.SameRecord, rules.RequestRow, rules.Filtered) && c.way != rules.WayNamespace,
		c.explainsItself() && c.way != rules.WaySilentCut:
		return say.That("%s: %s", title, c.Subject), advice
	}
	return title, advice
}

var wordsBySymptom = sync.OnceValue(func() map[string][2]say.Phrase {
	known := map[string][2]say.Phrase{}
	for _, add := range []func(definer){aboutWrapping, aboutSchema, aboutStatus, aboutProbes, aboutQueue, aboutData, aboutCaller, aboutFeeds} {
		add(func(rule rules.Rule, title, advice say.Phrase) { known[rule.Symptom()] = [2]say.Phrase{title, advice} })
	}
	return known
})

type definer = func(rule rules.Rule, title, advice say.Phrase)

func aboutWrapping(define definer) {
	define(rules.Packaging, say.That("A body cannot be unpacked"),
		say.That("Make Content-Encoding and the MTOM parts agree with the bytes that are sent."))
	define(rules.ContentType, say.That("The Content-Type is not that of SOAP 1.1"), say.That("Send text/xml; charset=utf-8."))
	define(rules.UnicodeOnly, say.That("The charset is missing, or is neither UTF-8 nor UTF-16"), say.That("Send text/xml; charset=utf-8."))
	define(rules.HTTPStatus, say.That("A response does not come with HTTP 200"),
		say.That("Send HTTP 200 with every response, whatever its status."))
	define(rules.HTTPStatus.As(rules.WayOfFault), say.That("A Fault does not come with HTTP 500"), say.That("Send HTTP 500 with every Fault."))
	define(rules.Encoding, say.That("The bytes are not in the encoding that is declared"), say.That("Write UTF-8, and declare it."))
	define(rules.Encoding.As(rules.WayStaleDeclaration), say.That("The XML declaration names another encoding than Content-Type"),
		say.That("Write UTF-8, and declare it."))
	define(rules.WellFormed, say.That("A message is not well-formed XML"),
		say.That("Write it with an XML library, which escapes text and declares prefixes."))
	define(rules.WellFormed.As(rules.WayNotXML), say.That("A body is no XML at all"),
		say.That("Send a SOAP message, on errors too: catch the error, and answer with a Fault."))
	define(rules.WellFormed.As(rules.WayLateDeclaration), say.That("Something stands before the XML declaration"),
		say.That("Remove the blank lines or spaces that are written first."))
	define(rules.WellFormed.As(rules.WayNoBreakSpace), say.That("A message is laid out with no-break spaces"),
		say.That("Replace them with plain spaces."))
	define(rules.WellFormed.As(rules.WayQuotes), say.That("Attributes have typographic quotes"), say.That("Replace them with plain quotes."))
	define(rules.NoDoctype, say.That("A message has a DOCTYPE"), say.That("Leave it out: SOAP forbids it."))
	define(rules.Instruction, say.That("A message has a processing instruction"), say.That("Leave it out: SOAP forbids it."))
	define(rules.Envelope, say.That("The SOAP envelope is wrongly built"),
		say.That("Send an Envelope with an optional Header, and a Body with one child."))
	define(rules.Envelope.As(rules.WayNamespace), say.That("The envelope is not that of SOAP 1.1"),
		say.That("Use the namespace http://schemas.xmlsoap.org/soap/envelope/."))
	define(rules.HeaderShape, say.That("The SOAP Header holds what it may not"),
		say.That("Give each entry a namespace, and mustUnderstand only 0 or 1."))
	define(rules.HeaderShape.As(rules.WayMandatoryHeader), say.That("The SOAP Header has a mandatory entry that no source describes"),
		say.That("Leave the entry out, or make it optional."))
	define(rules.FaultShape, say.That("Faults are not in the shape of SOAP 1.1"),
		say.That("Give each Fault one faultcode, such as soap:Client, and one faultstring, both in no namespace."))
	define(rules.ResponseElement, say.That("The answer is not the called service's response element"),
		say.That("Answer with the element that the WSDL names, in its namespace."))
	define(rules.EchoedID, say.That("AgendaZadostId is not echoed"), say.That("Copy it from the request into every response, on errors too."))
	define(rules.ResponseTime, say.That("CasOdpovedi is not the present time"),
		say.That("Check the server's clock, and the offset that it writes."))
	define(rules.FreshID, say.That("Different requests get the same transaction id"), say.That("Make a new UUID for every request."))
	define(rules.Latency, say.That("Answers take longer than the limit"), say.That("Speed the service up, or agree on another latency_limit."))
}

func aboutSchema(define definer) {
	fixValue := say.That("Write the value as its XSD type demands.")
	define(rules.SchemaValid, say.That("An element breaks the schema"), say.That("Write it as the XSD declares it."))
	define(rules.SchemaValid.As(rules.WayNamespace), say.That("Elements are in the wrong namespace"),
		say.That("Put each element in the namespace of the schema that declares it, which is often not its parent's."))
	define(rules.SchemaValid.As(rules.WayMissing), say.That("A mandatory element is missing"),
		say.That("Always write it, at its place in the XSD's order."))
	define(rules.SchemaValid.As(rules.WayOrder), say.That("An element is out of order"), say.That("Write the elements in the XSD's order."))
	define(rules.SchemaValid.As(rules.WayUnknown), say.That("An element is not in the schema"),
		say.That("Leave it out, or give newer schemas with --schemas."))
	define(rules.SchemaValid.As(rules.WayMisspelt), say.That("An element is misspelt"), say.That("Spell it as the XSD does."))
	define(rules.SchemaValid.As(rules.WayNewer), say.That("An element is newer than the schemas at hand"),
		say.That("Leave it out, or give newer schemas with --schemas."))
	for _, way := range []string{rules.WayEmpty, rules.WayType, rules.WayLength, rules.WayRange, rules.WayPattern, rules.WayEnumeration} {
		define(rules.SchemaValid.As(way), say.That("A value breaks the schema"), fixValue)
	}
	define(rules.NoStackTrace, say.That("Errors show a stack trace"), say.That("Log the trace, and send only what the caller can act on."))
	define(rules.Undamaged, say.That("A value is valid, but cannot be what was meant"), say.That("Follow it from the data to the answer."))
	define(rules.Undamaged.As(rules.WayLetters), say.That("Czech letters are damaged"),
		say.That("Use one encoding from the database to the answer."))
	define(rules.NotDoubled, say.That("An item of a list stands twice"), say.That("List each record once; a join may be doubling it."))
	define(rules.Ascending, say.That("Changes are not in the order of their ids"),
		say.That("Sort them by id, so that a reader can resume."))
	define(rules.SameRecord, say.That("A record differs from one answer to another"),
		say.That("Build a record in one way, whatever the request that finds it."))
	define(rules.AnswerMap, say.That("MapaAifo lacks a local AIFO"), say.That("List in the map each local AIFO that the message uses."))
	define(rules.SameSubject, say.That("The answer is about another subject"), say.That("Answer about the IČO or AIFO that was asked for."))
	define(rules.OnlyAskedFor, say.That("The answer has more of a person than was asked for"), say.That("Give only what SeznamUdaju lists."))
	define(rules.Filtered, say.That("The answer lists records that do not meet a parameter"), say.That("Hold every record to it."))
}

func aboutStatus(define definer) {
	followTable, refuse := say.That("Use the statuses and subcodes of the service's table."),
		say.That("Refuse it with a Client Fault, or with CHYBA and NEVALIDNI DATA.")
	define(rules.KnownSubcode, say.That("A subcode is unknown"), followTable)
	define(rules.RowCode, say.That("A subcode comes with the wrong VysledekKod"), followTable)
	define(rules.RowSpelling, say.That("A subcode is spelled otherwise than in the XSD"),
		say.That("Write it with spaces, as the example does."))
	define(rules.RowText, say.That("VysledekPopis lacks its documented code"),
		say.That("Start the text with the code that the description gives."))
	define(rules.HeadOnError, say.That("The head and the body disagree on CHYBA"),
		say.That("Say CHYBA in the head exactly when the body does."))
	define(rules.HeadOnWarning, say.That("The head does not fit a body that says VAROVANI"),
		say.That("Put OK with APLIKACNI CHYBA in the head."))
	define(rules.StatusFits, say.That("The status does not fit the records"), followTable)
	define(rules.StatusFits.As(rules.WayOKWithout), say.That("An empty list comes with OK"),
		say.That("Report it with the table's row for an empty list."))
	define(rules.ErrorIsBare, say.That("CHYBA comes with data"), say.That("Send no records with an error."))
	define(rules.WarningExplained, say.That("A status does not fit what the answer is"),
		say.That("Say plain OK for a success, and give any VAROVANI a detail that explains it."))
	define(rules.Refused, say.That("Invalid requests are refused as something else"), refuse)
	define(rules.Refused.As(rules.WayOutage), say.That("Invalid requests are answered as an outage"), refuse)
	define(rules.Refused.As(rules.WayOwnError), say.That("Invalid requests are blamed on the server"), refuse)
	define(rules.Refused.As(rules.WayWarning), say.That("Invalid requests get only VAROVANI"), refuse)
	define(rules.ExpectedRow, say.That("A request does not get its row of the status table"), followTable)
	define(rules.Served, say.That("A valid request is not served"),
		say.That("Serve such a request: the schema and the description allow it."))
}

func aboutProbes(define definer) {
	probe := func(name string, title, advice say.Phrase) { define(rules.Probe.As("protocol/"+name), title, advice) }
	understand := say.That(`Answer an unknown header that has mustUnderstand="1" with a MustUnderstand Fault.`)
	checkRoot := say.That("Take only an Envelope of SOAP 1.1, and answer another namespace with a VersionMismatch Fault.")
	blameClient := say.That("Answer it with HTTP 400 or a Client Fault.")
	probe("must-understand", say.That("mustUnderstand is not honoured"), understand)
	probe("next-actor", say.That("mustUnderstand is not honoured for the next actor"), understand)
	probe("other-envelope", say.That("The envelope of a request is not checked"), checkRoot)
	probe("no-envelope", say.That("A request without an envelope is not refused"), checkRoot)
	probe("renamed-envelope", say.That("The envelope of a request is not checked"), checkRoot)
	probe("version-mismatch", say.That("Another envelope namespace is not called a VersionMismatch"), checkRoot)
	probe("ill-formed", say.That("Ill-formed XML is not refused"), blameClient)
	probe("ill-formed-is-client-error", say.That("Ill-formed XML is not blamed on the client"), blameClient)
	probe("doctype", say.That("A request with a DOCTYPE is not refused"), say.That("Forbid DOCTYPE in the XML parser."))
	probe("get", say.That("GET does not get HTTP 405"), say.That("Answer 405 to any method but POST."))
	probe("json", say.That("Another Content-Type does not get HTTP 415"), say.That("Answer 415 to any Content-Type but text/xml and MTOM."))
	probe("reused-connection", say.That("Connections are closed without notice"), say.That("Keep them open, or send Connection: close."))
}

func aboutQueue(define definer) {
	acknowledge := say.That("Answer ?async with an IszrZadostId. If the endpoint has no such mode, set async.enabled: false.")
	list := say.That("List every queued request, and go on from the id that each page names, that id included.")
	define(rules.Acknowledged, say.That("A queued request is not acknowledged"), acknowledge)
	define(rules.Queue.As(rules.WayUnacknowledged), say.That("A queued request is not acknowledged"), acknowledge)
	define(rules.QueuedResult, say.That("The queued result cannot be unpacked"),
		say.That("Deliver the whole response element, inline or as gzip."))
	define(rules.DeliveryStatus, say.That("E100's status denies the result that it delivers"), say.That("Say OK when the result is there."))
	define(rules.Queue.As(rules.WayNoResult), say.That("E100 neither has a queued result nor says to wait"),
		say.That("Keep each result under the IszrZadostId of its acknowledgement, and say PROBIHA ZPRACOVANI until it is ready."))
	define(rules.Queue.As(rules.WayStuck), say.That("A queued result never comes, while later ones do"),
		say.That("Find out why its job does not finish. A job that fails has to leave a result too."))
	define(rules.Queue.As(rules.WayTicket), say.That("The IszrZadostId is not that of the acknowledgement"),
		say.That("Give both the same id."))
	define(rules.Queue.As("async/unknown-id"), say.That("E100 does not say NENALEZENO for an unknown id"),
		say.That("Put NENALEZENO in the head."))
	define(rules.Queue.As("async/listed"), say.That("E99 does not show a queued request"), list)
	define(rules.Queue.As("async/listed-from-id"), say.That("E99 leaves out the item with IdTransakceOd"), list)
	define(rules.Queue.As(rules.WayPaging), say.That("The pages of E99 lead nowhere"), list)
	define(rules.Queue.As("async/deleted"), say.That("Deletion does not remove just the named result"),
		say.That("Delete the ids that are named, and no other."))
}

func aboutData(define definer) {
	define(rules.Relation.As(rules.WaySilentCut), say.That("A list says OK, but seems to be cut"),
		say.That("Return all the records, or say that the list is not whole."))
	define(rules.Relation.As(rules.WayCarriedOver), say.That("A value is kept from the request before"),
		say.That("Start each request with no parameter set, also those that it leaves out."))
	define(rules.Relation.As(rules.WayShifted), say.That("Times are off by whole hours"),
		say.That("Write each time with the offset that belongs to it, and read the request's time with its own. Check summer time too."))
}
