package causes

import (
	"github.com/egoncheck/egoncheck/internal/contract/rules"
)

func aboutCaller(define definer) {
	define(rules.ClientAction, "SOAPAction is not the service's", "Send the WSDL's SOAPAction, in quotes.")
	define(rules.ClientRoute, "A request does not go to its service's URL", "POST it to <base>/<code> of its own service.")
	define(rules.ClientID, "An AgendaZadostId is used twice", "Make a new UUID for every request, also for a retry.")
	define(rules.ClientClock, "CasZadosti is not the present time", "Check the client's clock, and the offset that it writes.")
	define(rules.RequestRow, "A request is one that the status table refuses", "Correct the parameter before sending.")
	define(rules.CallerNamed, "A person is read without saying who reads, and why",
		"Fill in Subjekt, Uzivatel and DuvodUcel. The register logs them, and the person may see them.")
	define(rules.CallerMap, "MapaAifo lacks a local AIFO", "List in the map each local AIFO that the message uses.")
	define(rules.CallerLists, "A list of keys is not in step with the request", "List each AIFO, IČO and address that the request uses, once.")
	define(rules.CallerIco, "An IČO has a wrong check digit", "Check an IČO before it is sent.")
	define(rules.ClientPace.As(rules.WayEarlyPoll), "E100 is asked again too soon", "Wait for CekaciCas seconds, and never for none.")
	define(rules.ClientPace.As(rules.WayNoPause), "A failed call is repeated without a pause", "Wait before each retry, and longer each time.")
	define(rules.ClientPace.As(rules.WayFirstPage), "Only the first page of E99 is read",
		"While VypisPokracuje is true, go on from NasledujiciIdTransakce.")
	define(rules.ClientPace.As(rules.WaySameSubject), "One subject is read again and again", "Keep what was read, and follow the changes.")
}

func aboutFeeds(define definer) {
	const fromRecords = "Take the next cursor from the last change that was read, and never from the clock or the end of the window."
	define(rules.ClientLoss, "Changes are lost", fromRecords)
	define(lost(rules.WayCut), "Changes are lost when a list is cut", fromRecords)
	define(lost(rules.WaySilentCut), "Changes are lost when a list is cut without a word", fromRecords)
	define(lost(rules.WayBetween), "A change that arrives between two calls is lost", fromRecords)
	define(lost(rules.WayEqualTimes), "Changes with the same time are lost",
		"Resume at the time of the last change, with nothing added, and skip the ids that are known.")
	define(lost(rules.WayOffByOne), "The cursor is one too high",
		"Send the id of the last change that was read. E339's ZmenaId is exclusive, so adding one loses a change.")
	define(lost(rules.WayFailure), "Changes are lost when a call fails",
		"Move the cursor only after a whole answer with no CHYBA in its head or its body.")
	define(lost(rules.WayUnfetched), "Changes are lost in the queue", "Move the cursor only after E100 has delivered the result.")
	define(lost(rules.WayShared), "Several feeds share one cursor",
		"Keep a cursor for each TypVypisu or KodAgendy, or read them all in one feed.")
	define(lost(rules.WayFixedOffset), "The cursor has a fixed offset, which is wrong in summer time",
		"Keep each time as an instant, and send it with the offset that it came with.")
	define(lost(rules.WayFalseUTC), "The cursor is local time that is marked as UTC",
		"Convert a time to UTC before Z is added, or send it with the offset that it came with.")
	define(rules.ClientStore.As(rules.WayNotHeld), "Changes are read, but not stored",
		"Store every change under its own id, whatever its kind, and also when it is about a known record.")
	define(rules.ClientStore.As(rules.WayAltered), "Changes are stored with other values",
		"Store codes as text, in Unicode and at the length that the XSD allows, and times as instants. Check that the export alters nothing.")
	define(rules.ClientStore.As(rules.WayTwice), "Changes are stored more than once", "Skip a change whose id the store already has.")

	const resume = "Read the changes that come with PREKROCEN SEZNAM or PREKROCEN POCET, and resume from the last of them."
	define(rules.ClientReads, "The client's cursor does not move",
		"Look in the client's log for what stops it. After a cut list, it has to go on from the last change.")
	define(unread(rules.WayCut), "The client does not get past a cut list", resume)
	define(unread(rules.WayEqualTimes), "The client does not get past a cut list", resume)
	define(unread(rules.WayGaps), "The client does not get past an id with more digits", "Compare ids as numbers, and not as text.")
	define(unread(rules.WayLargeID), "The client does not get past an id that needs more than 32 bits", "Keep ZmenaId in 64 bits.")
	define(unread(rules.WayCDATA), "The client does not read a number in CDATA",
		"Join all the text of an element before it is converted. PHP's SoapClient does not, and no register is known to write this.")
	define(unread(rules.WayKind), "The client does not get past an unknown ZmenaTyp", "Store such a change too, and read on.")
	define(unread(rules.WayXML), "The client does not read valid XML that is written otherwise",
		"Use an XML parser, find elements by namespace and name, and compare UUIDs in either letter case.")
	define(unread(rules.WayEncoding), "The client does not read a declared encoding",
		"Give the parser the bytes, with the charset of Content-Type.")
	define(unread(rules.WayStatus), "The client does not read an answer with VAROVANI",
		"VAROVANI is no error. Read the data, and look through every VysledekDetail.")
	define(unread(rules.WayTime), "The client does not read a time with another offset", "Keep each time as an instant, with its offset.")
	define(unread(rules.WayWait), "The client does not wait for a queued result",
		"Ask E100 again after CekaciCas, for as long as it says PROBIHA ZPRACOVANI.")
	define(unread(rules.WayRefused), "The client waits for a result that will never come",
		"Check the status of the acknowledgement, and stop asking when E100 says NENALEZENO.")
	define(unread(rules.WayPacked), "The client does not unpack a queued result",
		"Read KomprimovanaData too: it is gzip, in base64 or as an MTOM attachment.")
}
