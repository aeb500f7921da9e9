package offline

import (
	"path/filepath"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// ReadSaved judges a saved exchange by itself, as the command that saved it did.
func ReadSaved(judge *judging.Judge, saved *runfolder.Saved) *conversation.Turn {
	context := conversation.Context{Unjudged: saved.Unjudged.Phrase, AfterRestart: saved.AfterRestart}
	context.Expect, context.Masked, context.Call = saved.Expect, saved.Masked, saved.Call
	if saved.Call == nil && saved.Element == "" && saved.Expect == nil {
		// The first release's serve did not say that a client sent it.
		context.Call = &judging.Call{}
	}
	if schema, err := judge.Schemas.For(saved.Namespace, saved.Element); err == nil {
		context.Called = judge.Catalog.For(schema, saved.Namespace, saved.Element)
	}
	context.IsProbe = context.Call == nil
	return conversation.Read(judge, saved.Exchange, context)
}

// folderOfRun returns the folder of the run or the recording that a record belongs to. A pseudonymized copy has only one level.
func folderOfRun(record string) string {
	record = filepath.ToSlash(record)
	if at := strings.LastIndex("/"+record, "/"+runfolder.Exchanges+"/"); at >= 0 {
		return filepath.Clean(record[:at])
	}
	return filepath.Dir(filepath.Dir(record))
}

func (v *Validator) halves(base string, saved *runfolder.Saved, judged *conversation.Turn) []Judged {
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
	case !judged.Unjudged.IsZero():
		return append(results, unjudged(responsePath, reports.Error, judged.Unjudged))
	case judged.Exempt:
		return append(results, unjudged(responsePath, reports.Skipped, exempt))
	}
	if judged.LacksOriginal() && saved.Forwarded != nil {
		// The proxy has said the same.
		judged.Response.Unjudged = judged.Response.Unjudged.Or(conversation.WithoutOriginal)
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
