package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"time"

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
	HTTP    int               `json:"http" doc:"an HTTP status, with a plain page, or with the bytes of file as they are"`
	Fault   string            `json:"fault" enum:"Client,Server,MustUnderstand,VersionMismatch" doc:"a SOAP Fault with this code"`
	Status  string            `json:"status" enum:"OK,VAROVANI,CHYBA" doc:"VysledekKod"`
	Subcode string            `json:"subcode" doc:"VysledekSubKod, which goes with status"`
	Row     string            `json:"row" doc:"the id of a row of the service's status table"`
	Text    string            `json:"text" doc:"the text of the status, the row or the Fault"`
	File    string            `json:"file" doc:"a response or a Fault to send, by its path from this file"`
	Drop    bool              `json:"drop" doc:"close the connection with no answer"`
	Set     map[string]string `json:"set" doc:"values for elements of the response, by name or by the end of their path"`
	Delay   config.Duration   `json:"delay" doc:"how long to wait before answering, such as 2s"`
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
	problems := []error{r.checkValues(key+".when", target.request, scenario.When)}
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

// checkValues refuses elements that a message cannot have, and values that their types do not take.
func (r reader) checkValues(key string, root *schemamodel.Element, values map[string]string) error {
	var problems []error
	for _, name := range slices.Sorted(maps.Keys(values)) {
		path := root.PathTo(func(path []string) bool { return endsWith(path, name) })
		if path == nil {
			_, err := schemamodel.Instance{Payload: xmltree.New(root.Space, root.Name), Declaration: root}.Locate(name)
			problems = append(problems, r.Errorf(key+"."+name, "%w", err))
		} else if simple := root.At(path...).Content().Value; simple == nil {
			problems = append(problems, r.Errorf(key+"."+name, "%s holds other elements, and no value", name))
		} else if !madeup.Fits(simple, values[name]) {
			problems = append(problems, r.Errorf(key+"."+name, "the schema does not allow %q in %s", values[name], name))
		}
	}
	return errors.Join(problems...)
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
	} else if answer.Set == nil {
		return turn, nil
	}
	turn.Edit = func(response *xmltree.Node) {
		set(schemamodel.Instance{Payload: response, Declaration: target.response}, answer.Set)
	}
	return turn, r.checkValues(key+".set", target.response, answer.Set)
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
	switch slices.Sort(kinds); {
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
