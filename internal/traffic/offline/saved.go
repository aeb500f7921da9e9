package offline

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Rejudge judges an exchange of a run as the run did.
func Rejudge(judge *judging.Judge, saved *runfolder.Saved) judging.Outcome {
	context := judging.Context{Expect: saved.Expect, Masked: saved.Masked, Call: saved.Call}
	if saved.Call == nil && saved.Element == "" && saved.Expect == nil {
		// The first release's serve did not say that a client sent it.
		context.Call = &judging.Call{}
	}
	if schema, err := judge.Schemas.For(saved.Namespace, saved.Element); err == nil {
		context.Called = judge.Catalog.For(schema, saved.Namespace, saved.Element)
	}
	return judge.Exchange(saved.Exchange, context)
}

func (v *Validator) saved(base string, saved *runfolder.Saved) []Judged {
	judged := Rejudge(v.Judge, saved)
	if saved.Call == nil {
		// The suite repeats its requests on purpose.
		return v.halves(base, saved, judged)
	}
	return withPace(v.halves(base, saved, judged), judged, saved.Started)
}

func (v *Validator) halves(base string, saved *runfolder.Saved, judged judging.Outcome) []Judged {
	requestPath, responsePath := runfolder.RequestFile(base), runfolder.ResponseFile(base)
	results := []Judged{v.Result(requestPath, judged.Request)}
	if saved.Deliberate {
		results[0] = unjudged(requestPath, reports.Skipped, say.That("the suite broke this request on purpose"))
	} else if saved.IsWithheld(saved.Exchange.Request) {
		results[0] = unjudged(requestPath, reports.Error, judging.Withheld)
	}
	switch {
	case saved.Unjudged.IsZero() && saved.IsWithheld(saved.Exchange.Response):
		return append(results, unjudged(responsePath, reports.Error, judging.Withheld))
	case judged.Response == nil && saved.Call != nil:
		return append(results, unjudged(responsePath, reports.Error, storedReason(saved)))
	case judged.Response == nil:
		return results
	case saved.Obstructed:
		return append(results, unjudged(responsePath, reports.Error, storedReason(saved)))
	case !saved.Unjudged.IsZero():
		return append(results, unjudged(responsePath, reports.Skipped, storedReason(saved)))
	case judged.Exempt:
		return append(results, unjudged(responsePath, reports.Skipped, exempt))
	}
	return append(results, v.Result(responsePath, judged.Response))
}

var exempt = say.That("a plain HTTP error is a fair answer to this request, so the rules on every response do not hold")

// storedReason returns why the run could not judge an exchange. Quoted input in it is marked, so that a mask can hide it now even if the
// run had none.
func storedReason(saved *runfolder.Saved) say.Phrase {
	text := saved.Unjudged.String()
	if quote := strings.IndexAny(text, `("`); quote >= 0 {
		return say.That("%s%s", text[:quote], say.Unparsed(text[quote:]))
	}
	return saved.Unjudged.Phrase
}
