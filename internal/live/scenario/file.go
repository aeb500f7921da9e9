package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// File is a scenario file.
type File struct {
	Format    int        `json:"format" doc:"version of this file's format; 1"`
	Scenarios []Scenario `json:"scenarios" required:"true" doc:"the scenarios; a request gets the first that fits it"`
}

// Scenario is the answers to some requests of one service.
type Scenario struct {
	Service string            `json:"service" required:"true" doc:"the service's code or name, such as E20"`
	When    map[string]string `json:"when" doc:"values that the request has, by an element's name or the end of its path; left out, any request fits"`
	Answers []Answer          `json:"answers" required:"true" doc:"the answers, which are given in turn; the last one repeats"`
}

// Answer is one answer of a scenario.
type Answer struct {
	HTTP    int                 `json:"http" doc:"an HTTP status, with a plain page, or with the bytes of file as they are"`
	Fault   string              `json:"fault" enum:"Client,Server,MustUnderstand,VersionMismatch" doc:"a SOAP Fault with this code"`
	Status  string              `json:"status" enum:"OK,VAROVANI,CHYBA" doc:"VysledekKod"`
	Subcode string              `json:"subcode" doc:"VysledekSubKod, which goes with status"`
	Row     string              `json:"row" doc:"the id of a row of the service's status table"`
	Text    string              `json:"text" doc:"the text of the status, the row or the Fault"`
	File    string              `json:"file" doc:"a response or a Fault to send, by its path from this file"`
	Drop    bool                `json:"drop" doc:"close the connection with no answer"`
	Set     map[string][]string `json:"set" doc:"values for the response, named as for call --set; several values fill a list"`
	Headers map[string]string   `json:"headers" doc:"HTTP headers to send with the answer, such as Retry-After"`
	Delay   config.Duration     `json:"delay" doc:"how long to wait before answering, such as 2s"`
}

// reader turns a file's scenarios into scripts, and blames each mistake on its line.
type reader struct {
	*yamlfile.File
	judge *judging.Judge
}

// Load reads a scenario file, and checks all of it against the schemas.
func Load(path string, judge *judging.Judge) (Player, error) {
	var file File
	source, err := yamlfile.Read(path, &file)
	if unreadable := new(fs.PathError); errors.As(err, &unreadable) {
		return nil, say.Errorf("cannot read the scenarios: %w", err)
	} else if err != nil {
		return nil, err
	}
	r, problems := reader{source, judge}, []error{config.CheckFormat(source, file.Format)}
	if len(file.Scenarios) == 0 {
		problems = append(problems, r.Errorf("scenarios", "the list is empty"))
	}
	var player Player
	for i, scenario := range file.Scenarios {
		key := fmt.Sprint("scenarios.", i)
		switch s, err := r.script(key, scenario); {
		case err != nil:
			problems = append(problems, err)
		case slices.ContainsFunc(player, s.isHiddenBy):
			problems = append(problems, r.Errorf(key, "no request can reach this scenario, since an earlier one fits them all; put it first"))
		default:
			player = append(player, s)
		}
	}
	return player, errors.Join(problems...)
}

func (r reader) script(key string, scenario Scenario) (*script, error) {
	target, err := Find(r.judge, scenario.Service)
	if err != nil {
		return nil, r.Errorf(key+".service", "%w", err)
	}
	s := &script{Target: target, when: scenario.When}
	var problems []error
	for _, name := range slices.Sorted(maps.Keys(scenario.When)) {
		if problems = append(problems, r.checkValue(key+".when", target.request, name, scenario.When[name])); strings.ContainsAny(name, "[@") {
			problems = append(problems, r.Errorf(key+".when."+name, "when takes only the names of elements, and fits any item of a list"))
		}
	}
	if len(scenario.Answers) == 0 {
		problems = append(problems, r.Errorf(key+".answers", "the list is empty"))
	}
	for i, answer := range scenario.Answers {
		turn, err := r.turn(fmt.Sprint(key, ".answers.", i), target, answer)
		turn.Provenance, turn.Delay = "scripted: from --scenario", time.Duration(answer.Delay)
		s.List, problems = append(s.List, turn), append(problems, err)
	}
	return s, errors.Join(problems...)
}

func emptyOf(root *schemamodel.Element) schemamodel.Instance {
	return schemamodel.Instance{Payload: xmltree.New(root.Space, root.Name), Declaration: root}
}

// checkValue refuses a name that a message cannot have, and a value that its type does not take.
func (r reader) checkValue(key string, root *schemamodel.Element, name, text string) error {
	message := emptyOf(root)
	switch place, err := message.Resolve(name, message.LocateNearest); {
	case err != nil:
		return r.Errorf(key+"."+name, "%w", err)
	case place.Type == nil:
		return r.Errorf(key+"."+name, "%s holds other elements, and no value", name)
	case !madeup.Fits(place.Type, text):
		return r.Errorf(key+"."+name, "the schema does not allow %q in %s", text, name)
	}
	return nil
}

func (r reader) turn(key string, target Target, answer Answer) (turn Turn, err error) {
	if err := answer.check(); err != nil {
		return turn, r.Errorf(key, "%w", err)
	}
	text := cmp.Or(answer.Text, "Odpověď podle scénáře.")
	switch {
	case answer.File != "":
		turn, err = r.file(target, answer)
	case answer.HTTP != 0:
		turn = HTTPError(answer.HTTP)
	case answer.Drop:
		turn = Dropped()
	case answer.Fault != "":
		turn.Fault = &reference.Fault{Code: answer.Fault, Text: text}
	case answer.Status != "":
		turn.Answer, err = target.Saying(answer.Status, answer.Subcode, text)
	case answer.Row != "":
		turn.Answer, err = target.sayingRow(answer.Row, answer.Text)
	}
	if err != nil {
		return turn, r.Errorf(key, "%w", err)
	}
	turn.Header = answer.Headers
	values := schemamodel.ValuesOf(answer.Set)
	var problems []error
	for _, value := range values {
		problems = append(problems, r.checkValue(key+".set", target.response, value.Name, value.Text))
	}
	if err := errors.Join(problems...); err != nil || values == nil {
		return turn, err
	} else if err := emptyOf(target.response).AssignEverywhere(values); err != nil {
		return turn, r.Errorf(key+".set", "%w", err)
	}
	turn.Edit = func(response *xmltree.Node) {
		// The same values have just been tried.
		_ = schemamodel.Instance{Payload: response, Declaration: target.response}.AssignEverywhere(values)
	}
	return turn, nil
}

// check refuses keys that do not go together.
func (a Answer) check() error {
	var kinds []string
	for name, isGiven := range map[string]bool{
		"http": a.HTTP != 0, "file": a.File != "" && a.HTTP == 0, "drop": a.Drop,
		"fault": a.Fault != "", "status": a.Status != "", "row": a.Row != "",
	} {
		if isGiven {
			kinds = append(kinds, name)
		}
	}
	for name, value := range a.Headers {
		isFraming := strings.EqualFold(name, "Content-Length") || strings.EqualFold(name, "Transfer-Encoding")
		if isFraming || !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
			return say.Errorf("the header %q cannot be sent: it has a forbidden character, or the server has to write it itself", name)
		}
	}
	switch slices.Sort(kinds); {
	case a.Headers != nil && a.Drop:
		return say.Errorf("one answer cannot have both %s and %s", "drop", "headers")
	case len(kinds) > 1:
		return say.Errorf("one answer cannot have both %s and %s", kinds[0], kinds[1])
	case a.Set != nil && (a.HTTP != 0 || a.Fault != "" || a.Drop):
		return say.Errorf("one answer cannot have both %s and %s", kinds[0], "set")
	case a.Subcode != "" && a.Status == "":
		return say.Errorf("subcode needs status beside it")
	case a.Text != "" && a.Status+a.Row+a.Fault == "":
		return say.Errorf("text needs status, row or fault beside it")
	case a.HTTP != 0 && (a.HTTP < 200 || a.HTTP > 599):
		return say.Errorf("%d is no HTTP status between 200 and 599", a.HTTP)
	}
	return nil
}

func (r reader) file(target Target, answer Answer) (Turn, error) {
	path := config.Beside(filepath.Dir(r.Path), answer.File)
	body, err := soap.ReadFile(path, r.judge.Limit)
	if err != nil {
		return Turn{}, err
	}
	wire := &soap.Message{Body: body}
	if answer.HTTP != 0 {
		return Verbatim(answer.HTTP, wire), nil
	}
	message := r.judge.Message(wire)
	if flaw := FlawOf(path, message); !flaw.IsZero() {
		return Turn{}, say.Errorf("%s", flaw.Advise("to send it all the same, add http: 200"))
	} else if message.Fault == nil && !message.Payload.Is(target.ResponseSpace, target.Response) {
		return Turn{}, say.Errorf("%s is no response of %s", path, target.Label())
	}
	return TurnOf(wire, message), nil
}

func (t Target) sayingRow(id, text string) (*reference.Answer, error) {
	if row := t.Row(id); row != nil {
		return t.Saying(row.Code, row.Subcode, cmp.Or(text, row.TextStart, row.Subcode))
	} else if t.Rows == nil {
		return nil, say.Errorf("%s has no status table here; give status and subcode", t.Label())
	}
	return nil, t.NoSuchRow(id)
}
