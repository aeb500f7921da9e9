// Package catalog holds each service as data: its names, status table, filters and test data.
// Packs describe services in the same format.
package catalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// The values of VysledekKod.
const (
	OK      = "OK"
	Warning = "VAROVANI"
	Error   = "CHYBA"
)

// Description is the part of a service that both the built-in files and packs can state.
type Description struct {
	Code     string `json:"service" required:"true" doc:"the service code, such as E20, which is also the last segment of its URL"`
	StatusAt string `json:"status_at" doc:"path from the response element to the status that the table is about; by default the head status"`
	Rows     []Row  `json:"statuses" doc:"the status table"`
}

// Service is everything that the rules and the specs know about a service.
type Service struct {
	Description
	Name   string `json:"name"`
	Action string `json:"soap_action"`
	// ActionInferred says that no WSDL confirms the SOAPAction.
	ActionInferred bool   `json:"soap_action_inferred"`
	Namespace      string `json:"namespace"`
	Request        string `json:"request_element"`
	// Response is Request + "Response" in Namespace, unless a WSDL says otherwise.
	Response, ResponseSpace string

	System string `json:"system" enum:"iszr,isss"`
	// Queue marks the services of the asynchronous queue, which have no cases of their own.
	Queue         bool   `json:"queue"`
	Async         bool   `json:"async"`
	ExampleSource string `json:"example_source"`
	// HeadOnError is the clause that demands a head CHYBA over a body CHYBA. Without one it is advice.
	HeadOnError string `json:"head_on_error"`
	// HeadOnWarning is the clause that demands head OK with APLIKACNI CHYBA over a body VAROVANI.
	HeadOnWarning string `json:"head_on_warning"`
	// Result is an element that comes with OK and not with CHYBA, by the clause ResultSource.
	Result       string `json:"result"`
	ResultSource string `json:"result_source"`

	// Records names the elements that make up the answer's list.
	Records []string `json:"records"`
	// RecordsAreWords says that such an element holds several records, separated by spaces.
	RecordsAreWords bool `json:"records_are_words"`
	// RecordKey names the fields that identify a record. By default all of them do.
	RecordKey []string `json:"record_key"`
	// Depends lists the fields of a record that may differ with a parameter.
	Depends []Dependence `json:"depends"`
	Forms   []Form       `json:"forms"`
	// Narrowing and Widening name parameters whose effect no record shows: one takes records away, and the other adds some when true.
	Narrowing []string `json:"narrowing"`
	Widening  []string `json:"widening"`
	// Sections gives the service's own section for each that the rules cite, where its description is laid out otherwise.
	Sections map[string]string `json:"sections"`
	// RecordID names the field that numbers the records.
	RecordID string `json:"record_id"`
	// AscendingSource is the clause from which it follows that those numbers ascend.
	AscendingSource string   `json:"ascending_source"`
	Filters         []Filter `json:"filters"`
	TestData        []Datum  `json:"test_data"`
}

// Row is one row of a status table.
type Row struct {
	ID        string `json:"id" required:"true" doc:"a stable word by which cases refer to the row"`
	Situation string `json:"situation" required:"true" doc:"when the service answers so"`
	Code      string `json:"status" required:"true" enum:"OK,VAROVANI,CHYBA" doc:"VysledekKod"`
	Subcode   string `json:"subcode" required:"true" doc:"VysledekSubKod"`
	Source    string `json:"source" doc:"the clause that states the row"`

	CodeInferred bool       `json:"status_inferred" doc:"the source gives only the subcode, so another VysledekKod is a warning"`
	Spellings    []string   `json:"spellings" doc:"other forms of the subcode, which match with a warning"`
	TextStart    string     `json:"text_starts_with" doc:"what VysledekPopis should start with"`
	Means        string     `json:"means" enum:"empty,cut,environment" doc:"marks an answer to a correct request: an empty list, a cut list, or the environment's data or state"`
	Gateway      bool       `json:"gateway" doc:"a gateway may refuse the request first, which is a warning"`
	About        []string   `json:"about" doc:"the request elements that the row is about"`
	When         *Condition `json:"when" doc:"what shows, in the request alone, that this row is due"`
	Unprovokable string     `json:"unprovokable" doc:"why no request can provoke the row"`

	builtin bool
}

// The values of Row.Means.
const (
	Empty       = "empty"
	Cut         = "cut"
	Environment = "environment"
)

// Status is the row as it is printed: CHYBA / NEPOVOLENY DATUM.
func (r *Row) Status() string { return r.Code + " / " + r.Subcode }

// Condition is a property of a request. It holds when any of its parts does.
type Condition struct {
	NoneOf          []string `json:"none_of" doc:"none of these parameters is given"`
	NotExactlyOneOf []string `json:"not_exactly_one_of" doc:"none or several of these parameters are given"`
	HeaderLacks     string   `json:"header_lacks" doc:"this element of the request header is missing or empty"`
	BeforeToday     string   `json:"before_today" doc:"this date lies before the day of the request, in Prague"`
	Later           []string `json:"later" doc:"the first of two times is later than the second"`
	Outside         []string `json:"outside" doc:"the first of two codes does not start with the second and a dot"`
}

// Filter ties a request parameter to what the records of the answer must hold.
type Filter struct {
	Parameter string `json:"parameter"`
	Test      string `json:"test" enum:"equal,same-day,includes,subject,within,not-before,not-after,at-least,above,kind,at-most"`
	// Field is the record's element that is tested. Without one it is the record itself.
	Field string `json:"field"`
	// In names the elements to test, where those are not the records.
	In string `json:"in"`
	// Advisory makes a breach a warning.
	Advisory bool   `json:"advisory"`
	Source   string `json:"source"`
}

// Datum is a value that cases need and an environment may have to supply.
type Datum struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	// Element is the request parameter that takes the value.
	Element string `json:"element"`
	// InExample says that the documented request carries it.
	InExample bool     `json:"in_example"`
	Choices   []string `json:"choices"`
	Doc       string   `json:"doc"`
}

// Row returns a row by its id, or nil.
func (s *Service) Row(id string) *Row {
	if at := slices.IndexFunc(s.Rows, func(row Row) bool { return row.ID == id }); at >= 0 {
		return &s.Rows[at]
	}
	return nil
}

// CheckCode refuses a VysledekKod that a user has given, and that does not exist.
func CheckCode(code string) error {
	if codes := []string{OK, Warning, Error}; !slices.Contains(codes, code) {
		return say.Errorf("there is no status %q%s", code, suggest.Hint(code, codes))
	}
	return nil
}

// NoSuchRow is the error for an id that a user has given, and that Row does not find.
func (s *Service) NoSuchRow(id string) error {
	var ids []string
	for _, row := range s.Rows {
		ids = append(ids, row.ID)
	}
	return say.Errorf("%s has no row %q%s", s.Label(), id, suggest.Hint(id, ids))
}

// EmptyRow returns the row for an empty list, or nil.
func (s *Service) EmptyRow() *Row {
	if at := slices.IndexFunc(s.Rows, func(row Row) bool { return row.Means == Empty }); at >= 0 {
		return &s.Rows[at]
	}
	return nil
}

// Cite puts the service code before a bare section, as in "E303 §8.2".
func (s *Service) Cite(source string) string {
	if s == nil || s.Code == "" || !strings.HasPrefix(source, "§") {
		return source
	}
	// A service that we have no description of cites the same section of E303.
	if s.ExampleSource == "" && len(s.Rows) == 0 && slices.Contains([]string{"§8.2", "§11.1.1", "§11.2", "§12"}, source) {
		return "E303 " + source
	}
	return s.Code + " " + cmp.Or(s.Sections[source], source)
}

// Parameters returns the element that holds a request's parameters.
func Parameters(request *xmltree.Node) *xmltree.Node {
	return request.Child("Zadost").First()
}

// Rivals lists the sets of parameters of which the status table wants exactly one.
func (s *Service) Rivals() (sets [][]string) {
	for _, row := range s.Rows {
		if row.When != nil && row.When.NotExactlyOneOf != nil {
			sets = append(sets, row.When.NotExactlyOneOf)
		}
	}
	return sets
}

// Said returns a text of the service's description as a phrase. What a pack's author typed is never translated.
func (r *Row) Said(text string) say.Phrase {
	if r.builtin {
		return say.Phrase{Key: text}
	}
	return say.Raw(text)
}

// Dependence says that some fields of a record may differ between requests that differ in a parameter.
type Dependence struct {
	Parameter string   `json:"parameter"`
	Fields    []string `json:"fields"`
	// Narrows says that the parameter may only take some of the fields' values away.
	Narrows bool `json:"narrows"`
}

// IsQueue reports whether the service belongs to the queue. It may be called on nil.
func (s *Service) IsQueue() bool { return s != nil && s.Queue }

// IsUndescribed reports whether all that we know of the service is its schema, and whatever a pack says.
func (s *Service) IsUndescribed() bool { return s.ExampleSource == "" && !s.Queue }
