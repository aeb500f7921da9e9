package clienttest

import (
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// scenario is a draw, with what it demands of the client. Each fixed one is a case of the report.
type scenario struct {
	draw
	id    string
	title say.Phrase
	// rule is what a client breaks if it cannot get past the scenario, and loss what it breaks if it loses a change in it.
	rule, loss rules.Rule
	// isOfFeed is set in every scenario of a service that has a cursor.
	isOfFeed bool
	// onlyLosses says that the cursor need not move: the scenario is failed only by losing a change.
	onlyLosses bool
	// isStatus marks an answer after which a command may well end with an error, although it has read the answer.
	isStatus bool
	// needsPast marks the part of the busy period that is meant to span many days.
	needsPast bool
}

// draw is what the register does at one call: which changes it adds, and how it delivers them.
type draw struct {
	shape shape
	// needsCut says that the list has to be cut, and to say so. With isSilent it is cut, and says OK.
	needsCut, isSilent bool
	// hasNoNews says that the answer holds no new change. hasArrival makes one arrive just after it.
	hasNoNews, hasArrival bool

	// failure, if set, takes the place of the answer for this many calls. told words it. With breaksOff, half of the answer is sent.
	failure   *prepared.Turn
	calls     int
	told      say.Phrase
	breaksOff bool
	// dialect writes the answer in another way that the sources allow.
	dialect func(*reference.Call) []reference.Hook
	// These are about the calls to E100.
	needsQueue, makesWait, failsFetch bool
}

func (t *scenario) isBusy() bool { return t.id == busyPeriod }

// isOnlyRead is true of a scenario that asks nothing of the client but to read an answer.
func (t *scenario) isOnlyRead() bool { return t.dialect != nil && !t.makesWait }

// isProvenByMove is true of a scenario that a reader passes by going on from its answer, which a whole list shows only for a stored id.
func (t *scenario) isProvenByMove() bool { return t.isOnlyRead() || t.shape.feature >= newKind }

// needsBatch reports whether a call can get the scenario only together with new changes.
func (t *scenario) needsBatch() bool { return t != nil && t.shape.listed > 0 }

// scenarios are those of one service, in the order of playing.
type scenarios []*scenario

func (list scenarios) find(test func(*scenario) bool) *scenario {
	if at := slices.IndexFunc(list, test); at >= 0 {
		return list[at]
	}
	return nil
}

func (list scenarios) named(id string) *scenario {
	return list.find(func(t *scenario) bool { return t.id == id })
}

func (list scenarios) about(f feature) *scenario {
	return list.find(func(t *scenario) bool { return t.shape.feature == f })
}

// The scenarios that the checker refers to.
const (
	cutScenario     = "cut-list"
	betweenScenario = "between-calls"
	emptyScenario   = "empty-list"
)

var (
	// plain is new changes in a plain answer. It follows a scenario that a reader did not get past, and is no case.
	plain = &scenario{isOfFeed: true, draw: draw{shape: fixedShape(ordinary)}}
	// eachFeed is never played. It is the case for what only shows between the readers of a client that has several.
	eachFeed = &scenario{
		id: "each-feed", title: say.That("keeps a cursor of its own for each of its feeds"), isOfFeed: true,
		loss: rules.ClientLoss.As(rules.WayShared),
	}
)

// scenariosFor lists a service's scenarios. A feed's cut lists come first, while the client's first cursor leaves room in the past. The
// changes that may stop a client for good come last. Failures alternate with answers, so that no client backs off for long.
func scenariosFor(target prepared.Target, seed uint64) (list scenarios) {
	isFeed, failures := target.Feed() != nil, failuresOf(target)
	answers := dialectScenarios(isFeed)
	if target.System == catalog.ISZR {
		answers = append(answers, queueScenarios()...)
	}
	if isFeed {
		past, present := drawBusyPeriod(seed, failures)
		cut := withBatch(cutScenario, say.That("resumes from the last change of a list that is cut"), rules.WayCut, ordinary)
		equal := withBatch("equal-times", say.That("loses none of several changes with the same time"), rules.WayEqualTimes, equalTimes)
		cut.needsCut, equal.needsCut = true, true
		list, answers = scenarios{cut, equal}, slices.Concat(answers, past, lateScenarios(target, present))
	} else if target.EmptyRow() != nil {
		list = scenarios{noNewsScenario()}
	}
	for _, answer := range answers {
		list = append(list, answer)
		if len(failures) > 0 {
			list, failures = append(list, failures[0]), failures[1:]
		}
	}
	for _, t := range list {
		t.isOfFeed = isFeed
	}
	return list
}

func ofFeed(id string, title say.Phrase, symptom string, t scenario) *scenario {
	t.id, t.title, t.rule, t.loss = id, title, rules.ClientReads.As(symptom), rules.ClientLoss.As(symptom)
	return &t
}

func withBatch(id string, title say.Phrase, symptom string, f feature) *scenario {
	return ofFeed(id, title, symptom, scenario{draw: draw{shape: fixedShape(f)}})
}

// onlyWarning is for what a client only should get through.
func (t *scenario) onlyWarning() *scenario {
	t.rule, t.loss = t.rule.At(reports.Should), t.loss.At(reports.Should)
	return t
}

func noNewsScenario() *scenario {
	t := ofFeed(emptyScenario, say.That("takes an empty list as no news, and no more"), rules.WayBetween,
		scenario{draw: draw{hasNoNews: true, hasArrival: true}, onlyLosses: true, isStatus: true})
	t.rule = rules.ClientReads.As(rules.WayStatus)
	return t
}

func lateScenarios(target prepared.Target, busy scenarios) scenarios {
	// No source says that an endpoint may cut a list in silence, or that it may not.
	silent := withBatch("silent-cut", say.That("resumes from the last change of a list that was cut without a word"), rules.WaySilentCut,
		ordinary).onlyWarning()
	silent.isSilent, silent.onlyLosses = true, true
	list := scenarios{
		silent,
		ofFeed("whole-list", say.That("goes on rightly after a whole list"), rules.WayStuck, scenario{onlyLosses: true}),
		ofFeed(betweenScenario, say.That("reads a change that arrives just after an answer"), rules.WayBetween,
			scenario{draw: draw{hasArrival: true}, onlyLosses: true}),
		noNewsScenario(),
	}
	gaps := withBatch("gaps", say.That("reads on past gaps in the ids, and ids with more digits"), rules.WayGaps, moreDigits)
	if target.Code != "E339" {
		return slices.Concat(list, scenarios{gaps}, busy)
	}
	// A client may stop at these ids for good and only be warned, so nothing comes after them.
	large := withBatch("large-ids", say.That("reads ids that need more than 32 bits"), rules.WayLargeID, largeIDs)
	large.rule = large.rule.At(reports.Should).From("E339 §8.2; " + rules.Reconstructed)
	large.loss = large.rule
	unknown := withBatch("new-kind", say.That("reads on past a ZmenaTyp that it does not know"), rules.WayKind, newKind)
	return slices.Concat(list, scenarios{unknown, gaps}, busy, scenarios{large})
}

func failuresOf(target prepared.Target) (list scenarios) {
	const text = "Zkušební chyba. Opakujte volání později."
	add := func(id string, title, told say.Phrase, calls int, turn prepared.Turn) {
		turn.Provenance = "scripted: by test-client"
		list = append(list, &scenario{
			id: id, title: title, rule: rules.ClientPace, loss: rules.ClientLoss.As(rules.WayFailure),
			draw: draw{failure: &turn, calls: calls, told: told},
		})
	}
	// Some clients skip ahead only once their retries are used up.
	const lasting = 3
	add("outage", say.That("recovers from an outage"), say.Raw("HTTP 503"), lasting, prepared.HTTPError(http.StatusServiceUnavailable))
	add("fault", say.That("recovers from a Fault"), say.Raw("Fault"), 1, prepared.Turn{Fault: &reference.Fault{Code: "Server", Text: text}})
	if answer := target.FailingInBody(text); answer != nil {
		if target.Code == "E105" {
			// Only the newer descriptions demand CHYBA in the head too.
			answer.Head = reference.Status{Code: reference.OK}
		}
		add("error-in-body", say.That("recovers from CHYBA in the body"), say.That("CHYBA in the body"), 1, prepared.Turn{Answer: answer})
	}
	if answer, err := target.Saying(reference.Error, "NENI K DISPOZICI", text); err == nil && answer.Body == nil {
		add("error-in-head", say.That("recovers from CHYBA in the head"), say.That("CHYBA in the head"), 1, prepared.Turn{Answer: answer})
	}
	add("dropped-connection", say.That("recovers from a dropped connection"), say.That("a dropped connection"), 1, prepared.Dropped())
	return list
}

// inDialect plays a dialect of the reference endpoint, under its name.
func inDialect(name string, title say.Phrase, symptom string) *scenario {
	t := withBatch(name, title, symptom, ordinary)
	t.loss, t.dialect = t.rule, func(*reference.Call) []reference.Hook { return hooksOf(name) }
	return t
}

func hooksOf(dialect string) []reference.Hook {
	hooks, err := variants.Hooks(nil, []string{dialect})
	if err != nil {
		panic(err)
	}
	return hooks
}

func styled(change func(*xmltree.Style)) reference.Hook {
	return reference.Hook{Stage: reference.Enveloped, Apply: func(c *reference.Call) { change(&c.Style) }}
}

func dialectScenarios(isFeed bool) scenarios {
	prefixes := inDialect("other-prefixes", say.That("reads other prefixes, comments and CDATA"), rules.WayXML)
	prefixes.dialect = func(*reference.Call) []reference.Hook {
		return append(hooksOf(prefixes.id), styled(func(style *xmltree.Style) { style.BareNumbers = true }))
	}
	numbers := inDialect("number-in-cdata", say.That("reads a number in CDATA"), rules.WayCDATA).onlyWarning()
	numbers.dialect = func(*reference.Call) []reference.Hook {
		return []reference.Hook{styled(func(style *xmltree.Style) { style.CDATA = true })}
	}
	marked := inDialect("bom-gzip", say.That("reads a byte-order mark, and gzip if it asks for that"), rules.WayEncoding)
	marked.dialect = func(c *reference.Call) []reference.Hook {
		if strings.Contains(c.Wire.Header.Get("Accept-Encoding"), "gzip") {
			return hooksOf("bom-gzip")
		}
		return hooksOf("bom")
	}
	partial := inDialect("partial-permission", say.That("reads the data that comes with VAROVANI in the head"), rules.WayStatus)
	details := inDialect("several-details", say.That("reads a status with several details"), rules.WayStatus)
	// Only a cut list has both data and a detail.
	partial.isStatus, details.needsCut = true, true
	list := scenarios{
		inDialect("default-namespaces", say.That("reads default namespaces, on one line"), rules.WayXML),
		prefixes,
		inDialect("soap-header", say.That("passes over an optional entry in the SOAP Header"), rules.WayXML),
		inDialect("word-list", say.That("takes its AgendaZadostId back in upper case, and a list written as words"), rules.WayXML),
		marked,
		// The register has not been seen to send these three.
		inDialect("utf-16", say.That("reads UTF-16"), rules.WayEncoding).onlyWarning(),
		inDialect("windows-1250", say.That("reads windows-1250"), rules.WayEncoding).onlyWarning(),
		inDialect("stale-declaration", say.That("believes the charset of Content-Type over the XML declaration"), rules.WayEncoding).
			onlyWarning(),
		partial,
		inDialect("utc", say.That("reads times in UTC"), rules.WayTime),
		inDialect("far-offset", say.That("reads times with a foreign offset"), rules.WayTime),
	}
	if isFeed {
		return append(list, details, numbers)
	}
	return list
}

func queueScenarios() scenarios {
	waiting := inDialect("empty-carriers", say.That("waits for a queued result, and then fetches it"), rules.WayWait)
	waiting.id, waiting.makesWait = "queue-wait", true
	outage := withBatch("queue-outage", say.That("recovers from an outage of E100"), rules.WayWait, ordinary)
	outage.loss, outage.failsFetch = outage.rule, true
	list := scenarios{
		waiting,
		outage,
		inDialect("compressed-results", say.That("unpacks a queued result in gzip and base64"), rules.WayPacked),
		inDialect("mtom", say.That("unpacks a queued result that is an MTOM attachment"), rules.WayPacked),
		inDialect("mtom-xop", say.That("unpacks a queued result behind xop:Include"), rules.WayPacked),
	}
	for _, t := range list {
		t.needsQueue = true
	}
	return list
}
