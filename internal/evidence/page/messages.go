package page

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// The page of a validation shows this much, however many messages there are. The JSON report has them all.
const mostCausesShown, mostMessagesShown, mostStatusesShown = 100, 300, 12

// Messages is the page of validated messages. It keeps only what it will show.
type Messages struct {
	page     Page
	out      io.Writer
	causes   causes.Collector
	examples map[string]Listing

	// These are for the template.
	Lang     say.Language
	Inputs   []string
	Notes    []string
	Made     time.Time
	Version  string
	Total    model.Total
	Causes   []reports.Cause
	Services []*Traffic
	// Listed holds the first messages that failed or could not be judged, and as many with warnings as there is room for.
	Listed, warned []reports.Message
}

// Traffic sums up the messages of one service.
type Traffic struct {
	Code                string
	Requests, Responses int
	Counts              reports.Counts
	Statuses            map[string]int
}

// NewMessages returns the page of these inputs, which is written when it is closed.
func NewMessages(out io.Writer, language say.Language, limit soap.Limit, inputs []string, notes []say.Phrase) *Messages {
	return &Messages{
		page: Page{Lang: language, Limit: limit}, out: out, causes: causes.Collector{Language: language}, examples: map[string]Listing{},
		Lang: language, Inputs: inputs[:min(len(inputs), 20)], Notes: model.Worded(notes, language), Made: time.Now(), Version: version.String(),
	}
}

// Add counts a message, and keeps its lines if it is the first to show a cause.
func (m *Messages) Add(result *model.Message) {
	if m.count(result); result.Outcome == reports.Passed {
		return
	}
	message := result.In(m.Lang)
	for _, cause := range m.causes.Add(message) {
		if result.Shown != nil {
			m.examples[cause.Example.Message+exampleKey(cause)] = m.listing(result, slices.Index(message.Findings, cause.Example.Finding))
		}
	}
	if isGrave := message.Outcome == reports.Failed || message.Outcome == reports.Error; isGrave && len(m.Listed) < mostMessagesShown {
		m.Listed = append(m.Listed, message)
	} else if !isGrave && len(m.warned) < mostMessagesShown {
		m.warned = append(m.warned, message)
	}
}

func exampleKey(cause reports.Cause) string {
	return fmt.Sprint(cause.Example.Finding.Line, cause.Example.Finding.XPath, cause.Example.Finding.Symptom)
}

func (m *Messages) listing(result *model.Message, index int) Listing {
	wire, lineInFile := result.Shown()
	marked := reports.Finding{Line: result.Findings[index].Line, XPath: result.Findings[index].XPath}
	if result.OwnLines != nil {
		// A finding without a line of its own is about the message as a whole.
		marked.Line = append(slices.Clip(result.OwnLines), 0)[min(index, len(result.OwnLines))]
	}
	listing := m.page.listing(result.Path, wire, []reports.Finding{marked}, rowsOfMessage)
	for i := range listing.Rows {
		listing.Rows[i].Line = lineInFile(listing.Rows[i].Line)
	}
	return listing
}

func (m *Messages) count(result *model.Message) {
	at := slices.IndexFunc(m.Services, func(t *Traffic) bool { return t.Code == result.Service })
	if at < 0 {
		at, m.Services = len(m.Services), append(m.Services, &Traffic{Code: result.Service, Statuses: map[string]int{}})
	}
	traffic := m.Services[at]
	if traffic.Counts.Add(result.Outcome); result.Direction == judging.Request {
		traffic.Requests++
	} else if result.Direction == judging.Response {
		traffic.Responses++
	}
	if status := say.Shorten(result.Status); traffic.Statuses[status] > 0 || status != "" && len(traffic.Statuses) < mostStatusesShown {
		traffic.Statuses[status]++
	} else if status != "" {
		traffic.Statuses["…"]++
	}
}

// Close writes the page.
func (m *Messages) Close(total model.Total) error {
	m.Total, m.Causes = total, m.causes.Causes()
	m.Listed = append(m.Listed, m.warned[:min(len(m.warned), mostMessagesShown-len(m.Listed))]...)
	slices.SortFunc(m.Services, func(a, b *Traffic) int { return cmp.Compare(a.Code, b.Code) })
	return m.page.render(m.out, "messages.html", m)
}

// Shown returns the causes that the page has room for.
func (m *Messages) Shown() []reports.Cause { return m.Causes[:min(len(m.Causes), mostCausesShown)] }

// Example returns the lines of a cause's example, or nil.
func (m *Messages) Example(cause reports.Cause) *Listing {
	if listing, isKept := m.examples[cause.Example.Message+exampleKey(cause)]; isKept {
		return &listing
	}
	return nil
}

// Unlisted counts the messages that did not simply pass, and are not on the page.
func (m *Messages) Unlisted() int { return m.Total.Total - m.Total.Passed - len(m.Listed) }
