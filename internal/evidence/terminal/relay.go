package terminal

import (
	"encoding/json"
	"io"
	"regexp"
	"strconv"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// RelayVariable tells a command that the local page has started it, and shows its output.
const RelayVariable = "EGONCHECK_STARTED_BY_UI"

// Event is one thing that a command has to show. It travels to the page as a line of JSON.
type Event struct {
	Text      string    `json:",omitzero"`
	Progress  *Progress `json:",omitzero"`
	Checklist []Item    `json:",omitzero"`
	// Address is where the command listens.
	Address string `json:",omitzero"`
	// Mend is a problem that a field of the form can mend.
	Mend *Mend `json:",omitzero"`
	// Answer is what a call has got.
	Answer *Answer `json:",omitzero"`
	// Store is set while a test of a client would take the export of its store.
	Store *StoreRequest `json:",omitzero"`
}

// Mend is a problem in plain words, with the setting that is behind it.
type Mend struct{ Setting, Problem string }

// Answer is the status of an answer, and its records as a table. Omitted counts the records that the table has no room for.
type Answer struct {
	Status  string
	Outcome reports.Outcome
	Columns []string
	Rows    [][]string
	Omitted int
}

// ExportFile is where the page puts that export, in the command's working folder.
const ExportFile = "stored.csv"

// StoreRequest asks for the export. IsDue says that nothing else is left to do, and Problem why the last export was refused.
type StoreRequest struct {
	IsDue   bool
	Problem string
}

// Progress says how far a command has got, and what it works on.
type Progress struct {
	Done, Total int
	What        string
}

// Item is a line of a checklist. It has no outcome until it is decided.
type Item struct {
	ID, Title string
	Outcome   reports.Outcome
}

// Relay is an output that stands in for a terminal, and sends events to the page.
type Relay struct {
	lock sync.Mutex
	out  *json.Encoder
}

// NewRelay wraps the pipe that leads to the page.
func NewRelay(out io.Writer) *Relay { return &Relay{out: json.NewEncoder(out)} }

func (r *Relay) Write(text []byte) (int, error) { return len(text), r.send(Event{Text: string(text)}) }

func (r *Relay) send(event Event) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.out.Encode(event)
}

// TellPage sends an event to the page, if there is one.
func (t *Terminal) TellPage(event Event) {
	if t.relay != nil {
		// A page that has gone must not keep the command from writing its reports.
		_ = t.relay.send(event)
	}
}

// TellMend tells the page which setting mends a problem, if that is known.
func (t *Terminal) TellMend(problem say.Phrase) {
	if mend := problem.Mending(); mend != nil {
		t.TellPage(Event{Mend: &Mend{mend.Setting, mend.Plain.In(t.Language)}})
	}
}

// HasPage reports whether the page has started the command.
func (t *Terminal) HasPage() bool { return t.relay != nil }

// Span is a piece of a terminal's text. Its outcome stands for its colour, if it has one.
type Span struct {
	Text    string
	Outcome reports.Outcome
}

// Spans undoes Paint. Text from elsewhere cannot bring colours of its own, since it has been through say.Safe.
func Spans(text string) (spans []Span) {
	end := 0
	for _, at := range regexp.MustCompile(`\x1b\[1;(\d+)m([^\x1b]*)\x1b\[0m`).FindAllStringSubmatchIndex(text, -1) {
		painted := Span{Text: text[at[4]:at[5]]}
		for outcome, colour := range colours {
			if strconv.Itoa(colour) == text[at[2]:at[3]] {
				painted.Outcome = outcome
			}
		}
		spans, end = append(spans, Span{Text: text[end:at[0]]}, painted), at[1]
	}
	return append(spans, Span{Text: text[end:]})
}
