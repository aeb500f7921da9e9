// Package rules lists the requirements that a message, an exchange, an endpoint or a client can break, and makes their findings.
package rules

import (
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Scope says what a rule needs to see.
type Scope string

// The scopes. Only the first three can be judged again from a saved exchange.
const (
	OnResponse Scope = "response"
	OnRequest  Scope = "request"
	OnExchange Scope = "exchange"
	OnRun      Scope = "live run"
	OnClient   Scope = "client"
)

// Rule is one requirement. Its level and source are the usual ones, which a service's own clause may replace.
type Rule struct {
	ID      string
	Scope   Scope
	Level   reports.Level
	Source  string
	Summary string

	way, subject, manner, diagnosis, shape string
}

// Revision grows with every change to what the rules find, so that verify knows a report that other rules made.
const Revision = 5

// SinceControls is the first revision in which a page or a Fault counts only after a control.
const SinceControls = 5

// Reconstructed is the source of a requirement that only our own reconstruction of a schema makes.
const Reconstructed = "XSD, reconstructed"

var all []Rule

func define(id string, scope Scope, level reports.Level, source, summary string) Rule {
	rule := Rule{ID: id, Scope: scope, Level: level, Source: source, Summary: summary}
	all = append(all, rule)
	return rule
}

// All lists every rule.
func All() []Rule { return slices.Clone(all) }

// Offline reports whether a rule can be judged from one saved exchange.
func Offline(id string) bool {
	return slices.ContainsFunc(all, func(rule Rule) bool { return rule.ID == id && rule.Scope != OnRun && rule.Scope != OnClient })
}

const must, should = reports.Must, reports.Should

// At returns the rule with another level. An empty level changes nothing.
func (r Rule) At(level reports.Level) Rule {
	if level != "" {
		r.Level = level
	}
	return r
}

// From returns the rule with another source. An empty source changes nothing.
func (r Rule) From(source string) Rule {
	if source != "" {
		r.Source = source
	}
	return r
}

// Finding reports a breach of the rule at a node, which may be nil.
func (r Rule) Finding(node *xmltree.Node, wording string, args ...any) model.Finding {
	return r.Found(node, say.That(wording, args...))
}

// Found is Finding for a phrase.
func (r Rule) Found(node *xmltree.Node, message say.Phrase) model.Finding {
	finding := model.Finding{Rule: r.ID, Level: r.Level, Source: r.Source, Message: message, Subject: r.SubjectAt(node)}
	finding.Symptom, finding.Manner, finding.Diagnosis, finding.Shape = r.Symptom(), r.manner, r.diagnosis, r.shape
	if node != nil {
		finding.Line, finding.XPath, finding.Text = node.Line, node.XPath(), say.Shorten(node.Text)
	}
	return finding
}

// SubjectAt names what a finding at this node would be about.
func (r Rule) SubjectAt(node *xmltree.Node) string {
	if r.subject != "" || node == nil {
		return r.subject
	}
	return say.Shorten(node.Name)
}

// Mismatch reports a breach as expected against actual.
func (r Rule) Mismatch(node *xmltree.Node, expected, got say.Phrase) model.Finding {
	finding := r.Finding(node, "expected %s, got %s", expected, got)
	finding.Expected, finding.Got = expected, got
	return finding
}

// As names the way in which the rule is broken, where it has several. Causes tell findings apart by it.
func (r Rule) As(way string) Rule {
	r.way = way
	return r
}

// About names the element or parameter at fault, where that is not the one that the finding points to.
func (r Rule) About(subject string) Rule {
	r.subject = subject
	return r
}

// Given names what came in place of an HTTP status or header, so that a known failure excuses that value alone.
func (r Rule) Given(manner string) Rule {
	r.manner = say.Shorten(manner)
	return r
}

// Diagnosed gives the finding one of the diagnoses.
func (r Rule) Diagnosed(diagnosis string) Rule {
	r.diagnosis = diagnosis
	return r
}

// Shaped gives the finding some of the shapes, with spaces between them.
func (r Rule) Shaped(shapes string) Rule {
	r.shape = shapes
	return r
}

// Is reports whether a finding with this id and way breaks the rule. A rule that names no way takes any.
func (r Rule) Is(id, way string) bool { return r.ID == id && (r.way == "" || r.way == way) }

// Family is the part of the id before the slash, such as "status".
func (r Rule) Family() string { return path.Dir(r.ID) }

// Symptom is the rule's id with the way in which it is broken.
func (r Rule) Symptom() string { return strings.TrimSuffix(r.ID+":"+r.way, ":") }
