package console

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Findings writes a message's findings as a compiler would, so that editors can jump to them.
func Findings(message reports.Message, l say.Language) string {
	var text strings.Builder
	for _, finding := range message.Findings {
		place := message.Path
		if finding.Line > 0 {
			place += fmt.Sprint(":", finding.Line)
		}
		headline := fmt.Sprintf("%s: %s: %s   (%s, %s)", place, Level(finding.Level, l), finding.Message, finding.Source, finding.Rule)
		fmt.Fprintln(&text, say.Safe(headline))
		if finding.XPath != "" {
			fmt.Fprintf(&text, "    %-5s %s\n", l.Say("at"), say.Safe(finding.XPath))
		}
		if strings.TrimSpace(finding.Text) != "" {
			fmt.Fprintf(&text, "    %-5s %s\n", l.Say("text"), say.Safe(finding.Text))
		}
	}
	if message.Omitted > 0 {
		fmt.Fprintln(&text, say.Safe(l.Say("%s: and %d more {finding|findings}", message.Path, message.Omitted)))
	}
	return text.String()
}

// Level writes MUST or SHOULD.
func Level(level reports.Level, l say.Language) string {
	if level == reports.Must {
		return l.Say("MUST")
	}
	return l.Say("SHOULD")
}

// Messages shows validated messages.
type Messages struct {
	*Console
	buffer  *bufio.Writer
	schemas []string
	causes  causes.Collector
	// Brief leaves out the single messages, which a page has.
	Brief bool
}

// NewMessages buffers the output unless someone is watching it.
func NewMessages(out io.Writer, language say.Language) *Messages {
	m := &Messages{Console: New(out, language), buffer: bufio.NewWriter(out), causes: causes.Collector{Language: language}}
	if !m.IsLive() {
		m.Console = New(m.buffer, language)
	}
	return m
}

// Add shows one message.
func (m *Messages) Add(result *model.Message) {
	message := result.In(m.Language)
	if message.Schema != "" && !slices.Contains(m.schemas, message.Schema) {
		m.schemas = append(m.schemas, message.Schema)
	}
	if m.causes.Add(message); m.Brief {
		return
	}
	what := say.Join(": ", say.Join(" ", say.Raw(result.Service), model.Name(result.Direction)), result.Reason)
	headline := strings.TrimSpace(NameOf(message) + "   " + say.Safe(what.In(m.Language)))
	m.Printf("%s %s\n%s", m.Tag(message.Outcome), headline, Findings(message, m.Language))
	for _, note := range message.Notes {
		m.Printf("    %-5s %s\n", m.Say("note"), say.Safe(note))
	}
}

// Close sums up.
func (m *Messages) Close(total model.Total) error {
	// With only one message that is wrong, a list of causes would only repeat its findings.
	if found := m.causes.Causes(); len(found) > 0 && (m.Brief || total.Failed+total.Warnings > 1) {
		m.Printf("\n")
		m.Line("%d {cause explains|causes explain} %s", len(found), say.That("%d {message|messages} with findings", total.Failed+total.Warnings))
		const mostShown = 50
		for i, cause := range found[:min(len(found), mostShown)] {
			m.Cause(i+1, cause)
		}
		if len(found) > mostShown {
			m.Line("and %d more, which the JSON report lists", len(found)-mostShown)
		}
	}
	m.Printf("\n")
	for _, schema := range m.schemas {
		m.Line("Schema %s", schema)
	}
	m.Line("Messages: %s", model.Tally(total.Counts))
	return m.buffer.Flush()
}

// NameOf tells a message from the others in its file.
func NameOf(message reports.Message) string {
	if message.Part == "" {
		return say.Safe(message.Path)
	}
	return say.Safe(message.Path + " (" + message.Part + ")")
}
