package ginkgorun_test

import (
	"cmp"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

var e20Request = filepath.Join(testkit.Root(), "examples/pack-e20/ros-cti-ico.xml")

// anyService answers any service of the bundle with its header alone, and a ROS status for an unknown IČO.
func anyService(t *testing.T, validates bool) http.Handler {
	bundle, err := schemaset.Open(testkit.Official(t, "bundle"))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var operation schemaset.Operation
		for _, candidate := range bundle.Operations() {
			if `"`+candidate.Action+`"` == r.Header.Get("SOAPAction") && r.URL.Path == "/"+cmp.Or(candidate.Code, "E999") {
				operation = candidate
			}
		}
		body, _ := soap.ReadAll(r.Body, soap.DefaultLimit)
		text, _ := charset.XML(body, "")
		root, _ := xsd.Parse(text)
		payload := root.Child("Body").First()
		schema, _ := bundle.For(operation.Request.Space, operation.Request.Local)
		fault, actor := "", root.Child("Header").First().AttrIn(soap.Space, "actor")
		switch {
		case r.Method != http.MethodPost:
			w.WriteHeader(http.StatusMethodNotAllowed)
			return
		case schema == nil || !strings.HasPrefix(r.Header.Get("Content-Type"), "text/xml"):
			w.WriteHeader(http.StatusUnsupportedMediaType)
			return
		case root != nil && root.Name == "Envelope" && root.Space != soap.Space:
			fault = "VersionMismatch"
		case !root.Is(soap.Space, "Envelope"), validates && !schema.Accepts(payload):
			fault = "Client"
		case root.Child("Header").First().AttrIn(soap.Space, "mustUnderstand") == "1" && (actor == "" || actor == soap.NextActor):
			fault = "MustUnderstand"
		}
		w.Header().Set("Content-Type", soap.ContentType)
		if fault != "" {
			w.WriteHeader(http.StatusInternalServerError)
			_, _ = w.Write(soap.Envelope(xmltree.New(soap.Space, "Fault", xmltree.Leaf("", "faultcode", "soapenv:"+fault),
				xmltree.Leaf("", "faultstring", "no"))).Bytes())
			return
		}
		declaration := schema.Model.Root(operation.Response.Space, operation.Response.Local)
		made, _ := madeup.Reply(schema, operation.Response,
			schemamodel.Instance{Payload: payload, Declaration: schema.Model.Root(operation.Request.Space, operation.Request.Local)})
		response := soap.NewRequest(made.Payload, declaration)
		response.Ensure("OdpovedInfo", "CasOdpovedi").SetText(xstime.Local(time.Now()))
		response.Ensure("OdpovedInfo", "IszrZadostId").SetText(uuid.NewString())
		if id := payload.Find("AgendaZadostId").Value(); uuid.Validate(id) == nil {
			response.Ensure("OdpovedInfo", "AgendaZadostId").SetText(id)
		}
		if ico := payload.Find("Ico").Value(); ico != "" && operation.Code == "E20" {
			status := []string{"RosOdpoved", "RosCtiIcoDataResponse", "AplikacniStatus"}
			if response.Ensure(append(status, "VysledekKod")...).SetText("OK"); ico == "98761230" {
				response.Ensure(append(status, "VysledekKod")...).SetText("CHYBA")
				response.Ensure(append(status, "VysledekDetail", "VysledekSubKod")...).SetText("ICO NEEXISTUJE")
			}
		}
		_, _ = w.Write(response.Envelope.Bytes())
	})
}

func TestOneRequestBecomesASuite(t *testing.T) {
	testkit.Exhaustive(t)
	g, out := NewWithT(t), t.TempDir()
	requests := []string{
		"schemas", testkit.Official(t, "bundle"), "request", e20Request, "request", "testdata/E03.xml", "request", "testdata/E36.xml",
	}
	got := run(t, append(requests, "out", out, "endpoint", serve(t, anyService(t, true), nil).URL)...)
	g.Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Passed)))
	g.Expect(got.Verdict).To(Equal(reports.Conformant))
	g.Expect(got.Services).To(HaveExactElements(HaveField("Code", "E20"), HaveField("Code", "E03"), HaveField("Code", "E36")))
	g.Expect(got.Services).To(HaveEach(HaveField("Counts.Passed", BeNumerically(">=", 30))))
	g.Expect(verified(t, out)).To(BeEmpty())
	t.Log(got.Console)

	got = run(t, append(requests, "endpoint", serve(t, anyService(t, false), nil).URL)...)
	g.Expect(got.Services).To(HaveEach(HaveField("Counts.Failed", BeNumerically(">=", 30))))
}

// requestOf writes the least valid request of a service of the bundle.
func requestOf(t *testing.T, name string) string {
	bundle, _ := schemaset.Open(testkit.Official(t, "bundle"))
	for _, operation := range bundle.Operations() {
		if root := operation.Request; operation.Name == name {
			schema, err := bundle.For(root.Space, root.Local)
			NewWithT(t).Expect(err).NotTo(HaveOccurred())
			return testkit.Write(t, t.TempDir(), "request.xml",
				string(madeup.Fill(xmltree.New(root.Space, root.Local), schema.Model.Root(root.Space, root.Local)).Bytes()))
		}
	}
	return name
}

func TestRequestsThatAreNotSent(t *testing.T) {
	g, server := NewWithT(t), serve(t, anyService(t, true), nil)
	base := []string{"schemas", testkit.Official(t, "bundle"), "endpoint", server.URL, "profile", "smoke"}
	with := func(more ...string) []string { return append(more, base...) }
	writing, uncoded := requestOf(t, "IszrRobVymazObyvatele"), requestOf(t, "IszrCtiSeznamCiselniku")
	invalid := testkit.Write(t, t.TempDir(), "my.xml", strings.Replace(testkit.Read(t, e20Request), ">00007064<", ">IČO<", 1))

	g.Expect(refusal(t, with("request", invalid)...)).To(MatchError(ContainSubstring(`my.xml:18: MUST: Ico is "IČO"`)))
	g.Expect(refusal(t, with("request", writing)...)).To(MatchError(MatchRegexp(`may write.*services\.E\d+\.safe_to_call`)))
	g.Expect(refusal(t,
		with("request", requestOf(t, "IszrAsyncSmazatFrontu"), "yaml", "services: {IszrAsyncSmazatFrontu: {safe_to_call: true}}")...)).
		To(MatchError(ContainSubstring("whole queue")))
	g.Expect(refusal(t, with("request", uncoded)...)).To(MatchError(ContainSubstring("set services.IszrCtiSeznamCiselniku.code")))
	g.Expect(refusal(t, with("request", e20Request, "request", e20Request)...)).To(MatchError(ContainSubstring("second request of E20")))
	g.Expect(refusal(t, "endpoint", server.URL, "request", e20Request)).To(MatchError(ContainSubstring("--schemas")))
	for text, problem := range map[string]string{
		"{service: E999, request: " + writing + "}":                                                   "may write",
		"{service: E105, cases: [{id: a, title: a, source: a, steps: [{request: " + writing + "}]}]}": "not of E105",
	} {
		g.Expect(refusal(t, with("pack", testkit.Write(t, t.TempDir(), "p.yaml", text))...)).To(MatchError(ContainSubstring(problem)))
	}
	g.Expect(server.seen()).To(BeEmpty())

	g.Expect(run(t, with("request", writing, "yaml", "services: {IszrRobVymazObyvatele: {safe_to_call: true}}")...).Counts.Passed).To(Equal(1))
	g.Expect(run(t, with("request", uncoded, "yaml", "services: {IszrCtiSeznamCiselniku: {code: E999}}")...).of("E999/example/given").Outcome).
		To(Equal(reports.Passed))
}

func TestAPackDescribesANewService(t *testing.T) {
	testkit.Exhaustive(t)
	g, out := NewWithT(t), t.TempDir()
	got := run(t, "schemas", testkit.Official(t, "bundle"), "pack", filepath.Dir(e20Request),
		"service", "E20", "out", out, "endpoint", serve(t, anyService(t, true), nil).URL)
	g.Expect(got.Cases).To(And(HaveEach(HaveField("Outcome", reports.Passed)),
		ContainElement(HaveField("ID", "E20/pack/unknown-ico")), ContainElement(HaveField("Kind", "edge"))))
	g.Expect(got.Services[5].Rows).To(HaveExactElements(HaveField("Observed", true)))
	g.Expect(verified(t, out)).To(BeEmpty())
}

func TestTheWorkedPack(t *testing.T) {
	g, pack := NewWithT(t), filepath.Join(testkit.Root(), "examples/pack")
	g.Expect(run(t, "pack", pack, "case", "*/pack", "endpoint", serve(t, reference.New(), nil).URL).Cases).
		To(And(HaveLen(4), HaveEach(HaveField("Outcome", reports.Passed))))
	faulty := bent(t, []string{"e303-activity-ignored", "e303-cut-is-ok", "no-validation", "e105-type-loses-first", "e105-empty-is-ok"}, nil)
	g.Expect(run(t, "pack", pack, "case", "*/pack", "endpoint", serve(t, faulty, nil).URL).Counts).
		To(And(HaveField("Failed", 3), HaveField("Warnings", 1)))
}

func packOf(t *testing.T, step string) string {
	const head = "service: E303\nnamespaces: {q: 'urn:cz:isvs:rpp:schemas:RppDotazyTypy:v1', other: 'urn:other'}\ncases:\n  - id: mine\n    title: t\n    source: s\n    steps:\n      - "
	return testkit.Write(t, t.TempDir(), "p.yaml", head+step)
}

func TestPackAssertions(t *testing.T) {
	url := serve(t, reference.New(), nil).URL
	for step, problem := range map[string]string{
		"expect: {xpath: [{path: //q:KodAgendy, equals: A115, count: 4}, {path: //Nic, count: 0}, {path: count(//KodAis), equals: 5}]}": "",
		"expect: {xpath: [{path: //KodAgend}]}":                      "the XPath //KodAgend selects nothing",
		"expect: {xpath: [{path: //other:KodAgendy, equals: A115}]}": "selects nothing",
		"expect: {xpath: [{path: string(//Nic), equals: ''}]}":       "selects nothing",
		"expect: {xpath: [{path: //KodAis, equals: 762}]}":           `gives "744", expected "762"`,
		"expect: {xpath: [{path: //KodAis, matches: '7'}]}":          "does not match",
		"expect: {xpath: [{path: //AisAgenda, count: 2}]}":           "selects 4 nodes, expected 2",
		"expect: {xpath: [{path: count(//KodAis) > 99}]}":            "is false",
		"capture: {x: //Nic}":                                        "selects nothing, so there is no x",
		"expect: {status: VAROVANI, subcode: PRAZDNY SEZNAM}":        "expected VAROVANI / PRAZDNY SEZNAM",
		"expect: {refused: true}":                                    "expected a refusal",
	} {
		got := run(t, "endpoint", url, "pack", packOf(t, step), "case", "E303/pack/mine").Cases[0]
		if problem == "" {
			NewWithT(t).Expect(got).To(HaveField("Outcome", reports.Passed))
		} else {
			NewWithT(t).Expect(got).To(And(HaveField("Outcome", reports.Failed),
				HaveField("Findings", HaveExactElements(HaveField("Message", ContainSubstring(problem))))), step)
		}
	}
}

func TestMistakesInAPack(t *testing.T) {
	for step, problem := range map[string]string{
		"expekt: {}": `:8: unknown key "expekt"; did you mean expect\?`,
		"set:\n          Pocet: 1\n          KodAgedny: A1":    `:10: .*did you mean KodAgendy\?`,
		"set: {Pocet: mnoho}":                                  `:8: the request is not valid`,
		"set: {Pocet: '${pocet}'}":                             `:8: no earlier step captures \$\{pocet\}`,
		"expect: {status: ok}":                                 `:8: .*did you mean OK\?`,
		"expect: {row: date-in-pas}":                           `:8: .*did you mean date-in-past\?`,
		"expect: {row: no-filter, refused: true}":              `:8: give one of`,
		"expect: {xpath: [{path: '//a[', equals: x}]}":         `:8: .*not valid XPath 1.0`,
		"expect: {xpath: [{path: '//nope:a'}]}":                `:8: .*not valid XPath 1.0`,
		"expect: {xpath: [{path: 'count(//a)'}]}":              `:8: .*proves nothing`,
		"expect: {xpath: [{path: //a, matches: '('}]}":         `:8: .*missing closing`,
		"request: gone.xml":                                    `:8: cannot read the request`,
		"{}\n  - {id: mine, title: t, source: s, steps: [{}]}": `:9: E303 has a case "mine" already`,
		"{}\n  - {id: ../x, title: t, source: s, steps: [{}]}": `:9: .*cannot be an id`,
		"{}\n  - {id: x, title: t, source: s, steps: []}":      `:9: .*would check nothing`,
	} {
		NewWithT(t).Expect(refusal(t, "endpoint", "http://127.0.0.1:1", "pack", packOf(t, step))).
			To(MatchError(MatchRegexp(`p\.yaml`+problem)), step)
	}
}
