package variants

import (
	"bytes"
	"slices"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

const (
	warning   = reference.Warning
	failure   = reference.Error
	emptyList = "PRAZDNY SEZNAM"
	cutList   = "PREKROCEN POCET"
)

func plus(step int) func(string) string {
	return func(text string) string {
		number, _ := strconv.Atoi(text)
		return strconv.Itoa(number + step)
	}
}

func withoutOffset(text string) string { return text[:min(len(text), len("2006-01-02T15:04:05"))] }

func startOfDay(text string) string { return text[:min(len(text), len(time.DateOnly))] + "T00:00:00" }

func emptyAsOK(code string) hook { return instead(code, emptyList, reference.OK, "") }

// These make the hooks that defects and dialects are written in.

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

// invalid runs on the answer to a request that the schema has refused.
func invalid(code string, apply func(*call)) hook {
	return answered(code, func(c *call) {
		if len(c.Violations) > 0 {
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

func cloned(records []*node) []*node {
	return changed(records, func(record **node) { *record = (*record).Clone() })
}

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
