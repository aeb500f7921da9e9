package workbench

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/sample"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// The screen Call has its request as XML, and fields that show the same values. A field that is emptied keeps its element in that XML
// until the XML is shown or sent. Otherwise the later items of a list would move up under the user's hands.

// fieldPrefix starts the name of each input that stands for a value of the request.
const fieldPrefix = "set."

// input is a field as a browser takes it. A date is plain text, since a browser's own input drops one that does not exist.
type input struct {
	sample.Field
	Placeholder string
	Choices     []string
}

func (v *visit) inputsOf(request *judging.Message) (inputs []input) {
	if request.Direction != judging.Request || request.Payload == nil || request.Instance().Declaration == nil {
		return nil
	}
	for _, field := range sample.Fields(request.Instance()) {
		in := input{Field: field, Choices: field.Type.Enumeration}
		switch field.Type.Builtin {
		case "boolean":
			in.Choices = []string{"true", "false"}
		case "date":
			in.Placeholder = "31. 12. 2026"
		case "dateTime":
			in.Placeholder = "31. 12. 2026 8:00"
		}
		if slices.Contains(v.form.emptied, in.Name) {
			in.Value = ""
		} else if in.Choices != nil && in.Value != "" && !slices.Contains(in.Choices, in.Value) {
			in.Choices = append(slices.Clone(in.Choices), in.Value)
		}
		inputs = append(inputs, in)
	}
	return inputs
}

// asValue turns a Czech date or time into that of XML. Any other text stays as it was typed.
func asValue(typed string, simple *schemamodel.SimpleType) string {
	tidy := strings.ReplaceAll(typed, ". ", ".")
	for _, layout := range []string{"2.1.2006", "2.1.2006 15:04", "2.1.2006 15:04:05", "2006-01-02T15:04", "2006-01-02 15:04"} {
		instant, err := time.ParseInLocation(layout, tidy, xstime.Prague())
		if err == nil && simple.Builtin == "dateTime" {
			return xstime.Local(instant)
		} else if err == nil && simple.Builtin == "date" && !strings.Contains(layout, ":") {
			return instant.Format(time.DateOnly)
		}
	}
	return typed
}

func (v *visit) read(text string) *judging.Message {
	return v.judge.Message(&soap.Message{Body: asUTF8(text)})
}

// requestToSend is the XML without the elements whose fields are empty.
func (v *visit) requestToSend() string {
	request := v.read(v.form.Request)
	var emptied []sample.Field
	for _, in := range v.inputsOf(request) {
		if slices.Contains(v.form.emptied, in.Name) {
			emptied = append(emptied, in.Field)
		}
	}
	// Only giving a value can fail.
	text, _ := filled(v.form.Request, request, emptied)
	return text
}

var requestTime = lazy.Pattern(`(CasZadosti(?:\s[^>]*)?>)[^<\n]*`)

// judgeRequest judges the request with the present time, as it would be sent. Whether a date lies in the past depends on that.
func (v *visit) judgeRequest() *judging.Message {
	text := v.requestToSend()
	if at := requestTime().FindStringSubmatchIndex(text); at != nil {
		text = text[:at[3]] + xstime.Local(time.Now()) + text[at[1]:]
	}
	return v.read(text)
}

// takeRequest brings the XML, its fields and the chosen service into step, from whichever the user has changed.
func (v *visit) takeRequest() (err error) {
	f, sent := v.form, v.sent
	if f.Service = cmp.Or(sent.Get("shown-service"), f.Service); !sent.Has("request") {
		err = v.loadSample()
	} else if sent.Get("typed-in") == "fields" {
		err = v.takeFields()
	}
	if f.EditsXML {
		f.Request, f.emptied = v.requestToSend(), nil
	}
	// The list has been changed if it differs from what the page had last shown. What was typed for the other service is kept.
	chosen := sent.Get("service")
	if chosen == "" || chosen == f.Service {
		f.Service = cmp.Or(v.codeOf(v.read(f.Request)), f.Service)
		return err
	}
	f.kept.Drafts[f.Service] = v.requestToSend()
	if f.Service, f.Request, f.emptied = chosen, f.kept.Drafts[chosen], nil; f.Request == "" {
		return v.loadSample()
	}
	return err
}

// codeOf returns the entry of the list that a request belongs to, or "".
func (v *visit) codeOf(request *judging.Message) string {
	for _, operation := range v.operations() {
		if request.Payload.Is(operation.Request.Space, operation.Request.Local) {
			return operation.Code
		}
	}
	return ""
}

func (v *visit) takeFields() (err error) {
	var changed []sample.Field
	request := v.read(v.form.Request)
	for _, in := range v.inputsOf(request) {
		typed := asValue(strings.TrimSpace(v.sent.Get(fieldPrefix+in.Name)), in.Type)
		switch {
		case !v.sent.Has(fieldPrefix+in.Name) || typed == in.Value:
		case typed == "":
			v.form.emptied = append(v.form.emptied, in.Name)
		default:
			in.Value = typed
			changed = append(changed, in.Field)
		}
	}
	v.form.Request, err = filled(v.form.Request, request, changed)
	return err
}

var commentOrCDATA = lazy.Pattern(`(?s)<!--(.*?)-->|<!\[CDATA\[.*?\]\]>`)

// filled returns a request's text with other values. The tree has no comments, so each is put back before the element that followed it.
func filled(text string, request *judging.Message, changed []sample.Field) (string, error) {
	if changed == nil {
		return text, nil
	}
	if err := sample.Fill(request.Instance(), changed); err != nil {
		return text, err
	}
	var nodes []*xmltree.Node
	request.Root.Walk(func(node *xmltree.Node) { nodes = append(nodes, node) })
	remarks := map[*xmltree.Node]string{}
	for _, at := range commentOrCDATA().FindAllStringSubmatchIndex(text, -1) {
		if at[2] < 0 {
			continue
		}
		line := 1 + strings.Count(text[:at[1]], "\n")
		next := slices.IndexFunc(nodes, func(node *xmltree.Node) bool { return node.Line >= line })
		node := nodes[(next+len(nodes))%len(nodes)]
		remarks[node] = strings.TrimSpace(remarks[node] + " " + strings.TrimSpace(text[at[2]:at[3]]))
	}
	return string(request.Root.Styled(xmltree.Style{Remarks: remarks})), nil
}

func (v *visit) loadSample() error {
	var text strings.Builder
	_, err := sample.Write(&text, v.form.Config, v.form.Service, sample.Options{})
	if err == nil {
		v.form.Request, v.form.emptied = text.String(), nil
	}
	return err
}

// operations lists the services that can be called, by their codes. One without a code goes by its name. The queue's are left out, since
// their requests need the id of another call.
func (v *visit) operations() []schemaset.Operation {
	all := slices.Concat(schemaset.Builtin().Operations(), v.judge.Schemas.Operations())
	all = slices.DeleteFunc(all, func(o schemaset.Operation) bool { return catalog.Builtin(cmp.Or(o.Code, o.Name)).IsQueue() })
	for i := range all {
		all[i].Code = cmp.Or(all[i].Code, all[i].Name)
	}
	// A shorter code comes first, so that E20 is before E105.
	slices.SortStableFunc(all, func(a, b schemaset.Operation) int {
		return cmp.Or(len(a.Code)-len(b.Code), cmp.Compare(a.Code, b.Code))
	})
	return slices.CompactFunc(all, func(a, b schemaset.Operation) bool { return a.Code == b.Code })
}
