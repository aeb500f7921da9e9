// Package offline judges saved messages with the rules of a live run.
package offline

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Validator judges files. All goroutines may share one.
type Validator struct {
	Judge  *rules.Judge
	Strict bool
	Stdin  io.Reader
}

// Result turns a judged message into its result.
func (v *Validator) Result(path string, judged *rules.Message) model.Message {
	result := model.Message{
		Path: path, Service: judged.Service.Label(), Direction: judged.Direction, Schema: judged.Schema,
		Outcome: judged.Findings.Outcome(v.Strict), Reason: judged.UnjudgedPart(),
		Findings: slices.Clone(judged.Findings), Omitted: judged.Omitted, Notes: slices.Clone(judged.Notes),
	}
	if !result.Reason.IsZero() && result.Outcome != reports.Failed {
		result.Outcome = reports.Error
	}
	if !result.Reason.IsZero() && judged.Payload != nil && judged.Service == nil {
		result.Reason = say.That("line %d: %s", judged.Payload.Line, judged.Unjudged)
	}
	return result
}

func unjudged(path string, outcome reports.Outcome, reason say.Phrase) model.Message {
	return model.Message{Path: path, Outcome: outcome, Reason: reason}
}

// file is one file of a unit, read and judged as far as it can be alone.
type file struct {
	path    string
	results []model.Message
	// wire and judged are set for a plain message, which may be half of an exchange.
	wire       *soap.Message
	judged     *rules.Message
	unreadable bool
}

// Unit judges a file and its partner. unreadable says that a path could not be read at all.
func (v *Validator) Unit(unit inputs.Unit) (results []model.Message, unreadable bool) {
	defer func() {
		// One file must not stop the others, even if it finds a fault in us.
		if fault := recover(); fault != nil {
			results = []model.Message{unjudged(unit.Path, reports.Error, say.That("a fault in egoncheck itself: %v", fault))}
		}
	}()
	first := v.file(unit.Path)
	if unit.Partner == "" {
		return first.results, first.unreadable
	}
	second := v.file(unit.Partner)
	if first.judged != nil && second.judged != nil {
		v.pair(first, second)
		v.pair(second, first)
	}
	return append(first.results, second.results...), first.unreadable || second.unreadable
}

// pair takes two files for one exchange only if their ids agree: the documented examples, for one, are no pairs.
func (v *Validator) pair(request, response *file) {
	if request.judged.Direction != rules.Request || response.judged.Direction != rules.Response {
		return
	}
	id := request.judged.RequestID().Value()
	if id == "" || !strings.EqualFold(id, response.judged.RequestID().Value()) {
		note := say.That("not checked against %s, since it does not carry that request's AgendaZadostId", request.path)
		response.results[0].Notes = append(response.results[0].Notes, note)
		return
	}
	response.judged = rules.Pair(&soap.Exchange{Request: request.wire, Response: response.wire},
		request.judged, response.judged, rules.Context{}).Response
	response.results = []model.Message{v.plain(response)}
	response.results[0].Notes = append(response.results[0].Notes, say.That("checked against %s", request.path))
}

func (v *Validator) file(path string) *file {
	f := &file{path: path}
	if runfolder.IsRecord(path) {
		base := strings.TrimSuffix(path, runfolder.RecordSuffix)
		saved, err := runfolder.Load(base, v.Judge.Limit)
		if err != nil {
			return f.failing(err)
		}
		f.results = v.saved(base, saved)
		return f
	}

	data, err := v.read(path)
	if err != nil {
		return f.failing(err)
	}
	exchanges, err := inputs.Split(data, v.Judge.Limit)
	if err != nil {
		return f.failing(err)
	}
	for _, found := range exchanges {
		f.results = append(f.results, v.found(path, found)...)
	}
	if exchanges == nil {
		f.wire = &soap.Message{Body: data}
		f.judged = v.Judge.Message(f.wire)
		f.results = []model.Message{v.plain(f)}
	}
	return f
}

func (v *Validator) read(path string) ([]byte, error) {
	if path == inputs.Stdin {
		return soap.ReadAll(v.Stdin, v.Judge.Limit)
	}
	return soap.ReadFile(path, v.Judge.Limit)
}

func (f *file) failing(err error) *file {
	var pathError *fs.PathError
	f.results, f.unreadable = []model.Message{unjudged(f.path, reports.Error, say.Reason(err))}, errors.As(err, &pathError)
	return f
}

func (v *Validator) plain(f *file) model.Message {
	result := v.Result(f.path, f.judged)
	if len(result.Findings) > 0 {
		relocate(&result, inputs.PlaceOf(f.wire, 1, v.Judge.Limit))
	}
	return result
}

// relocate turns the lines of a message into those of its file.
func relocate(result *model.Message, place inputs.Place) {
	for i := range result.Findings {
		switch finding := &result.Findings[i]; {
		case finding.Line == 0:
			finding.Line = place.Line
		case place.Packed:
			finding.Message = say.That("%s (line %d of the body)", finding.Message, finding.Line)
			finding.Line = place.Line
		default:
			finding.Line += place.Line - 1
		}
	}
}

func (v *Validator) found(path string, found inputs.Found) (results []model.Message) {
	judged := v.Judge.Exchange(&found.Exchange, rules.Context{})
	add := func(result model.Message, half string, place inputs.Place) {
		relocate(&result, place)
		result.Part = say.Join(", ", found.Part, model.Name(cmp.Or(result.Direction, half)))
		results = append(results, result)
	}
	if judged.Request != nil {
		add(v.Result(path, judged.Request), rules.Request, found.RequestAt)
	}
	switch obstacle := judged.Obstacle.Kind; {
	case !found.Unread.IsZero():
		add(unjudged(path, reports.Error, found.Unread), rules.Response, found.ResponseAt)
	case judged.Response == nil:
	case judged.Response.Root == nil && (obstacle == rules.Unauthorised || obstacle == rules.Unavailable):
		add(unjudged(path, reports.Error, judged.Obstacle.Reason), rules.Response, found.ResponseAt)
	default:
		add(v.Result(path, judged.Response), rules.Response, found.ResponseAt)
	}
	return results
}

// Rejudge judges an exchange of a run as the run did.
func Rejudge(judge *rules.Judge, saved *runfolder.Saved) rules.Outcome {
	context := rules.Context{Expect: saved.Expect, Masked: saved.Masked}
	if schema, err := judge.Schemas.For(saved.Namespace, saved.Element); err == nil {
		context.Called = judge.Catalog.For(schema, saved.Namespace, saved.Element)
	}
	return judge.Exchange(saved.Exchange, context)
}

func (v *Validator) saved(base string, saved *runfolder.Saved) []model.Message {
	judged := Rejudge(v.Judge, saved)
	requestPath, responsePath := runfolder.RequestFile(base), runfolder.ResponseFile(base)
	results := []model.Message{v.Result(requestPath, judged.Request)}
	if saved.Deliberate {
		results[0] = unjudged(requestPath, reports.Skipped, say.That("the suite broke this request on purpose"))
	}
	switch expect := saved.Expect; {
	case judged.Response == nil:
		return results
	case !saved.Unjudged.IsZero():
		return append(results, unjudged(responsePath, reports.Skipped, saved.Unjudged.Phrase))
	case expect != nil && expect.Exempt && expect.Kind == rules.Probed && judged.Response.IsPlainHTTP():
		return append(results,
			unjudged(responsePath, reports.Skipped, say.That("the answer to this probe is exempt from the rules on every response")))
	}
	return append(results, v.Result(responsePath, judged.Response))
}
