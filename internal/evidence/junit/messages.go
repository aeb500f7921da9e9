package junit

import (
	"cmp"
	"io"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Messages collects validated messages, since JUnit's totals come before its cases.
type Messages struct {
	out  io.Writer
	root *junitRoot
}

// NewMessages returns the writer.
func NewMessages(out io.Writer) *Messages {
	return &Messages{out, &junitRoot{junitTotals: junitTotals{Name: "egoncheck validate"}, names: map[string]int{}}}
}

// Add makes a message a test.
func (m *Messages) Add(result *model.Message) {
	message := result.In(say.English)
	summary := message.Reason
	if message.Outcome == reports.Failed && len(message.Findings) > 0 {
		summary = result.Findings.Main().Message.String()
	}
	class := strings.Trim(cmp.Or(message.Service, "unknown")+"."+message.Direction, ".")
	details := console.Findings(message, say.English)
	if message.Schema != "" {
		details += "schema: " + say.Safe(message.Schema) + "\n"
	}
	m.root.add("validate", junitCase{Name: console.NameOf(message), Class: say.Safe(class)}, message.Outcome, summary, details)
}

// Close writes the document.
func (m *Messages) Close(reports.Counts) error { return m.root.write(m.out) }
