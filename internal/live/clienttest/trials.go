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
	"github.com/egoncheck/egoncheck/reports"
)

// trial is one built-in scenario, and one case of the report.
type trial struct {
	id    string
	title say.Phrase
	// rule is what a client breaks if it cannot get past the trial, and loss what it breaks if it loses a change in it.
	rule, loss            rules.Rule
	needsFeed, needsQueue bool

	shape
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

// shape is what the feed holds in a trial.
type shape struct {
	isCut, isSilent, isEmpty bool
	// hasArrival makes a change arrive just after the answer.
	hasArrival, hasGaps, hasEqualTimes bool
	// needsDetail says that the answer has to have a status with a detail, which a cut list has.
	needsDetail bool
	// kind is an unusual ZmenaTyp.
	kind string
}

// The trials that others depend on.
const (
	cutTrial        = "cut-list"
	plainTrial      = "whole-list"
	equalTimesTrial = "equal-times"
)

// trialsFor lists a service's trials in the order of playing. Failures alternate with answers, so that no client backs off for long.
func trialsFor(target scenario.Target, hasFeed bool) (trials []trial) {
	failures := failuresOf(target)
	for i, answer := range slices.Concat(feedTrials(target), dialectTrials(), queueTrials()) {
		isPossible := hasFeed || !answer.needsFeed && (!answer.isEmpty || target.EmptyRow() != nil)
		if !isPossible || answer.needsQueue && target.System != catalog.ISZR {
			continue
		}
		trials = append(trials, answer)
		// The first three show how the client resumes.
		if i >= 2 && len(failures) > 0 {
			trials, failures = append(trials, failures[0]), failures[1:]
		}
	}
	return trials
}

func feedTrials(target scenario.Target) []trial {
	ofFeed := func(id string, title say.Phrase, way string, s shape) trial {
		return trial{id: id, title: title, rule: rules.ClientReads.As(way), loss: rules.ClientLoss.As(way), needsFeed: true, shape: s}
	}
	silent := ofFeed("silent-cut", say.That("resumes from the last change of a list that was cut without a word"), rules.WaySilentCut,
		shape{isCut: true, isSilent: true})
	// No source says that an endpoint may cut a list in silence, or that it may not.
	silent.loss = silent.loss.At(reports.Should)
	empty := ofFeed("empty-list", say.That("takes an empty list as no news, and no more"), rules.WayBetween,
		shape{isEmpty: true, hasArrival: true})
	empty.needsFeed, empty.isStatus, empty.rule = false, true, rules.ClientReads.As(rules.WayStatus)
	trials := []trial{
		// The cut comes first, while the client's first cursor leaves room for a backlog.
		ofFeed(cutTrial, say.That("resumes from the last change of a list that is cut"), rules.WayCut, shape{isCut: true}),
		ofFeed(plainTrial, say.That("moves its cursor past the changes that it was given"), rules.WayStuck, shape{}),
		ofFeed(equalTimesTrial, say.That("loses none of several changes with the same time"), rules.WayEqualTimes,
			shape{isCut: true, hasEqualTimes: true}),
		ofFeed("between-calls", say.That("reads a change that arrives just after an answer"), rules.WayBetween, shape{hasArrival: true}),
		ofFeed("gaps", say.That("reads on past gaps in the ids, and ids with more digits"), rules.WayGaps, shape{hasGaps: true}),
		empty, silent,
	}
	if target.Code == "E339" {
		trials = append(trials,
			ofFeed("new-kind", say.That("reads on past a ZmenaTyp that it does not know"), rules.WayKind, shape{kind: "ZMENA"}))
	}
	return trials
}

func failuresOf(target scenario.Target) (trials []trial) {
	const text = "Zkušební chyba. Opakujte volání později."
	add := func(id string, title, told say.Phrase, calls int, turn scenario.Turn) {
		turn.Provenance = "scripted: by test-client"
		trials = append(trials, trial{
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
	return trials
}

// inDialect plays a dialect of the reference endpoint, under its name.
func inDialect(name string, title say.Phrase, way string) trial {
	rule := rules.ClientReads.As(way)
	return trial{id: name, title: title, rule: rule, loss: rule, dialect: func(*reference.Call) []reference.Hook { return hooksOf(name) }}
}

func hooksOf(dialect string) []reference.Hook {
	hooks, err := variants.Hooks(nil, []string{dialect})
	if err != nil {
		panic(err)
	}
	return hooks
}

func dialectTrials() []trial {
	marked := inDialect("bom-gzip", say.That("reads a byte-order mark, and gzip if it asks for that"), rules.WayEncoding)
	marked.dialect = func(c *reference.Call) []reference.Hook {
		if strings.Contains(c.Wire.Header.Get("Accept-Encoding"), "gzip") {
			return hooksOf("bom-gzip")
		}
		return hooksOf("bom")
	}
	partial := inDialect("partial-permission", say.That("reads the data that comes with VAROVANI in the head"), rules.WayStatus)
	details := inDialect("several-details", say.That("reads a status with several details"), rules.WayStatus)
	partial.isStatus, details.needsFeed, details.needsDetail = true, true, true
	return []trial{
		inDialect("default-namespaces", say.That("reads default namespaces, on one line"), rules.WayXML),
		inDialect("other-prefixes", say.That("reads other prefixes, comments and CDATA"), rules.WayXML),
		inDialect("soap-header", say.That("passes over an optional entry in the SOAP Header"), rules.WayXML),
		inDialect("word-list", say.That("takes its AgendaZadostId back in upper case, and a list written as words"), rules.WayXML),
		marked,
		inDialect("utf-16", say.That("reads UTF-16"), rules.WayEncoding),
		inDialect("windows-1250", say.That("reads windows-1250"), rules.WayEncoding),
		inDialect("stale-declaration", say.That("believes the charset of Content-Type over the XML declaration"), rules.WayEncoding),
		partial, details,
		inDialect("utc", say.That("reads times in UTC"), rules.WayTime),
		inDialect("far-offset", say.That("reads times with a foreign offset"), rules.WayTime),
	}
}

func queueTrials() []trial {
	waiting := inDialect("empty-carriers", say.That("waits for a queued result, and then fetches it"), rules.WayWait)
	waiting.id, waiting.makesWait = "queue-wait", true
	trials := []trial{
		waiting,
		{id: "queue-outage", title: say.That("recovers from an outage of E100"), rule: waiting.rule, loss: waiting.loss, failsFetch: true},
		inDialect("compressed-results", say.That("unpacks a queued result in gzip and base64"), rules.WayPacked),
		inDialect("mtom", say.That("unpacks a queued result that is an MTOM attachment"), rules.WayPacked),
		inDialect("mtom-xop", say.That("unpacks a queued result behind xop:Include"), rules.WayPacked),
	}
	for i := range trials {
		trials[i].needsQueue = true
	}
	return trials
}

// isOnlyRead is true of a trial that asks nothing of the client but to read an answer.
func (t *trial) isOnlyRead() bool { return t.dialect != nil && !t.makesWait }
