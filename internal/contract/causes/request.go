package causes

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// dependsOnRequest reports whether the answer is a valid message, and only wrong for what was asked.
func (c *clue) dependsOnRequest() bool {
	return c.is(rules.Served, rules.ExpectedRow, rules.Filtered, rules.Relation, rules.SameRecord,
		rules.Answered, rules.Probe, rules.PackCheck)
}

// byRequest groups wrong answers by what their requests have in common.
func byRequest(clues []*clue, report *reports.Report) []*group {
	settled, clues := split(clues, func(c *clue) bool { return c.is(rules.Probe, rules.PackCheck, rules.SameRecord) || c.explainsItself() })
	filters, clues := split(clues, func(c *clue) bool { return c.is(rules.Filtered) })
	refusals, clues := splitRefusals(clues)
	rows, data := splitRows(clues, filters)

	suspects := newSuspects(report)
	groups := slices.Concat(byPlace(settled), byRow(rows, report), byFilter(filters, suspects))
	for _, manner := range groupBy(refusals, func(c *clue) string { return c.way }) {
		plain, others := splitPlain(manner.clues)
		if plain != nil {
			groups = append(groups, asPlainRefusal(plain))
		}
		for _, found := range byTopic(suspects.locate(others)) {
			groups = append(groups, found.asRefusal())
		}
	}
	for _, found := range byTopic(suspects.locate(data)) {
		if at := slices.IndexFunc(groups, found.followsFrom); at >= 0 {
			groups[at].effects = append(groups[at].effects, found.clues...)
		} else {
			groups = append(groups, found.asWrongData())
		}
	}
	return groups
}

// splitPlain sets apart all refusals of a service that refuses its documented example, since every other request is made from that.
func splitPlain(refusals []*clue) (plain, others []*clue) {
	examples, _ := split(refusals, func(c *clue) bool { return c.in.Kind == "example" && c.is(rules.Served, rules.Answered) })
	services := servicesOf(examples)
	return split(refusals, func(c *clue) bool { return slices.Contains(services, c.in.Service) })
}

func asPlainRefusal(clues []*clue) *group {
	g := &group{id: plainRefusal}
	g.clues, g.effects = split(clues, func(c *clue) bool { return c.in.Kind == "example" })
	g.title = say.That("The documented request gets %s", g.clues[0].refusal())
	g.seen = say.That("The other cases vary this request, so they say little until it is served.")
	g.advice = say.That("Check identity and test_data in the configuration. If they are right, the endpoint has to serve the request.")
	return g
}

func (c *clue) refusal() say.Phrase {
	if c.is(rules.Answered.As(rules.WayBlocked)) {
		return say.Raw(c.Manner)
	} else if c.is(rules.Answered) {
		return say.That("no answer at all")
	}
	return say.Raw(c.way)
}

// splitRefusals sets apart the valid requests that were refused. A request that should have got a row of the table, and got that same
// refusal, goes with them.
func splitRefusals(clues []*clue) (refusals, others []*clue) {
	manners := map[string]bool{}
	for _, c := range clues {
		manners[c.in.Service+c.way] = manners[c.in.Service+c.way] || c.is(rules.Served, rules.Answered)
	}
	return split(clues, func(c *clue) bool { return manners[c.in.Service+c.way] && !c.is(rules.Relation) })
}

// splitRows separates wrong statuses from wrong data. A list that should have been empty or cut counts as wrong data if the service has
// wrong data in other cases too, since one faulty filter then explains both.
func splitRows(clues, filters []*clue) (rows, data []*clue) {
	wrongData, _ := split(clues, func(c *clue) bool { return c.is(rules.Relation) })
	services := servicesOf(slices.Concat(wrongData, filters))
	return split(clues, func(c *clue) bool {
		isAboutList := strings.HasPrefix(c.Expected, catalog.Warning) && !strings.HasPrefix(c.way, catalog.Error)
		return c.is(rules.ExpectedRow) && (!isAboutList || !slices.Contains(services, c.in.Service))
	})
}

func byRow(clues []*clue, report *reports.Report) []*group {
	groups := groupBy(clues, func(c *clue) string {
		if c.Subject == wrongService {
			return "row/" + c.Subject
		}
		if c.Queued && !slices.ContainsFunc(clues, c.isDirectTwin) {
			return "row/queued"
		}
		return c.in.Service + "/row/" + c.Expected
	})
	for _, g := range groups {
		example := smallest(g.clues)
		situation := say.That("the request of %s is sent", example.in.ID)
		for _, service := range report.Services {
			isRow := func(row reports.Row) bool { return service.Code == example.in.Service && row.ID == example.Subject }
			if at := slices.IndexFunc(service.Rows, isRow); at >= 0 {
				situation = situationOf(service.Code, service.Rows[at])
			}
		}
		g.title = say.That("When %s, the answer is %s, but should be %s", situation, example.way, example.Expected)
		if example.RequestXPath != "" {
			g.title = say.That("When %s, the request is processed, but should get %s", situation, example.Expected)
		}
		g.advice = say.Join(" ", say.That("Answer %s, as the status table says.", example.Expected), aside(example.Advice))
		if rows := subjectsOf(g.clues); len(rows) > 1 {
			g.seen = say.That("It affects these rows of the table: %s.", someOf(rows))
		}
	}
	return groups
}

// situationOf prefers the catalogue's words, which can be translated. A stored report has only English ones.
func situationOf(code string, row reports.Row) say.Phrase {
	if service := catalog.Builtin(code); service != nil && service.Row(row.ID) != nil {
		return service.Row(row.ID).Said(service.Row(row.ID).Situation)
	}
	return say.Raw(row.Situation)
}

func aside(advice string) say.Phrase {
	if advice == "" {
		return say.Phrase{}
	}
	return say.That("(%s)", advice)
}

// byFilter goes by the field of the records, since one comparison often serves both ends of an interval.
func byFilter(clues []*clue, suspects suspects) (groups []*group) {
	for _, field := range groupBy(clues, (*clue).filteredField) {
		found := []located{{clues: field.clues}}
		// Where only other spellings go wrong, the fault is in reading them.
		if every(field.clues, func(c *clue) bool { return c.in.Kind == "spelling" }) {
			found = byTopic(suspects.locate(field.clues))
		}
		for _, l := range found {
			parameters := say.AllOf(subjectsOf(l.clues)...)
			g := &group{
				id: path.Join(field.id, l.id), clues: l.clues,
				title:  l.naming(say.That("The answer lists records that do not meet %s", parameters)),
				advice: say.That("Hold every record to %s, by its whole value and by its type.", parameters),
			}
			if _, isTime := xstime.Parse(l.clues[0].Text); isTime && l.id == "" {
				g.advice = say.That("Either %s is read or compared wrongly, or %s is written wrongly. Compare the example with the stored time.",
					parameters, path.Base(field.id))
			}
			groups = append(groups, g)
		}
	}
	return groups
}

func (c *clue) filteredField() string {
	field, _, _ := strings.Cut(path.Base(c.XPath), "[")
	if c.Text == "" {
		field = c.Subject
	}
	if c.Queued {
		return c.in.Service + "/filter/" + field
	}
	return cmp.Or(c.exchange.Service, c.in.Service) + "/filter/" + field
}

// followsFrom reports whether records are missing because of a cause that has been found in other answers.
func (l located) followsFrom(g *group) bool {
	first := g.clues[0]
	if !first.is(rules.Filtered, rules.SameRecord) || !slices.Equal(servicesOf(l.clues), servicesOf(g.clues)) {
		return false
	}
	parameters := subjectsOf(g.clues)
	lacksParameter := func(c *clue) bool {
		return !slices.ContainsFunc(parameters, func(name string) bool { return slices.Contains(c.parameters(), name) })
	}
	return !slices.ContainsFunc(l.clues, lacksParameter)
}

func (l located) asRefusal() *group {
	example := smallest(l.clues)
	g := &group{id: "refused/" + l.id, clues: l.clues, seen: l.seen()}
	g.title = l.naming(say.That("A valid request gets %s", example.refusal()))
	g.advice = say.That("Serve such a request: the schema and the description allow it.")
	switch {
	case example.is(rules.Answered.As(rules.WayBlocked)):
		g.id, g.title = "blocked/"+l.id, l.naming(say.That("A request gets %s every time, while others are served", example.refusal()))
		g.advice = say.That("Let the service answer it. A firewall's rule may stop the request, or it may crash the service behind the gateway.")
	case example.is(rules.Answered.As(rules.WayBringsDown)):
		g.id, g.title = "brings-down/"+l.id, l.naming(say.That("A request brings the service down"))
		g.advice = say.That("Find the crash in the server's log. Until it is mended, any caller can stop the service for all others.")
	case example.is(rules.Answered):
		g.id, g.title = "unanswered/"+l.id, l.naming(say.That("A request gets no answer at all"))
		g.advice = say.That("Answer it, with a Fault if need be. The server's log may show a crash or a wait.")
	}
	return g
}

func (l located) asWrongData() *group {
	g := &group{id: "data/" + l.id, clues: l.clues, seen: l.seen()}
	g.advice = say.That("Either one answer lacks something or the other has too much. " +
		"The query may be wrong, or a record may be written with another value than the one that it is found by.")
	switch example := smallest(l.clues); example.way {
	case rules.WayLacking, rules.WayExtra:
		g.title = l.naming(say.That("Two answers disagree on which records there are"))
	case rules.WayTwice:
		g.title, g.advice = say.That("A record stands twice in one answer"), say.That("List each record once; a join may be doubling it.")
	default:
		g.title = l.naming(say.That("One question gets two different answers"))
	}
	return g
}

const (
	wrongService = "wrong-service"
	plainRefusal = "refused/example"
)

// isDirectTwin reports whether the other misses the same row without the queue.
func (c *clue) isDirectTwin(other *clue) bool {
	return !other.Queued && other.in.Service == c.in.Service && other.Expected == c.Expected
}

// explainsItself is true where a case has found by experiment why answers disagree.
func (c *clue) explainsItself() bool {
	ways := []string{rules.WaySilentCut, rules.WayCarriedOver, rules.WayShifted, rules.WayUnshared}
	return c.is(rules.Relation) && slices.Contains(ways, c.way)
}
