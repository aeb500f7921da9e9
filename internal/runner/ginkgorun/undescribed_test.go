package ginkgorun_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

func bothLayers(t *testing.T) (*schemaset.Library, []string) {
	bundle, newer := testkit.Official(t, "bundle"), testkit.Official(t, "service-reference")
	library, err := schemaset.Open(bundle, newer)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return library, []string{"schemas", bundle, "schemas", newer}
}

// gateway is the mock of the bundle, with a change to each valid request or to its response.
func gateway(library *schemaset.Library, stage reference.Stage, change func(*reference.Call)) http.Handler {
	endpoint := reference.New(reference.Hook{Stage: stage, Apply: func(c *reference.Call) {
		if c.IsValid() {
			change(c)
		}
	}})
	endpoint.Mock(library)
	return endpoint
}

func headerAlone(c *reference.Call) { c.Response.Children = c.Response.Children[:1] }

func statusAlone(c *reference.Call) {
	c.Response.Children = slices.DeleteFunc(c.Response.Children, func(part *xmltree.Node) bool { return part.Name == "RuianOdpoved" })
	for _, status := range slices.Concat(c.Response.FindAll("AplikacniStatus"), c.Response.FindAll("RobAplikacniStatus")) {
		status.Parent.Children = []*xmltree.Node{status}
	}
}

func TestAGatewayThatGivesNoDataIsNotCertified(t *testing.T) {
	testkit.Exhaustive(t)
	library, schemas := bothLayers(t)
	list := strings.NewReplacer("RosCtiIco", "RosCtiSeznamIco").Replace(testkit.Read(t, e20Request))
	prefix := list[strings.LastIndex(list[:strings.Index(list, "Ico>00007064")], "<"):strings.Index(list, "Ico>00007064")][1:]
	list = strings.Replace(list, "<"+prefix+"Ico>00007064", strings.ReplaceAll(
		"<#NacistProvozniUdaje>false</#NacistProvozniUdaje><#Ico>00274046</#Ico><#Ico>00298221</#Ico><#Ico>00007064", "#", prefix), 1)
	requests := map[string]string{
		"E20": e20Request, "E03": "testdata/E03.xml", "E36": "testdata/E36.xml", "E29": testkit.Write(t, t.TempDir(), "E29.xml", list),
	}
	always := func(name, value string) func(*reference.Call) {
		return func(c *reference.Call) { c.Parameter(name).SetText(value) }
	}
	for _, tried := range []struct {
		name, code string
		stage      reference.Stage
		change     func(*reference.Call)
		verdict    reports.Verdict
		symptom    string
	}{
		{"a correct list", "E29", reference.Rendered, func(*reference.Call) {}, reports.Conformant, ""},
		{"the header alone", "E20", reference.Rendered, headerAlone, reports.Nonconformant, "exchange/answer"},
		{"the header alone", "E36", reference.Rendered, headerAlone, reports.Nonconformant, "exchange/answer"},
		{"CHYBA in the body", "E03", reference.Rendered, func(c *reference.Call) {
			statusAlone(c)
			c.Response.Find("RobAplikacniStatus").First().SetText("CHYBA")
		}, reports.Incomplete, ""},
		{"OK and no person", "E03", reference.Rendered, statusAlone, reports.Partial, "exchange/subject:lost"},
		{"OK and no firm", "E20", reference.Rendered, statusAlone, reports.Nonconformant, "exchange/subject:lost"},
		{"one of three", "E29", reference.Validated, func(c *reference.Call) {
			for _, further := range c.Payload.FindAll("Ico")[1:] {
				further.Remove()
			}
		}, reports.Nonconformant, "exchange/subject:lost"},
		{"another firm", "E20", reference.Validated, always("Ico", "00274046"), reports.Nonconformant, "exchange/subject"},
		{"one address for any code", "E36", reference.Validated, always("Kod", "22"), reports.Nonconformant, "exchange/subject"},
		{"CHYBA for a time in UTC", "E20", reference.Rendered, func(c *reference.Call) {
			if strings.HasSuffix(c.Payload.Find("CasZadosti").Value(), "Z") {
				statusAlone(c)
				c.Response.Find("AplikacniStatus").First().SetText("CHYBA")
			}
		}, reports.Nonconformant, "exchange/served:CHYBA"},
	} {
		t.Run(tried.code+" "+tried.name, func(t *testing.T) {
			g, out := NewWithT(t), t.TempDir()
			endpoint := serve(t, gateway(library, tried.stage, tried.change), nil).URL
			got := run(t, append(schemas, "request", requests[tried.code], "endpoint", endpoint, "out", out)...)
			g.Expect(got.Verdict).To(Equal(tried.verdict), got.Console)
			if tried.symptom == "" {
				g.Expect(got.Causes).To(BeEmpty())
			} else {
				g.Expect(got.Causes).To(ConsistOf(HaveField("Symptoms", ContainElement(tried.symptom))))
			}
			if tried.verdict == reports.Incomplete {
				g.Expect(got.Counts.Passed).To(BeZero())
			} else {
				g.Expect(testkit.Read(t, out, "report.html")).To(MatchRegexp(`(?s)Reservations.*The parameters select the right data`))
			}
			g.Expect(verified(t, out)).To(BeEmpty())
		})
	}
}

func TestOKDoesNotHoldForABodyThatSaysCHYBA(t *testing.T) {
	library, _ := bothLayers(t)
	root := schemaset.Name{Space: "urn:cz:isvs:iszr:schemas:IszrRobCtiAifo:v1", Local: "RobCtiAifoResponse"}
	schema, _ := library.For(root.Space, root.Local)
	response, _ := madeup.Make(schema, root, madeup.Answer)
	judge := judging.NewJudge(library, 0)
	NewWithT(t).Expect(judge.Payload(response.Payload)).To(match.HaveStatus("OK"))
	response.SetStatus("CHYBA", "", "")
	NewWithT(t).Expect(judge.Payload(response.Payload)).To(And(match.HaveStatus("CHYBA"), Not(match.HaveStatus("OK"))))
}

// The figures that this logs are in docs/measurements.md.
func TestHollowAnswersOfTheWholeBundle(t *testing.T) {
	testkit.Exhaustive(t)
	library, _ := bothLayers(t)
	judge, counts, left := judging.NewJudge(library, 0), map[string]int{}, map[string][]string{}
	for _, operation := range library.Operations() {
		schema, _ := library.For(operation.Request.Space, operation.Request.Local)
		request, err := madeup.Make(schema, operation.Request, 0)
		if err != nil || !catalog.IsRead(operation.Name) || !judge.Payload(request.Payload).Service.IsUndescribed() {
			continue
		}
		answer := func(change func(madeup.Message)) *judging.Message {
			response, err := madeup.Reply(schema, operation.Response, request.Instance)
			NewWithT(t).Expect(err).NotTo(HaveOccurred(), operation.Name)
			response.Ensure("OdpovedInfo", "AgendaZadostId").SetText(request.Payload.Find("AgendaZadostId").Value())
			change(response)
			x := &soap.Exchange{Request: &soap.Message{Body: soap.Envelope(request.Payload).Bytes()}}
			x.Response = &soap.Message{Body: soap.Envelope(response.Payload).Bytes()}
			return judge.Exchange(x, judging.Context{}).Response
		}
		count := func(what string, isCaught bool) {
			if counts[what]++; !isCaught {
				left[what] = append(left[what], operation.Name)
			}
		}
		count("the header alone", answer(func(m madeup.Message) { m.Payload.Children = m.Payload.Children[:1] }).Failed())
		emptied := answer(func(m madeup.Message) {
			for _, part := range keys.AnswerIn(m.Instance) {
				part.Part(part.Payload.First()).Walk(func(node *xmltree.Node, declaration *schemamodel.Element) {
					node.Children = slices.DeleteFunc(node.Children, func(child *xmltree.Node) bool {
						return declaration.Child(child.Name).Min == 0 && child.Find("AisAplikacniStatus") == nil
					})
				})
			}
		})
		if emptied.Valid && emptied.Register != nil && emptied.Register.Data() == nil {
			count("OK and no data, where the schema allows that", len(emptied.Findings) > 0)
		}
		if keys.StatusPath(schema.Model.Root(operation.Response.Space, operation.Response.Local)) != nil {
			count("CHYBA in the body", !answer(func(m madeup.Message) { m.SetStatus("CHYBA", "", "") }).IsServed())
		}
	}
	for what, tried := range counts {
		t.Logf("%s: caught in %d of %d reading services", what, tried-len(left[what]), tried)
	}
	NewWithT(t).Expect(counts).To(HaveKeyWithValue("the header alone", BeNumerically(">", 240)))
	NewWithT(t).Expect(slices.Concat(left["the header alone"], left["CHYBA in the body"])).To(BeEmpty())
}
