package workbench

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/sample"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// The XML of the screen Call is the request. The fields and the list of services only show it in other ways.

// fieldPrefix starts the name of each input that stands for a value of the request.
const fieldPrefix = "set."

// input is a field as a browser takes it.
type input struct {
	sample.Field
	// Kind is the type of the input, and Choices makes it a list.
	Kind    string
	Choices []string
}

const localTime = "2006-01-02T15:04:05"

// inputOf falls back on plain text for a value that a date's own input could not show.
func inputOf(field sample.Field) input {
	in := input{Field: field, Kind: "text", Choices: field.Type.Enumeration}
	instant, isTime := xstime.Parse(field.Value)
	day, isDay := xstime.DayOf(field.Value)
	switch builtin := field.Type.Builtin; {
	case builtin == "boolean":
		in.Choices = []string{"true", "false"}
	case builtin == "date" && (isDay || field.Value == ""):
		in.Kind, in.Value = "date", day
	case builtin == "dateTime" && isTime:
		in.Kind, in.Value = "datetime-local", instant.In(xstime.Prague()).Format(localTime)
	case builtin == "dateTime" && field.Value == "":
		in.Kind = "datetime-local"
	}
	if in.Choices != nil && in.Value != "" && !slices.Contains(in.Choices, in.Value) {
		in.Choices = append(slices.Clone(in.Choices), in.Value)
	}
	return in
}

func (w *Workbench) judgeRequest() *judging.Message {
	return w.judge.Message(&soap.Message{Body: asUTF8(w.form.Request)})
}

func inputsOf(request *judging.Message) (inputs []input) {
	if request.Direction != judging.Request || request.Payload == nil || request.Instance().Declaration == nil {
		return nil
	}
	for _, field := range sample.Fields(request.Instance()) {
		inputs = append(inputs, inputOf(field))
	}
	return inputs
}

// takeRequest brings the XML, its fields and the chosen service into step, from whichever the user has changed.
func (w *Workbench) takeRequest(sent *submission) error {
	f := w.form
	if !sent.Has("request") && !sent.Has("service") {
		return nil
	}
	request := w.judgeRequest()
	if sent.Get("typed-in") == "fields" {
		if err := w.fill(request, sent); err != nil {
			return err
		}
	}
	// The list has been changed if it differs from what the page had last shown. What was typed for the other service is kept.
	if chosen := sent.Get("service"); chosen != "" && chosen != cmp.Or(sent.Get("shown-service"), f.Service) {
		if f.drafts[w.codeOf(request)] = f.Request; f.drafts[chosen] != "" {
			f.Service, f.Request = chosen, f.drafts[chosen]
			return nil
		}
		f.Service = chosen
		return w.loadSample()
	}
	f.Service = cmp.Or(w.codeOf(request), sent.Get("service"), f.Service)
	return nil
}

// codeOf returns the entry of the list that a request belongs to, or "".
func (w *Workbench) codeOf(request *judging.Message) string {
	for _, operation := range w.operations() {
		if request.Payload.Is(operation.Request.Space, operation.Request.Local) {
			return operation.Code
		}
	}
	return ""
}

func (w *Workbench) fill(request *judging.Message, sent *submission) error {
	var changed []sample.Field
	for _, in := range inputsOf(request) {
		typed := strings.TrimSpace(sent.Get(fieldPrefix + in.Name))
		if in.Kind == "datetime-local" && len(typed) == len("2006-01-02T15:04") {
			// A browser leaves out seconds that are zero.
			typed += ":00"
		}
		if !sent.Has(fieldPrefix+in.Name) || typed == in.Value {
			continue
		} else if instant, isTime := xstime.Parse(typed); isTime && in.Kind == "datetime-local" {
			typed = xstime.Local(instant)
		}
		in.Value = typed
		changed = append(changed, in.Field)
	}
	if changed == nil {
		return nil
	}
	err := sample.Fill(request.Instance(), changed)
	w.form.Request = string(request.Root.Bytes())
	return err
}

func (w *Workbench) loadSample() error {
	var text strings.Builder
	_, err := sample.Write(&text, w.form.Config, w.form.Service, sample.Options{})
	if err == nil {
		w.form.Request = text.String()
	}
	return err
}
