// Package testcase is what the spec files are written in: how a case is declared, and what it can do while it runs.
package testcase

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// Kinds lists the kinds of check in the order in which they run. A case's kind is the second word of its id.
var Kinds = []string{"example", "status", "meaning", "header", "edge", "spelling", "protocol", "async", "access", "pack", UserSpec}

// UserSpec is the kind of a case that a user has written as a Ginkgo spec.
const UserSpec = "spec"

// IsUserSpec reports whether an id, or a pattern of ids, has that kind.
func IsUserSpec(id string) bool { return append(strings.Split(id, "/"), "")[1] == UserSpec }

// FreshIDCase is the case that answers for repeated transaction ids anywhere in a run.
const FreshIDCase = "header/fresh-transaction-id"

// DeletionCase is the case that needs the URL of IszrAsyncSmazatFrontu, which no description gives.
const DeletionCase = "async/deleted"

// Clause is the level and the source of a requirement.
type Clause struct {
	Level  reports.Level
	Source string
}

// Case is one check of one service.
type Case struct {
	ID, Kind string
	Title    say.Phrase
	Location Location
	Clause
	Subject *Subject
	// Intrusive marks a case that sends a protocol probe, or a request that a schema may refuse.
	Intrusive bool
	// Since is the rules.Revision of the first release that had the case, or 0 for the very first. Older known failures cannot list it.
	// Changed is that of the last release which gave it other requests.
	Since, Changed int
	// NeedsQuiet marks a case about which requests follow or accompany each other, so no other case may be in flight beside it.
	NeedsQuiet bool
	// Lacks names a setting without which the case is no part of the run. HasSetting says that such a setting is given.
	Lacks      string
	HasSetting bool
	Body       func(*T)
}

// Needs sets Lacks or HasSetting.
func (c *Case) Needs(setting string, isGiven bool) *Case {
	c.HasSetting = isGiven
	if !isGiven {
		c.Lacks = setting
	}
	return c
}

// Intrusively marks the case as one that the valid profile leaves out.
func (c *Case) Intrusively() { c.Intrusive = true }

// InQuiet sets NeedsQuiet.
func (c *Case) InQuiet() *Case {
	c.NeedsQuiet = true
	return c
}

// AddedIn raises Since.
func (c *Case) AddedIn(revision int) { c.Since = max(c.Since, revision) }

// ChangedIn sets Changed.
func (c *Case) ChangedIn(revision int) { c.Changed = revision }

// AddedIn is Case.AddedIn for Each.
func AddedIn(revision int) func(*Case) { return func(c *Case) { c.AddedIn(revision) } }

// Group collects the cases of one service.
type Group struct {
	*Subject
	Cases []*Case
}

// It declares a case. Its title is a key, and its id is stable words after the service code, such as status/date-in-past.
func (g *Group) It(wording, id string, clause Clause, body func(*T)) *Case {
	return g.add(callerOfDeclaration(), say.Phrase{Key: wording}, id, clause, body)
}

// Specify is It for a title with arguments.
func (g *Group) Specify(title say.Phrase, id string, clause Clause, body func(*T)) *Case {
	return g.add(callerOfDeclaration(), title, id, clause, body)
}

func (g *Group) add(at Location, title say.Phrase, id string, clause Clause, body func(*T)) *Case {
	kind, _, _ := strings.Cut(id, "/")
	clause.Source = g.Cite(clause.Source)
	declared := &Case{ID: g.Code + "/" + id, Kind: kind, Title: title, Location: at, Clause: clause, Subject: g.Subject, Body: body}
	g.Cases = append(g.Cases, declared)
	return declared
}

// Each changes every case that declare adds, as BeforeEach would in a Ginkgo container.
func (g *Group) Each(change func(*Case), declare func()) {
	before := len(g.Cases)
	declare()
	for _, declared := range g.Cases[before:] {
		change(declared)
	}
}

// After is for Each: the cases first run a step.
func After(step func(*T)) func(*Case) {
	return func(c *Case) {
		body := c.Body
		c.Body = func(t *T) {
			step(t)
			body(t)
		}
	}
}

type description struct {
	code    string
	declare func(*Group)
}

var descriptions []description

// Describe registers the cases of a built-in service. It returns a value so that it can stand at package level.
func Describe(code string, declare func(*Group)) bool {
	descriptions = append(descriptions, description{code, declare})
	return true
}

// DescribeEvery registers a behaviour that all services share, users' own included.
func DescribeEvery(declare func(*Group)) bool { return Describe("", declare) }

// Declare returns the registered cases of a service. One that a user's request stands for gets the shared ones only.
func Declare(subject *Subject) *Group {
	group := declareBySchema(subject)
	if subject.Documented && !subject.Schema.IsBuiltin {
		group.keepBuiltinIDs()
	}
	return group
}

// BuiltinSchema is what a case lacks if it was derived from our schema, and does not follow from the user's.
const BuiltinSchema = "the built-in schema"

// keepBuiltinIDs declares those cases too, so that a list of known failures or of cases to skip may still name them.
func (g *Group) keepBuiltinIDs() {
	// Our own schemas and samples are whole.
	own, _ := Example(g.Service, judging.NewJudge(schemaset.Builtin(), 0))
	twin := *g.Subject
	twin.Start, twin.Schema, twin.Judge = own.Start, own.Schema, own.Judge
	builtin := declareBySchema(&twin).Cases
	for _, c := range g.Cases {
		// Before revision 5, all cases came from our schema.
		if at := slices.IndexFunc(builtin, func(other *Case) bool { return other.ID == c.ID }); at < 0 {
			c.AddedIn(5)
		} else {
			c.ChangedIn(5)
			builtin = slices.Delete(builtin, at, at+1)
		}
	}
	for _, c := range builtin {
		c.Subject, c.Lacks = g.Subject, BuiltinSchema
	}
	g.Cases = append(g.Cases, builtin...)
}

func declareBySchema(subject *Subject) *Group {
	group := &Group{Subject: subject}
	for _, known := range descriptions {
		if known.code == "" || known.code == subject.Code && subject.Documented {
			known.declare(group)
		}
	}
	return group
}

// IDs returns the ids of the cases.
func IDs(cases []*Case) []string {
	ids := make([]string, len(cases))
	for i, known := range cases {
		ids[i] = known.ID
	}
	return ids
}

// CheckPattern refuses a pattern that matches none of the ids.
func CheckPattern(pattern string, ids []string) error {
	if slices.ContainsFunc(ids, func(id string) bool { return glob.Match(pattern, id) }) {
		return nil
	}
	hint := suggest.Meant(suggest.Closest(pattern, ids)).Or(say.Phrase{}.Advise("egoncheck list shows the ids"))
	return say.Errorf("%q matches no case%s", pattern, hint)
}
