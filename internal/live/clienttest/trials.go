package clienttest

import (
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// trial is one built-in scenario, and one case of the report. It says which changes to add, and how to bend their delivery.
type trial struct {
	id    string
	title say.Phrase
	// rule is what a client breaks if it cannot get past the trial, and loss what it breaks if it loses a change in it.
	rule, loss rules.Rule
	// isOfFeed is set in every trial of a service that has a cursor.
	isOfFeed, needsQueue bool

	oddity oddity
	// needsCut says that the list has to be cut, and to say so. With isSilent it is cut, and says OK.
	needsCut, isSilent bool
	// hasNoNews says that the answer holds no new change. hasArrival makes one arrive just after it.
	hasNoNews, hasArrival bool
	// onlyLosses says that the cursor need not move: the trial is failed only by losing a change.
	onlyLosses bool

	// failure, if set, takes the place of the answer for this many calls. told words it.
	failure *scenario.Turn
	calls   int
	told    say.Phrase
	// dialect bends the answer in a way that the sources allow.
	dialect func(*reference.Call) []reference.Hook
	// isStatus marks an answer after which a command may well end with an error, although it has read the answer.
	isStatus bool
	// makesWait and failsFetch are about the calls to E100.
	makesWait, failsFetch bool
}

// isOnlyRead is true of a trial that asks nothing of the client but to read an answer.
func (t *trial) isOnlyRead() bool { return t.dialect != nil && !t.makesWait }

// isProvenByMove is true of a trial that a reader passes by going on from its answer, which a whole list shows only for a stored id.
func (t *trial) isProvenByMove() bool { return t.isOnlyRead() || t.oddity >= newKind }

// needsBatch reports whether a call can get the trial only together with new changes.
func (t *trial) needsBatch() bool { return t.failure == nil && (!t.onlyLosses || t.isSilent) }

// trials are those of one service, in the order of playing.
type trials []*trial

func (list trials) find(test func(*trial) bool) *trial {
	if at := slices.IndexFunc(list, test); at >= 0 {
		return list[at]
	}
	return nil
}

func (list trials) named(id string) *trial {
	return list.find(func(t *trial) bool { return t.id == id })
}

func (list trials) about(odd oddity) *trial {
	return list.find(func(t *trial) bool { return t.oddity == odd })
}

// The trials that the checker refers to.
const (
	cutTrial     = "cut-list"
	betweenTrial = "between-calls"
	emptyTrial   = "empty-list"
)

var (
	// control is new changes in a plain answer. It follows a trial that a reader did not get past, and is no case.
	control = &trial{isOfFeed: true}
	// eachFeed is never played. It is the case for what only shows between the readers of a client that has several.
	eachFeed = &trial{
		id: "each-feed", title: say.That("keeps a cursor of its own for each of its feeds"), isOfFeed: true,
		loss: rules.ClientLoss.As(rules.WayShared),
	}
)

// trialsFor lists a service's trials. A feed's cut lists come first, while the client's first cursor leaves room in the past. The changes
// that may stop a client for good come last. Failures alternate with answers, so that no client backs off for long.
func trialsFor(target scenario.Target) (list trials) {
	isFeed, failures := target.Feed() != nil, failuresOf(target)
	answers := dialectTrials(isFeed)
	if target.System == catalog.ISZR {
		answers = append(answers, queueTrials()...)
	}
	if isFeed {
		list, answers = cutTrials(), append(answers, lateTrials(target)...)
	} else if target.EmptyRow() != nil {
		list = trials{noNewsTrial()}
	}
	for _, answer := range answers {
		if list = append(list, answer); len(failures) > 0 {
			list, failures = append(list, failures[0]), failures[1:]
		}
	}
	for _, t := range list {
		t.isOfFeed = isFeed
	}
	return list
}

func ofFeed(id string, title say.Phrase, way string, t trial) *trial {
	t.id, t.title, t.rule, t.loss = id, title, rules.ClientReads.As(way), rules.ClientLoss.As(way)
	return &t
}

func cutTrials() trials {
	return trials{
		ofFeed(cutTrial, say.That("resumes from the last change of a list that is cut"), rules.WayCut, trial{needsCut: true}),
		ofFeed("equal-times", say.That("loses none of several changes with the same time"), rules.WayEqualTimes,
			trial{needsCut: true, oddity: equalTimes}),
	}
}

func noNewsTrial() *trial {
	t := ofFeed(emptyTrial, say.That("takes an empty list as no news, and no more"), rules.WayBetween,
		trial{hasNoNews: true, hasArrival: true, onlyLosses: true, isStatus: true})
	t.rule = rules.ClientReads.As(rules.WayStatus)
	return t
}

func lateTrials(target scenario.Target) trials {
	silent := ofFeed("silent-cut", say.That("resumes from the last change of a list that was cut without a word"), rules.WaySilentCut,
		trial{isSilent: true, onlyLosses: true})
	// No source says that an endpoint may cut a list in silence, or that it may not.
	silent.loss = silent.loss.At(reports.Should)
	list := trials{
		silent,
		ofFeed("whole-list", say.That("goes on rightly after a whole list"), rules.WayStuck, trial{onlyLosses: true}),
		ofFeed(betweenTrial, say.That("reads a change that arrives just after an answer"), rules.WayBetween,
			trial{hasArrival: true, onlyLosses: true}),
		noNewsTrial(),
	}
	gaps := ofFeed("gaps", say.That("reads on past gaps in the ids, and ids with more digits"), rules.WayGaps, trial{oddity: moreDigits})
	if target.Code != "E339" {
		return append(list, gaps)
	}
	large := ofFeed("large-ids", say.That("reads ids that need more than 32 bits"), rules.WayLargeID, trial{oddity: largeIDs})
	large.rule = large.rule.At(reports.Should).From("E339 §8.2; " + rules.Reconstructed)
	large.loss = large.rule
	unknown := ofFeed("new-kind", say.That("reads on past a ZmenaTyp that it does not know"), rules.WayKind, trial{oddity: newKind})
	return append(list, unknown, gaps, large)
}

func failuresOf(target scenario.Target) (list trials) {
	const text = "Zkušební chyba. Opakujte volání později."
	add := func(id string, title, told say.Phrase, calls int, turn scenario.Turn) {
		turn.Provenance = "scripted: by test-client"
		list = append(list, &trial{
			id: id, title: title, rule: rules.ClientPace, loss: rules.ClientLoss.As(rules.WayFailure), failure: &turn, calls: calls, told: told,
		})
	}
	// Some clients skip ahead only once their retries are used up.
	const lasting = 3
	add("outage", say.That("recovers from an outage"), say.Raw("HTTP 503"), lasting, scenario.HTTPError(http.StatusServiceUnavailable))
	add("fault", say.That("recovers from a Fault"), say.Raw("Fault"), 1, scenario.Turn{Fault: &reference.Fault{Code: "Server", Text: text}})
	if answer := target.FailingInBody(text); answer != nil {
		if target.Code == "E105" {
			// Only the newer descriptions demand CHYBA in the head too.
			answer.Head = reference.Status{Code: reference.OK}
		}
		add("error-in-body", say.That("recovers from CHYBA in the body"), say.That("CHYBA in the body"), 1, scenario.Turn{Answer: answer})
	}
	if answer, err := target.Saying(reference.Error, "NENI K DISPOZICI", text); err == nil && answer.Body == nil {
		add("error-in-head", say.That("recovers from CHYBA in the head"), say.That("CHYBA in the head"), 1, scenario.Turn{Answer: answer})
	}
	add("dropped-connection", say.That("recovers from a dropped connection"), say.That("a dropped connection"), 1, scenario.Dropped())
	return list
}

// inDialect plays a dialect of the reference endpoint, under its name.
func inDialect(name string, title say.Phrase, way string) *trial {
	rule := rules.ClientReads.As(way)
	return &trial{id: name, title: title, rule: rule, loss: rule, dialect: func(*reference.Call) []reference.Hook { return hooksOf(name) }}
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

func dialectTrials(isFeed bool) trials {
	prefixes := inDialect("other-prefixes", say.That("reads other prefixes, comments and CDATA"), rules.WayXML)
	prefixes.dialect = func(*reference.Call) []reference.Hook {
		return append(hooksOf(prefixes.id), styled(func(style *xmltree.Style) { style.BareNumbers = true }))
	}
	numbers := inDialect("number-in-cdata", say.That("reads a number in CDATA"), rules.WayCDATA)
	numbers.rule, numbers.loss = numbers.rule.At(reports.Should), numbers.loss.At(reports.Should)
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
	list := trials{
		inDialect("default-namespaces", say.That("reads default namespaces, on one line"), rules.WayXML),
		prefixes,
		inDialect("soap-header", say.That("passes over an optional entry in the SOAP Header"), rules.WayXML),
		inDialect("word-list", say.That("takes its AgendaZadostId back in upper case, and a list written as words"), rules.WayXML),
		marked,
		inDialect("utf-16", say.That("reads UTF-16"), rules.WayEncoding),
		inDialect("windows-1250", say.That("reads windows-1250"), rules.WayEncoding),
		inDialect("stale-declaration", say.That("believes the charset of Content-Type over the XML declaration"), rules.WayEncoding),
		partial,
		inDialect("utc", say.That("reads times in UTC"), rules.WayTime),
		inDialect("far-offset", say.That("reads times with a foreign offset"), rules.WayTime),
	}
	if isFeed {
		return append(list, details, numbers)
	}
	return list
}

func queueTrials() trials {
	waiting := inDialect("empty-carriers", say.That("waits for a queued result, and then fetches it"), rules.WayWait)
	waiting.id, waiting.makesWait = "queue-wait", true
	list := trials{
		waiting,
		{id: "queue-outage", title: say.That("recovers from an outage of E100"), rule: waiting.rule, loss: waiting.loss, failsFetch: true},
		inDialect("compressed-results", say.That("unpacks a queued result in gzip and base64"), rules.WayPacked),
		inDialect("mtom", say.That("unpacks a queued result that is an MTOM attachment"), rules.WayPacked),
		inDialect("mtom-xop", say.That("unpacks a queued result behind xop:Include"), rules.WayPacked),
	}
	for _, t := range list {
		t.needsQueue = true
	}
	return list
}
