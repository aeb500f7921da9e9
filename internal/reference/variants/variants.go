// Package variants bends the reference endpoint: into named defects, each one realistic mistake, and into
// dialects, which differ from it only in ways that the sources allow. Both are hooks, so the endpoint's own code
// stays that of a correct implementation.
package variants

import (
	"bytes"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Variant is a defect or a dialect. Its hooks may keep state, so each endpoint takes its own from Defects or Dialects.
type Variant struct {
	Name, Summary string
	// Meant holds, for the score, the patterns of the cases that are meant to catch a defect. The endpoint never reads it.
	Meant []string
	// Advisory marks a defect that breaks only a SHOULD.
	Advisory bool
	Hooks    []reference.Hook
}

// Defects returns every defect.
func Defects() []Variant {
	return slices.Concat(responseDefects(), headerDefects(), schemaDefects(), protocolDefects(),
		e105Defects(), e208Defects(), e303Defects(), e339Defects(), g15Defects(), asyncDefects(),
		spellingDefects(), wireDefects(), shapeDefects(), valueDefects(), unusualDefects(), dataDefects())
}

// Hooks returns the hooks of the named defects and dialects.
func Hooks(defects, dialects []string) ([]reference.Hook, error) {
	faulty, err := hooksOf("defect", append(Defects(), onceDefects()...), defects)
	if err != nil {
		return nil, err
	}
	legal, err := hooksOf("dialect", Dialects(), dialects)
	// A dialect that replaces the data comes first, so that a defect can bend that.
	isData := func(h hook) bool { return h.Stage == reference.Received }
	return slices.Concat(without(legal, func(h hook) bool { return !isData(h) }), faulty, without(legal, isData)), err
}

func hooksOf(kind string, known []Variant, wanted []string) (hooks []reference.Hook, err error) {
	var names []string
	for _, variant := range known {
		names = append(names, variant.Name)
	}
	for _, name := range wanted {
		at := slices.Index(names, name)
		if at < 0 {
			return nil, say.Errorf("there is no %s %q (egoncheck list --defects shows them all)%s", kind, name, suggest.Hint(name, names))
		}
		hooks = append(hooks, known[at].Hooks...)
	}
	return hooks, nil
}

type (
	call = reference.Call
	node = xmltree.Node
	hook = reference.Hook
)

const every = ""

func defect(name, summary, meant string, hooks ...hook) Variant {
	return Variant{Name: name, Summary: summary, Meant: strings.Fields(meant), Hooks: hooks}
}

func advisory(name, summary, meant string, hooks ...hook) Variant {
	variant := defect(name, summary, meant, hooks...)
	variant.Advisory = true
	return variant
}

func at(stage reference.Stage) func(code string, apply func(*call)) hook {
	return func(code string, apply func(*call)) hook { return hook{Code: code, Stage: stage, Apply: apply} }
}

var (
	received     = at(reference.Received)
	parsed       = at(reference.Parsed)
	answered     = at(reference.Answered)
	rendered     = at(reference.Rendered)
	acknowledged = at(reference.Acknowledged)
	enveloped    = at(reference.Enveloped)
	written      = at(reference.Written)
)

// valid runs on a request that the schema has accepted, before it is answered.
func valid(code string, apply func(*call)) hook {
	return at(reference.Validated)(code, func(c *call) {
		if len(c.Violations) == 0 && !c.IsForOtherService() {
			apply(c)
		}
	})
}

// given is valid for a request that has the parameter.
func given(code, name string, apply func(c *call, parameter *node)) hook {
	return valid(code, func(c *call) {
		if parameter := c.Parameter(name); parameter != nil {
			apply(c, parameter)
		}
	})
}

func drop(code, name string) hook {
	return given(code, name, func(_ *call, parameter *node) { parameter.Remove() })
}

func rewrite(code, name string, change func(string) string) hook {
	return given(code, name, func(_ *call, parameter *node) { parameter.Text = change(parameter.Value()) })
}

func setParameter(c *call, name, value string) {
	c.Parameter(name).Remove()
	c.Payload.Child("Zadost").First().Append(xmltree.Leaf(reference.DataSpace, name, value))
}

func subcodeOf(c *call) string {
	if c.Answer.Body != nil {
		return c.Answer.Body.Subcode
	}
	return c.Answer.Head.Subcode
}

// upon runs on an answer that has the subcode.
func upon(code, subcode string, apply func(*call)) hook {
	return answered(code, func(c *call) {
		if subcodeOf(c) == subcode {
			apply(c)
		}
	})
}

// instead answers with another row of the table.
func instead(code, subcode, newCode, newSubcode string) hook {
	return upon(code, subcode, func(c *call) { c.Answer = reference.Outcome(newCode, newSubcode, "", c.Answer.Records...) })
}

// listed runs on an answer that has records, and reports the list as empty if none is left.
func listed(code string, change func(c *call, records []*node) []*node) hook {
	return answered(code, func(c *call) {
		if len(c.Answer.Records) == 0 || c.Answer.Body == nil {
			return
		}
		if c.Answer.Records = change(c, c.Answer.Records); len(c.Answer.Records) == 0 {
			c.Answer = reference.Listing(nil, "")
		}
	})
}

// refuse rejects the valid requests that pass the test.
func refuse(code string, test func(*call) bool) hook {
	return answered(code, func(c *call) {
		if len(c.Violations) == 0 && test(c) {
			c.Answer = reference.Refusal("NEVALIDNI DATA", "")
		}
	})
}

// choke faults on the requests whose bytes pass the test.
func choke(test func(body []byte) bool) hook {
	return received(every, func(c *call) {
		if test(c.Wire.Body) {
			c.Fault = &reference.Fault{Code: "Client", Text: "Unexpected input."}
		}
	})
}

func containing(text string) func([]byte) bool {
	return func(body []byte) bool { return bytes.Contains(body, []byte(text)) }
}

func replaceInReply(old, replacement string) hook {
	return written(every, func(c *call) { c.Reply.Body = bytes.Replace(c.Reply.Body, []byte(old), []byte(replacement), 1) })
}

// each runs on the response's elements of a name.
func each(code, name string, apply func(*node)) hook {
	return rendered(code, func(c *call) {
		for _, found := range c.Response.FindAll(name) {
			apply(found)
		}
	})
}

func retext(code, name string, change func(string) string) hook {
	return each(code, name, func(found *node) { found.Text = change(found.Text) })
}

func always(text string) func(string) string { return func(string) string { return text } }

func without[T any](items []T, doomed func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), doomed)
}

func changed[T any](items []T, change func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		change(&items[i])
	}
	return items
}
