package junit

import (
	"bytes"
	"cmp"
	"compress/flate"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Messages holds validated messages back, since JUnit's totals come before its cases. It holds them compressed.
type Messages struct {
	out     io.Writer
	root    *junitRoot
	held    bytes.Buffer
	packer  *flate.Writer
	encoder *xml.Encoder
}

// NewMessages returns the writer.
func NewMessages(out io.Writer) *Messages {
	m := &Messages{out: out, root: &junitRoot{junitTotals: junitTotals{Name: "egoncheck validate"}, names: map[uint64]int{}}}
	// The level is a valid one.
	m.packer, _ = flate.NewWriter(&m.held, flate.BestSpeed)
	m.encoder = xml.NewEncoder(m.packer)
	m.encoder.Indent("    ", "  ")
	return m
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
	suite := m.root.Suites[0]
	// Text and numbers always encode, and memory takes them.
	_ = m.encoder.EncodeElement(suite.Cases[0], xml.StartElement{Name: xml.Name{Local: "testcase"}})
	suite.Cases = nil
}

// Close writes the document.
func (m *Messages) Close(model.Total) error {
	var frame bytes.Buffer
	if err := errors.Join(m.root.write(&frame), m.packer.Close()); err != nil {
		return err
	}
	at := bytes.LastIndex(frame.Bytes(), []byte("\n  </testsuite>"))
	if at < 0 {
		_, err := frame.WriteTo(m.out)
		return err
	}
	opening, closing := bytes.NewReader(frame.Bytes()[:at+1]), bytes.NewReader(frame.Bytes()[at:])
	_, err := io.Copy(m.out, io.MultiReader(opening, flate.NewReader(&m.held), closing))
	return err
}
