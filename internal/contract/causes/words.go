package causes

import (
	"cmp"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// wordsFor describes what is wrong with a message: by its diagnosis, its symptom, or else its rule.
func wordsFor(c *clue) words {
	if judging.IsBeyondReconstruction(c.Finding) {
		return words{title: say.That("The answer goes beyond our reconstruction of the schema: %s", c.Subject),
			advice: say.That("Our schema may be the one at fault. Compare with the official XSD, and give that with --schemas.")}
	}
	known := wordsBySymptom()
	w := cmp.Or(known[c.Shape], known[c.Diagnosis], known[c.symptom()], known[c.rule])
	switch {
	case c.is(rules.PackCheck) || w == nil:
		return words{title: say.That("The service does not do this: %s", c.in.Title),
			advice: say.That("See the example, and the clause that it cites.")}
	case c.is(rules.SchemaValid, rules.SameRecord, rules.RequestRow, rules.Relation.As(rules.WayShifted),
		rules.Relation.As(rules.WayCarriedOver),
		rules.Relation.As(rules.WayUnshared)) && c.way != rules.WayNamespace:
		return words{title: say.That("%s: %s", w.title, c.Subject), advice: w.advice}
	case c.is(rules.Available.As(rules.WayOneKind)):
		return words{title: say.That("%s: %s", w.title, c.Got), advice: w.advice}
	}
	return *w
}

var wordsBySymptom = sync.OnceValue(func() map[string]*words {
	known := map[string]*words{
		rules.TwelveHours: {title: say.That("Times are written on a 12-hour clock"),
			advice: say.That("Write hours from 00 to 23: in a format, HH and not hh.")},
		rules.OtherDate: {title: say.That("Times are written with another date than they are found by"),
			advice: say.That("Check the format of the date, in the answer and in reading the request. In Java, YYYY is the year of the week.")},
		rules.ShapeEnd: {title: say.That("The body ends before the envelope does"),
			advice: say.That("Check that the whole message is written, and that Content-Length counts its bytes and not its characters.")},
	}
	for _, add := range []func(definer){aboutWrapping, aboutSchema, aboutStatus, aboutProbes, aboutQueue, aboutData, aboutCaller, aboutFeeds} {
		add(func(rule rules.Rule, title, advice string) {
			known[rule.Symptom()] = &words{title: say.Phrase{Key: title}, advice: say.Phrase{Key: advice}}
		})
	}
	return known
})

// A definer gives a symptom the title and the advice of its cause.
type definer = func(rule rules.Rule, titleWording, adviceWording string)

func aboutWrapping(define definer) {
	define(rules.Packaging, "A body cannot be unpacked", "Make Content-Encoding and the MTOM parts agree with the bytes that are sent.")
	define(rules.ContentType, "The Content-Type is not that of SOAP 1.1", "Send text/xml; charset=utf-8.")
	define(rules.UnicodeOnly, "The charset is missing, or is neither UTF-8 nor UTF-16", "Send text/xml; charset=utf-8.")
	define(rules.HTTPStatus, "A response does not come with HTTP 200", "Send HTTP 200 with every response, whatever its status.")
	define(rules.HTTPStatus.As(rules.WayOfFault), "A Fault does not come with HTTP 500", "Send HTTP 500 with every Fault.")
	define(rules.Encoding, "The bytes are not in the encoding that is declared", "Write UTF-8, and declare it.")
	define(rules.Encoding.As(rules.WayStaleDeclaration), "The XML declaration names another encoding than Content-Type",
		"Write UTF-8, and declare it.")
	define(rules.WellFormed, "A message is not well-formed XML", "Write it with an XML library, which escapes text and declares prefixes.")
	define(rules.WellFormed.As(rules.WayNotXML), "A body is no XML at all",
		"Send a SOAP message, on errors too: catch the error, and answer with a Fault.")
	define(rules.WellFormed.As(rules.WayLateDeclaration), "Something stands before the XML declaration",
		"Remove the blank lines or spaces that are written first.")
	define(rules.WellFormed.As(rules.WayNoBreakSpace), "A message is laid out with no-break spaces", "Replace them with plain spaces.")
	define(rules.WellFormed.As(rules.WayQuotes), "Attributes have typographic quotes", "Replace them with plain quotes.")
	define(rules.NoDoctype, "A message has a DOCTYPE", "Leave it out: SOAP forbids it.")
	define(rules.Instruction, "A message has a processing instruction", "Leave it out: SOAP forbids it.")
	define(rules.Envelope, "The SOAP envelope is wrongly built", "Send an Envelope with an optional Header, and a Body with one child.")
	define(rules.Envelope.As(rules.WayNamespace), "The envelope is not that of SOAP 1.1",
		"Use the namespace http://schemas.xmlsoap.org/soap/envelope/.")
	define(rules.HeaderShape, "The SOAP Header holds what it may not", "Give each entry a namespace, and mustUnderstand only 0 or 1.")
	define(rules.HeaderShape.As(rules.WayMandatoryHeader), "The SOAP Header has a mandatory entry that no source describes",
		"Leave the entry out, or make it optional.")
	define(rules.FaultShape, "Faults are not in the shape of SOAP 1.1",
		"Give each Fault one faultcode, such as soap:Client, and one faultstring, both in no namespace.")
	define(rules.ResponseElement, "The answer is not the called service's response element",
		"Answer with the element that the WSDL names, in its namespace.")
	define(rules.EchoedID, "AgendaZadostId is not echoed", "Copy it from the request into every response, on errors too.")
	define(rules.ResponseTime, "CasOdpovedi is not the present time", "Check the server's clock, and the offset that it writes.")
	define(rules.FreshID, "Different requests get the same transaction id", "Make a new UUID for every request.")
	define(rules.Available, "The endpoint is unsteady: more than 1 call in 20 has to be sent again",
		"Look for the failed calls in the logs of the gateway and the service. A client would meet them too.")
	define(rules.Available.As(rules.WayOneKind), "Trouble follows one kind of request",
		"Look in the server's log for what such a request does. It may take too long, or crash the service.")
	define(rules.Available.As(rules.WayOutages), "The endpoint went down three times or more",
		"Find the reason in the server's log. The requests that came just before may have caused it.")
	define(rules.Access.As("access/no-certificate"), "A caller without the certificate gets data",
		"Demand the client certificate, unless this environment knows its callers by their addresses.")
	define(rules.Access.As("access/unregistered-caller"), "A caller that is not registered gets data",
		"Hold the identity in the header against the registration, and refuse it with NENI OPRAVNENI.")
	define(rules.Access.As("access/foreign-result"), "E100 gives a result to another caller",
		"Find a result only for the AIS that has queued it.")
	define(rules.Access.As(rules.WayListed), "E99 lists the requests of another caller", "List only what the calling AIS has queued.")
	define(rules.Latency, "Answers take longer than the limit", "Speed the service up, or agree on another latency_limit.")
}

func aboutSchema(define definer) {
	const fixValue = "Write the value as its XSD type demands."
	define(rules.SchemaValid, "An element breaks the schema", "Write it as the XSD declares it.")
	define(rules.SchemaValid.As(rules.WayNamespace), "Elements are in the wrong namespace",
		"Put each element in the namespace of the schema that declares it, which is often not its parent's.")
	define(rules.SchemaValid.As(rules.WayMissing), "A mandatory element is missing", "Always write it, at its place in the XSD's order.")
	define(rules.SchemaValid.As(rules.WayOrder), "An element is out of order", "Write the elements in the XSD's order.")
	define(rules.SchemaValid.As(rules.WayUnknown), "An element is not in the schema", "Leave it out, or give newer schemas with --schemas.")
	define(rules.SchemaValid.As(rules.WayMisspelt), "An element is misspelt", "Spell it as the XSD does.")
	define(rules.SchemaValid.As(rules.WayNewer), "An element is newer than the schemas at hand",
		"Leave it out, or give newer schemas with --schemas.")
	for _, way := range []string{rules.WayEmpty, rules.WayType, rules.WayLength, rules.WayRange, rules.WayPattern, rules.WayEnumeration} {
		define(rules.SchemaValid.As(way), "A value breaks the schema", fixValue)
	}
	define(rules.Guess, "The endpoint refuses requests that rest on our guess at the schema",
		"This need not be a fault of the service. Give the official schemas with --schemas, and run the test again.")
	define(rules.NoStackTrace, "Errors show a stack trace", "Log the trace, and send only what the caller can act on.")
	define(rules.Undamaged, "A value is valid, but cannot be what was meant", "Follow it from the data to the answer.")
	define(rules.Undamaged.As(rules.WayLetters), "Czech letters are damaged", "Use one encoding from the database to the answer.")
	define(rules.Undamaged.As(rules.WayForm), "A code is not in the register's form",
		"Keep each code as text, whole, from the data to the answer.")
	define(rules.NotDoubled, "An item of a list stands twice", "List each record once; a join may be doubling it.")
	define(rules.Ascending, "Changes are not in the order of their ids", "Sort them by id, so that a reader can resume.")
	define(rules.SameRecord, "A record differs from one answer to another", "Build a record in one way, whatever the request that finds it.")
	define(rules.AnswerMap, "MapaAifo lacks a local AIFO", "List in the map each local AIFO that the message uses.")
	define(rules.SameSubject, "The answer is about another subject", "Answer about the IČO, AIFO or address that was asked for.")
	define(rules.SameSubject.As(rules.WayLacking), "A key that was asked for gets no answer", "Answer for each key, as found or as not found.")
	define(rules.HoldsAnswer, "OK comes without the register's answer", "Pass on the register's part of the response, or say CHYBA.")
	define(rules.OnlyAskedFor, "The answer has more of a person than was asked for", "Give only what SeznamUdaju lists.")
}

func aboutStatus(define definer) {
	const followTable, refuse = "Use the statuses and subcodes of the service's table.",
		"Refuse it with a Client Fault, or with CHYBA and NEVALIDNI DATA."
	define(rules.KnownSubcode, "A subcode is unknown", followTable)
	define(rules.RowCode, "A subcode comes with the wrong VysledekKod", followTable)
	define(rules.RowSpelling, "A subcode is spelled otherwise than in the XSD", "Write it with spaces, as the example does.")
	define(rules.RowText, "VysledekPopis lacks its documented code", "Start the text with the code that the description gives.")
	define(rules.HeadOnError, "The head and the body disagree on CHYBA", "Say CHYBA in the head exactly when the body does.")
	define(rules.HeadOnWarning, "The head does not fit a body that says VAROVANI", "Put OK with APLIKACNI CHYBA in the head.")
	define(rules.StatusFits, "The status does not fit the records", followTable)
	define(rules.StatusFits.As(rules.WayOKWithout), "OK comes with no record",
		"Either records are lost, or an empty list does not get its row of the table.")
	define(rules.ErrorIsBare, "CHYBA comes with data", "Send no records with an error.")
	define(rules.WarningExplained, "A status does not fit what the answer is",
		"Say plain OK for a success, and give any VAROVANI a detail that explains it.")
	define(rules.Refused, "Invalid requests are refused as something else", refuse)
	define(rules.Refused.As(rules.WayOutage), "Invalid requests are answered as an outage", refuse)
	define(rules.Refused.As(rules.WayOwnError), "Invalid requests are blamed on the server", refuse)
	define(rules.Refused.As(rules.WayWarning), "Invalid requests get only VAROVANI", refuse)
	define(rules.Refused.As(rules.WayPage), "Bad requests get an error page in place of a Fault", refuse)
	define(rules.Probe.As(rules.WayPage), "Bad requests get an error page in place of a Fault", refuse)
}

func aboutProbes(define definer) {
	const understand = `Answer an unknown header that has mustUnderstand="1" with a MustUnderstand Fault.`
	const checkRoot = "Take only an Envelope of SOAP 1.1, and answer another namespace with a VersionMismatch Fault."
	const blameClient = "Answer it with HTTP 400 or a Client Fault."
	define(probe("must-understand"), "mustUnderstand is not honoured", understand)
	define(probe("next-actor"), "mustUnderstand is not honoured for the next actor", understand)
	define(probe("other-envelope"), "The envelope of a request is not checked", checkRoot)
	define(probe("no-envelope"), "A request without an envelope is not refused", checkRoot)
	define(probe("renamed-envelope"), "The envelope of a request is not checked", checkRoot)
	define(probe("version-mismatch"), "Another envelope namespace is not called a VersionMismatch", checkRoot)
	define(probe("ill-formed"), "Ill-formed XML is not refused", blameClient)
	define(probe("ill-formed-is-client-error"), "Ill-formed XML is not blamed on the client", blameClient)
	define(probe("synchronous-only"), "A request with ?async is queued, although the service is synchronous only",
		"Answer it at once, or refuse it.")
	define(probe("doctype"), "A request with a DOCTYPE is not refused", "Forbid DOCTYPE in the XML parser.")
	define(probe("get"), "GET does not get HTTP 405", "Answer 405 to any method but POST.")
	define(probe("json"), "Another Content-Type does not get HTTP 415", "Answer 415 to any Content-Type but text/xml and MTOM.")
	define(probe("reused-connection"), "Connections are closed without notice", "Keep them open, or send Connection: close.")
}

func aboutQueue(define definer) {
	const acknowledge = "Answer ?async with an IszrZadostId. If the endpoint has no such mode, set async.enabled: false."
	const list = "List every queued request, and go on from the id that each page names, that id included."
	define(rules.Acknowledged, "A queued request is not acknowledged", acknowledge)
	define(rules.Queue.As(rules.WayUnacknowledged), "A queued request is not acknowledged", acknowledge)
	define(rules.QueuedResult, "The queued result cannot be unpacked", "Deliver the whole response element, inline or as gzip.")
	define(rules.DeliveryStatus, "E100's status denies the result that it delivers", "Say OK when the result is there.")
	define(rules.Queue.As(rules.WayNoResult), "E100 neither has a queued result nor says to wait",
		"Keep each result under the IszrZadostId of its acknowledgement, and say PROBIHA ZPRACOVANI until it is ready.")
	define(rules.Queue.As(rules.WayStuck), "A queued result never comes, while later ones do",
		"Find out why its job does not finish. A job that fails has to leave a result too.")
	define(rules.Queue.As(rules.WayTicket), "The IszrZadostId is not that of the acknowledgement", "Give both the same id.")
	define(rules.Queue.As("async/unknown-id"), "E100 does not say NENALEZENO for an unknown id", "Put NENALEZENO in the head.")
	define(rules.Queue.As("async/listed"), "E99 does not show a queued request", list)
	define(rules.Queue.As("async/listed-from-id"), "E99 leaves out the item with IdTransakceOd", list)
	define(rules.Queue.As(rules.WayPaging), "The pages of E99 lead nowhere", list)
	define(rules.Queue.As("async/deleted"), "Deletion does not remove just the named result", "Delete the ids that are named, and no other.")
}

func aboutData(define definer) {
	define(rules.Relation.As(rules.WayTwice), "A record stands twice in one answer", "List each record once; a join may be doubling it.")
	define(rules.Relation.As(rules.WaySilentCut), "A long list says OK, but lacks records that other requests find",
		"If the list is cut, say so in its status. If it is not, records are lost while it is built.")
	define(rules.Relation.As(rules.WayUnshared), "E208 does not know what E105 has recently named",
		"Either E105 writes the value wrongly, or E208 reads it wrongly, or the two have different data.")
	define(rules.Undamaged.As(rules.WayFuture), "A change lies in the future",
		"Either the change's time is written wrongly, such as its year, or the server's clock is behind.")
	define(rules.Relation.As(rules.WayCarriedOver), "A value is kept from the request before",
		"Start each request with no parameter set, also those that it leaves out.")
	define(rules.Relation.As(rules.WayShifted), "Times are off by whole hours",
		"Write each time with the offset that belongs to it, and read the request's time with its own. Check summer time too.")
}
