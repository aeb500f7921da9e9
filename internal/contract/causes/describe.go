package causes

import (
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// words are what a cause says. It gives advice only where that follows from what was seen.
type words struct{ title, seen, advice say.Phrase }

// conditions are the causes that owe nothing to what a request asks for.
var conditions = map[string]words{
	parallel: {title: say.That("Answers go wrong when requests come at the same time"),
		advice: say.That("Keep nothing of a request in a field or an object that other requests share.")},
	reusedID: {title: say.That("A request with a used AgendaZadostId gets the answer to the earlier one"),
		advice: say.That("Answer the request that came, or refuse it with DUPLICITNI ZADOST.")},
	rules.Varies: {say.That("Identical requests get different answers"),
		say.That("The same request was sent again at once, and did not get the wrong answer again."),
		say.That("The fault is not in these requests. Compare the data and the version on all nodes, and look for a cache or a kept value.")},
	rules.Stopped: {say.That("The service stopped serving requests during the run"),
		say.That("It then refused the plain request too, which it had served before."),
		say.That("The fault is not in these requests. Look in the server's log for what ran out or crashed, such as a pool of connections.")},
	rules.Overwritten: {say.That("Records seem to overwrite each other"),
		say.That("Each missing record agrees in some fields with a record that is there, and no two of those agree in them."),
		say.That("Look for a map, a set or a GROUP BY whose key leaves out a part of the record.")},
}

func (g *group) describe(example *clue, run *evidence) words {
	switch first := g.clues[0]; {
	case !conditions[g.id].title.IsZero():
		return conditions[g.id]
	case first.isAcceptance():
		return describeAcceptance(g.showing())
	case first.isRefusal():
		return g.describeRefusal(example, run)
	// A way with a slash is the name of a case, which has made an assertion of its own.
	case example.isDisagreement() && first.isWrongList() && !strings.Contains(example.way, "/"):
		return g.describeDisagreement(run)
	case example.is(rules.ExpectedRow) && !isOddSubcode(first):
		w := words{title: say.That("The answer is %s", example.way), advice: say.That("Answer %s, as the status table says.", example.Expected)}
		if rows := distinct(g.clues, func(c *clue) string { return c.Subject }); len(rows) > 1 {
			w.seen = say.That("It affects these rows of the table: %s.", someOf(rows))
		}
		if example.RequestXPath != "" {
			w.title = say.That("The request is processed")
		} else if example.isWrongList() {
			w.title = say.That("The answer is %s", example.Got)
			w.advice = say.That("Either the wrong records are found, or the status does not follow them.")
		}
		return w
	case example.is(rules.Filtered):
		names := distinct(g.showing(), func(c *clue) string { return map[bool]string{true: c.Subject}[c.is(rules.Filtered)] })
		return words{title: g.naming(say.That("The answer lists records that do not meet %s", say.AllOf(names...)), run),
			advice: say.That("Either the parameter is not applied as it should be, or the record is written with another value than it has.")}
	}
	lead := smallest(g.clues)
	if lead.isWrongList() {
		lead = example
	}
	w := wordsFor(lead)
	if subjects := distinct(g.clues, func(c *clue) string { return c.Subject }); len(subjects) > 1 && example.is(rules.SchemaValid) {
		w.seen = say.That("It affects %s.", someOf(subjects))
	} else if len(subjects) == 1 && example.is(rules.SchemaValid) {
		w.seen = say.That("It is in %s.", someOf(distinct(g.showing(), func(c *clue) string { return path.Base(path.Dir(PathOf(c.Finding))) })))
	}
	return w
}

// crash matches the refusals that blame the server itself.
var crash = lazy.Pattern(`Server|OBECNA|APLIKACNI CHYBA`)

func (g *group) describeRefusal(example *clue, run *evidence) words {
	got := say.Raw(example.refusal())
	w := words{title: say.That("A valid request gets %s", got), advice: say.That("Serve the request of the example.")}
	switch {
	case example.is(rules.Answered.As(rules.WayBringsDown)):
		w.title = say.That("A request brings the service down")
		w.advice = say.That("Find the crash in the server's log. Until it is mended, any caller can stop the service for all others.")
	case example.is(rules.Answered.As(rules.WayBlocked)):
		w.title = say.That("A request gets %s every time, while others are served", got)
		w.advice = say.That("Let the service answer it. A firewall's rule may stop the request, or it may crash the service behind the gateway.")
	case example.is(rules.Answered):
		w.title = say.That("A request gets no answer at all")
		w.advice = say.That("Answer it, with a Fault if need be. The server's log may show a crash or a wait.")
	case example.in.Kind == "example":
		return words{say.That("The documented request gets %s", got),
			say.That("The other cases vary this request, so they say little until it is served."),
			say.That("Check identity and test_data in the configuration. If they are right, the endpoint has to serve the request.")}
	case example.Source == rules.Reconstructed:
		w.advice = say.That("Our schema may be the one at fault. Compare with the official XSD, and give that with --schemas.")
	}
	w.title = g.naming(w.title, run)
	isCrash := example.is(rules.Answered) || crash().MatchString(example.refusal())
	if longest := run.longestList(example.in.Service); isCrash && longest >= manyRecords && example.change == nil {
		w.seen = say.That("The longest list that was served has %d records.", longest)
	}
	return w
}

func (g *group) describeDisagreement(run *evidence) words {
	lacking, _ := split(g.showing(), func(c *clue) bool { return c.Shape != "" })
	if lacking == nil {
		return words{title: g.naming(say.That("One question gets two different answers"), run), advice: say.That("Compare the two answers.")}
	}
	title := say.That("Two answers disagree on which records there are")
	// The shapes are listed from the most telling on.
	for shape := range strings.FieldsSeq(lacking[0].Shape) {
		isShared := every(lacking, func(c *clue) bool { return slices.Contains(strings.Fields(c.Shape), shape) })
		if !isShared || shape == rules.ShapeLone && run.servesListOfOne(lacking[0].in.Service) {
			continue
		}
		title = map[string]say.Phrase{
			rules.ShapeLone: say.That("A list of one record comes back empty"), rules.ShapeAll: say.That("No record is found, although some match"),
			rules.ShapeFirst: say.That("The first record is missing"), rules.ShapeLast: say.That("The last record is missing"),
		}[shape].Or(say.That("No %s is listed, although some match", strings.TrimPrefix(shape, rules.ShapeKind)))
		break
	}
	return words{title: g.naming(title, run), advice: say.That("Either one answer lacks something or the other has too much. " +
		"The query may be wrong, or a record may be written with another value than the one that it is found by.")}
}

// naming adds to a title what sets the failing requests apart, if a control has shown that this matters.
func (g *group) naming(title say.Phrase, run *evidence) say.Phrase {
	clues := g.showing()
	if every(clues, func(c *clue) bool { return c.change != nil }) {
		if changes := distinct(clues, func(c *clue) string { return c.request.Sent }); len(changes) > 1 {
			return say.That("%s: %s", title, say.That("%s, or the like", say.Raw(smallest(clues).request.Sent)))
		}
		return say.That("%s: %s", title, say.Raw(clues[0].request.Sent))
	}
	if trait := run.decidingTrait(clues); trait != "" && trait != "async" {
		// The request's own words say "today" beside a date.
		sent := strings.Split(clues[0].request.Sent, ", ")
		sent = slices.DeleteFunc(sent, func(part string) bool { return !strings.HasPrefix(part, trait) })
		return say.That("%s: %s", title, model.Traits[trait].Or(say.Raw(append(sent, trait)[0])))
	}
	return title
}

// distinct lists the texts that the clues have, each once.
func distinct(clues []*clue, textOf func(*clue) string) (texts []string) {
	for _, g := range groupBy(clues, textOf) {
		if g.id != "" {
			texts = append(texts, g.id)
		}
	}
	return texts
}

func someOf(names []string) say.Phrase {
	const most = 6
	if len(names) <= most {
		return say.Raw(strings.Join(names, ", "))
	}
	return say.That("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
