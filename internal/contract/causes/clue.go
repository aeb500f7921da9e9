package causes

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/reports"
)

// clue is a finding, together with the case that it was made in and the request that it is about.
type clue struct {
	reports.Finding
	// rule and way are the halves of the symptom.
	rule, way string
	in        *reports.Case
	// service is that of the answer, where it is known. It may be E99 in a case of another service.
	service string
	// request is the one whose answer is wrong. Of two answers that disagree, that is taken to be the one which lacks records.
	request  reports.Exchange
	isQueued bool
	// change names the element and the kind of change, if the case changes one thing in a request that is answered rightly without it.
	change []string
	// key is the same for the clues of one cause, before any is folded into another.
	key string
	// isOfMany marks an invalid request that was processed by a service which lacks many checks.
	isOfMany bool
	// into is the clue whose cause this one is counted with, and by is the row of the table that says so.
	into *clue
	by   *fold
}

// SymptomOf falls back on the rule, because a report of the first release has no symptoms.
func SymptomOf(finding reports.Finding) string { return cmp.Or(finding.Symptom, finding.Rule) }

func clueOf(finding reports.Finding, in *reports.Case, run *evidence) *clue {
	c := &clue{Finding: finding, in: in, request: run.exchanges[finding.Exchange]}
	c.rule, c.way, _ = strings.Cut(SymptomOf(finding), ":")
	if !c.Queued {
		c.service = c.request.Service
	}
	isQueuing := func(x reports.Exchange) bool { return slices.Contains(x.Traits, "async") }
	if at := slices.IndexFunc(in.Exchanges, isQueuing); at >= 0 && c.request.Service != in.Service {
		c.request = in.Exchanges[at]
	}
	c.isQueued = c.Queued || isQueuing(c.request)
	if run.hasControl(c) {
		c.change = changeOf(in)
	}
	if c.way == rules.WayExtra && !c.isQueued && c.Other != nil && run.exchanges[c.Other.Exchange].Path != "" && c.change == nil {
		c.request = run.exchanges[c.Other.Exchange]
	}
	c.key = c.findKey()
	return c
}

func (c *clue) symptom() string { return SymptomOf(c.Finding) }

// is reports whether the clue breaks one of these rules.
func (c *clue) is(candidates ...rules.Rule) bool {
	return slices.ContainsFunc(candidates, func(rule rules.Rule) bool { return rule.Is(c.rule, c.way) })
}

// isAcceptance reports whether a request that breaks the schema was processed.
func (c *clue) isAcceptance() bool {
	return c.is(rules.Refused) && strings.HasPrefix(c.way, rules.WayAccepted)
}

func (c *clue) isRefusal() bool { return c.is(rules.Served, rules.Answered) }

// isDisagreement is true where two answers differ, and no case has found out why.
func (c *clue) isDisagreement() bool {
	return c.is(rules.Relation) &&
		!slices.Contains([]string{rules.WaySilentCut, rules.WayCarriedOver, rules.WayShifted, rules.WayUnshared, rules.WayTwice}, c.way)
}

// isWrongList reports whether a served request has got other records than it should.
func (c *clue) isWrongList() bool {
	wantsEmptyOrCut := c.is(rules.ExpectedRow) && strings.HasPrefix(c.Expected, catalog.Warning) && c.Manner == "served"
	return c.isDisagreement() || c.is(rules.Filtered) || wantsEmptyOrCut
}

// refusal says how the request was turned down.
func (c *clue) refusal() string { return cmp.Or(c.Manner, c.way) }

// filter is the parameter that a record does not meet. One comparison often serves both ends of an interval.
func (c *clue) filter() string { return strings.TrimSuffix(strings.TrimSuffix(c.Subject, "Od"), "Do") }

// parameters lists the request's traits without their values.
func (c *clue) parameters() (names []string) {
	for _, trait := range c.request.Traits {
		name, _, _ := strings.Cut(trait, "=")
		names = append(names, name)
	}
	return names
}

func changeOf(in *reports.Case) []string {
	steps := strings.Split(in.ID, "/")
	name := steps[len(steps)-1]
	switch {
	case !slices.Contains([]string{"edge", "spelling", "protocol", "header"}, in.Kind), name == "concurrent", name == "reused-id":
		return nil
	case len(steps) > 3:
		return []string{steps[2][strings.LastIndex(steps[2], ".")+1:], name}
	}
	return append(slices.Clone(relatedProbes[name]), name)
}

// relatedProbes gives the cases that change the same thing a name in common.
var relatedProbes = map[string][]string{
	"need-not-understand": {"optional-header"}, "other-actor": {"optional-header"}, "default-namespaces": {"other-prefixes"},
	"partial-cdata": {"cdata", "comment-in-value"}, "comments": {"comment-in-value"}, "time-in-utc": {"CasZadosti", "utc"},
	"other-declaration": {"no-declaration"}, "crlf": {"no-declaration"}, "awkward-text": {"DuvodUcel"}, "czech-text": {"DuvodUcel"},
}

// The keys of the causes that are named after the conditions of a request, and not after a rule.
const parallel, reusedID, plainRefusal, wrongService = "parallel", "reused-id", "refused/example", "wrong-service"

// IsAboutParallelRequests reports whether the cause is that answers go wrong when requests come at the same time.
func IsAboutParallelRequests(cause reports.Cause) bool { return cause.ID == parallel }

func (c *clue) findKey() string {
	switch {
	case c.showsOnlyWith(model.AtOnce):
		return parallel
	case c.showsOnlyWith(model.ReusedID):
		return reusedID
	case c.Diagnosis == rules.Varies, c.Diagnosis == rules.Stopped, c.Diagnosis == rules.Overwritten:
		return c.Diagnosis
	case c.isAcceptance():
		return "unchecked/" + c.breach().check
	case c.isRefusal() && c.in.Kind == "example":
		return plainRefusal + "/" + c.refusal()
	case c.isRefusal():
		return "refused/" + c.refusal() + "/" + c.question()
	case c.lackedKind() != "":
		return "data/" + c.lackedKind()
	case c.isDisagreement():
		return "data/" + c.question()
	case c.is(rules.ExpectedRow) && c.Subject == wrongService:
		return "row/" + wrongService
	case c.is(rules.ExpectedRow) && c.isWrongList():
		return "row/" + c.Subject + "/" + c.question()
	case c.is(rules.ExpectedRow) && c.isQueued:
		return "row/queued"
	case c.is(rules.ExpectedRow):
		return c.in.Service + "/row/" + c.Expected
	case c.is(rules.Filtered) && c.in.ID != "":
		return cmp.Or(c.service, c.in.Service) + "/filter/" + c.filter() + "/" + c.question()
	}
	return c.place()
}

// showsOnlyWith reports whether the request has a trait, and its case has not broken the same rule without that trait.
func (c *clue) showsOnlyWith(trait string) bool {
	return slices.Contains(c.request.Traits, trait) && !slices.ContainsFunc(c.in.Exchanges, func(x reports.Exchange) bool {
		isAlike := func(other reports.Finding) bool { return other.Exchange == x.Path && other.Rule == c.Rule }
		return !slices.Contains(x.Traits, trait) && slices.ContainsFunc(c.in.Findings, isAlike)
	})
}

// lackedKind names the records of which a list has none, although it has others.
func (c *clue) lackedKind() string {
	if _, rest, isOfKind := strings.Cut(c.Shape, rules.ShapeKind); isOfKind && c.request.Records > 1 {
		return strings.Fields(rest)[0]
	}
	return ""
}

// lackedPlace says that a list lacks its first record, its last, or the only one, if an ordinary request has shown that.
func (c *clue) lackedPlace() string {
	place, _, _ := strings.Cut(c.Shape, " ")
	if c.change == nil && slices.Contains([]string{rules.ShapeLone, rules.ShapeFirst, rules.ShapeLast}, place) {
		return place
	}
	return ""
}

// question says what sets a request apart, without its values.
func (c *clue) question() string {
	if c.change != nil {
		return strings.Join(c.change, "/")
	} else if c.isQueued {
		return "queued"
	}
	return c.in.Service + "/" + strings.Join(c.parameters(), "+")
}

var (
	// rowOfSheet matches the digest that ends the id of a row. Thousands of rows that fail at one element have one cause.
	rowOfSheet = lazy.Pattern(`/pack/.+/[0-9a-f]{8}(?:-\d+)?$`)
	positions  = lazy.Pattern(`\[\d+\]`)
)

// PathOf returns the place of a finding in the schema, which has no positions in lists.
func PathOf(finding reports.Finding) string { return positions().ReplaceAllString(finding.XPath, "") }

// place is the key of what is wrong with a message itself: the same rule at the same place, across cases and services.
func (c *clue) place() string {
	switch {
	case c.is(rules.PackCheck) && c.in.Kind == "pack" && rowOfSheet().MatchString(c.in.ID):
		return path.Join(path.Dir(c.in.ID), c.Subject)
	case c.is(rules.PackCheck):
		return c.in.ID
	case c.is(rules.SchemaValid.As(rules.WayNamespace)):
		return c.symptom()
	case c.is(rules.Relation, rules.RowCode, rules.StatusFits, rules.RowText, rules.HeadOnError):
		// These come from each service's own code, where the envelope and the header are shared.
		return c.in.Service + "/" + c.symptom()
	case c.is(rules.SchemaValid, rules.RequestRow, rules.SameRecord, rules.Filtered, rules.Available.As(rules.WayOneKind)):
		return c.symptom() + "/" + c.Subject
	}
	return c.symptom()
}
