package render

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/reports"
)

// Formats lists the formats in which validated messages can be written.
var Formats = []string{"text", "json", "junit", "sarif"}

// MessageWriter writes validated messages as they come.
type MessageWriter interface {
	Add(reports.Message)
	Close(reports.Counts) error
}

// NewMessageWriter returns the writer of one of Formats.
func NewMessageWriter(format string, out io.Writer) MessageWriter {
	switch format {
	case "json":
		return newJSONList(out, fmt.Sprintf("{\n\"format\": %d,\n\"suite_version\": %q,\n\"messages\": [", reports.Format, version.String()))
	case "junit":
		return junitMessages{out, &junitRoot{junitTotals: junitTotals{Name: "egoncheck validate"}, names: map[string]int{}}}
	case "sarif":
		return newSARIF(out)
	}
	text := &textMessages{Terminal: NewTerminal(out), buffer: bufio.NewWriter(out)}
	if !text.live {
		text.out = text.buffer
	}
	return text
}

func nameOf(message reports.Message) string {
	if message.Part == "" {
		return message.Path
	}
	return message.Path + " (" + message.Part + ")"
}

// Findings writes a message's findings as a compiler would, so that editors can jump to them.
func Findings(message reports.Message) string {
	var text strings.Builder
	for _, finding := range message.Findings {
		place := message.Path
		if finding.Line > 0 {
			place += fmt.Sprint(":", finding.Line)
		}
		fmt.Fprintf(&text, "%s: %s: %s   (%s, %s)\n", Safe(place), strings.ToUpper(string(finding.Level)), Safe(finding.Message), Safe(finding.Source), finding.Rule)
		if finding.XPath != "" {
			fmt.Fprintf(&text, "    at    %s\n", Safe(finding.XPath))
		}
		if strings.TrimSpace(finding.Text) != "" {
			fmt.Fprintf(&text, "    text  %s\n", Safe(finding.Text))
		}
	}
	if message.Omitted > 0 {
		fmt.Fprintf(&text, "%s: and %d more findings\n", Safe(message.Path), message.Omitted)
	}
	return text.String()
}

type textMessages struct {
	*Terminal
	buffer  *bufio.Writer
	schemas []string
}

func (t *textMessages) Add(message reports.Message) {
	what := strings.TrimSpace(message.Service + " " + message.Direction)
	if message.Reason != "" {
		what = strings.TrimPrefix(what+": "+message.Reason, ": ")
	}
	t.Printf("%s %s\n%s", t.tag(message.Outcome), strings.TrimSpace(Safe(nameOf(message))+"   "+Safe(what)), Findings(message))
	for _, note := range message.Notes {
		t.Printf("    note  %s\n", Safe(note))
	}
	if message.Schema != "" && !slices.Contains(t.schemas, message.Schema) {
		t.schemas = append(t.schemas, message.Schema)
	}
}

func (t *textMessages) Close(counts reports.Counts) error {
	t.Printf("\n")
	for _, schema := range t.schemas {
		t.Printf("Schema %s\n", Safe(schema))
	}
	t.Printf("Messages: %s\n", Tally(counts))
	return t.buffer.Flush()
}

// jsonList streams the items of a JSON array, so that memory does not grow with their number.
type jsonList struct {
	buffer    *bufio.Writer
	encoder   *json.Encoder
	separator string
}

func newJSONList(out io.Writer, opening string) *jsonList {
	list := &jsonList{buffer: bufio.NewWriter(out), separator: "\n"}
	list.encoder = json.NewEncoder(list.buffer)
	list.encoder.SetEscapeHTML(false)
	list.write(opening, nil)
	return list
}

// write leaves errors to the buffer, which keeps the first until Flush.
func (l *jsonList) write(text string, value any) {
	_, _ = l.buffer.WriteString(text)
	if value != nil {
		_ = l.encoder.Encode(value)
	}
}

func (l *jsonList) item(value any) {
	l.write(l.separator, value)
	l.separator = ","
}

func (l *jsonList) Add(message reports.Message) { l.item(message) }

func (l *jsonList) Close(counts reports.Counts) error {
	l.write("],\n\"counts\": ", counts)
	l.write("}\n", nil)
	return l.buffer.Flush()
}
