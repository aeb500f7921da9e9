package causes

import (
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

func aboutCaller(define definer) {
	define(rules.ClientAction, say.That("SOAPAction is not the service's"), say.That("Send the WSDL's SOAPAction, in quotes."))
	define(rules.ClientRoute, say.That("A request does not go to its service's URL"), say.That("POST it to <base>/<code> of its own service."))
	define(rules.ClientID, say.That("An AgendaZadostId is used twice"), say.That("Make a new UUID for every request, also for a retry."))
	define(rules.ClientClock, say.That("CasZadosti is not the present time"),
		say.That("Check the client's clock, and the offset that it writes."))
	define(rules.RequestRow, say.That("A request is one that the status table refuses"),
		say.That("Correct the parameter before sending."))
	define(rules.CallerNamed, say.That("A person is read without saying who reads, and why"),
		say.That("Fill in Subjekt, Uzivatel and DuvodUcel. The register logs them, and the person may see them."))
	define(rules.CallerMap, say.That("MapaAifo lacks a local AIFO"), say.That("List in the map each local AIFO that the message uses."))
	define(rules.CallerLists, say.That("A list of keys is not in step with the request"),
		say.That("List each AIFO, IČO and address that the request uses, once."))
	define(rules.CallerIco, say.That("An IČO has a wrong check digit"), say.That("Check an IČO before it is sent."))
	define(rules.ClientPace.As(rules.WayEarlyPoll), say.That("E100 is asked again too soon"),
		say.That("Wait for CekaciCas seconds, and never for none."))
	define(rules.ClientPace.As(rules.WayNoPause), say.That("A failed call is repeated without a pause"),
		say.That("Wait before each retry, and longer each time."))
	define(rules.ClientPace.As(rules.WayFirstPage), say.That("Only the first page of E99 is read"),
		say.That("While VypisPokracuje is true, go on from NasledujiciIdTransakce."))
	define(rules.ClientPace.As(rules.WaySameSubject), say.That("One subject is read again and again"),
		say.That("Keep what was read, and follow the changes."))
}

func aboutFeeds(define definer) {
	lost := func(way string, title, advice say.Phrase) { define(rules.ClientLoss.As(way), title, advice) }
	fromRecords := say.That("Take the next cursor from the last change that was read, and never from the clock or the end of the window.")
	define(rules.ClientLoss, say.That("Changes are lost"), fromRecords)
	lost(rules.WayCut, say.That("Changes are lost when a list is cut"), fromRecords)
	lost(rules.WaySilentCut, say.That("Changes are lost when a list is cut without a word"), fromRecords)
	lost(rules.WayBetween, say.That("A change that arrives between two calls is lost"), fromRecords)
	lost(rules.WayEqualTimes, say.That("Changes with the same time are lost"),
		say.That("Resume at the time of the last change, with nothing added, and skip the ids that are known."))
	lost(rules.WayOffByOne, say.That("The cursor is one too high"),
		say.That("Send the id of the last change that was read. E339's ZmenaId is exclusive, so adding one loses a change."))
	lost(rules.WayFailure, say.That("Changes are lost when a call fails"),
		say.That("Move the cursor only after an answer with no CHYBA in its head or its body."))
	lost(rules.WayUnfetched, say.That("Changes are lost in the queue"), say.That("Move the cursor only after E100 has delivered the result."))

	unread := func(way string, title, advice say.Phrase) { define(rules.ClientReads.As(way), title, advice) }
	resume := say.That("Read the changes that come with VAROVANI / PREKROCEN POCET, and resume from the last of them.")
	define(rules.ClientReads, say.That("The client's cursor does not move"),
		say.That("Store the cursor after each answer, and send it next time."))
	unread(rules.WayCut, say.That("The client does not get past a cut list"), resume)
	unread(rules.WayEqualTimes, say.That("The client does not get past a cut list"), resume)
	unread(rules.WayGaps, say.That("The client does not get past a gap in the ids"),
		say.That("Compare ids as numbers, and expect gaps between them."))
	unread(rules.WayKind, say.That("The client does not get past an unknown ZmenaTyp"), say.That("Log such a change, and read on."))
	unread(rules.WayXML, say.That("The client does not read valid XML that is written otherwise"),
		say.That("Use an XML parser, find elements by namespace and name, and compare UUIDs in either letter case."))
	unread(rules.WayEncoding, say.That("The client does not read a declared encoding"),
		say.That("Give the parser the bytes, with the charset of Content-Type."))
	unread(rules.WayStatus, say.That("The client does not read an answer with VAROVANI"),
		say.That("VAROVANI is no error. Read the data, and look through every VysledekDetail."))
	unread(rules.WayTime, say.That("The client does not read a time with another offset"),
		say.That("Keep each time as an instant, with its offset."))
	unread(rules.WayWait, say.That("The client does not wait for a queued result"),
		say.That("Ask E100 again after CekaciCas, for as long as it says PROBIHA ZPRACOVANI."))
	unread(rules.WayRefused, say.That("The client waits for a result that will never come"),
		say.That("Check the status of the acknowledgement, and stop asking when E100 says NENALEZENO."))
	unread(rules.WayPacked, say.That("The client does not unpack a queued result"),
		say.That("Read KomprimovanaData too: it is gzip, in base64 or as an MTOM attachment."))
}
