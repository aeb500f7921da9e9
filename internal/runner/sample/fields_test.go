package sample

import (
	"path"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func TestFieldsEditARequest(t *testing.T) {
	g, judge := NewWithT(t), judging.NewJudge(schemaset.Builtin(), soap.DefaultLimit)
	request := judge.Message(&soap.Message{Body: []byte(testkit.Sample(t, "E105-request"))})
	fields := Fields(request.Instance())
	with := func(name, value string) Field {
		field := fields[slices.IndexFunc(fields, func(f Field) bool { return path.Base(f.Name) == name })]
		field.Value = value
		return field
	}
	g.Expect(fields).NotTo(ContainElement(HaveField("Name", ContainSubstring("ZadostInfo"))))
	g.Expect(with("IdZpravy", "")).To(And(HaveField("Label", "IdZpravy"), HaveField("Remark.Args", Not(BeEmpty()))))

	g.Expect(Fill(request.Instance(), []Field{with("IdZpravy", "7"), with("CasZmenyOd", ""), with("CasZmenyDo", "")})).To(Succeed())
	edited := judge.Message(&soap.Message{Body: request.Root.Bytes()})
	g.Expect(edited.Findings).To(BeEmpty())
	g.Expect([]any{edited.Payload.Find("IdZpravy").Value(), edited.Payload.Find("CasZmenyOd") == nil}).To(Equal([]any{"7", true}))
}
