package judging_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

var (
	judge    = judging.NewJudge(schemaset.Builtin(), 0)
	services = []string{"E105", "E208", "E303", "E339", "G15"}
	sample   = testkit.Sample
)

func judged(text string) *judging.Message { return judge.Message(&soap.Message{Body: []byte(text)}) }

// said writes findings as "must xsd/valid:12 message".
func said(m *judging.Message) []string {
	var lines []string
	for _, finding := range m.Findings {
		lines = append(lines, fmt.Sprintf("%s %s:%d %s", finding.Level, finding.Rule, finding.Line, finding.Message))
	}
	return lines
}

func expectFindings(t *testing.T, m *judging.Message, patterns ...string) {
	t.Helper()
	var matchers []any
	for _, pattern := range patterns {
		matchers = append(matchers, MatchRegexp(pattern))
	}
	NewWithT(t).Expect(m.UnjudgedPart()).To(BeZero())
	NewWithT(t).Expect(said(m)).To(HaveExactElements(matchers...))
	NewWithT(t).Expect(m.Findings).NotTo(ContainElement(HaveField("Source", Or(BeEmpty(), HavePrefix("§")))))
}

func TestSamplesConform(t *testing.T) {
	records := map[string]int{"E105": 4, "E208": 3, "E303": 4, "E339": 4, "G15": 1}
	for _, code := range services {
		for _, direction := range []string{judging.Request, judging.Response} {
			m := judged(sample(t, code+"-"+direction))
			expectFindings(t, m)
			NewWithT(t).Expect(m).To(And(HaveField("Valid", true), HaveField("Service.Code", code), HaveField("Direction", direction)))
			expectFindings(t, judged(string(m.Payload.Clone().Bytes())))
			if direction == judging.Response {
				NewWithT(t).Expect(m.Records).To(HaveLen(records[code]))
			}
		}
	}
}

func TestPlainWords(t *testing.T) {
	const ais, ovm = "<urn2:Ais>145</urn2:Ais>", "<urn2:Ovm>00007064</urn2:Ovm>"
	for _, test := range [][3]string{
		{"<urn3:TypVypisu>P</urn3:TypVypisu>", "<urn2:TypVypisu>P</urn2:TypVypisu>",
			`:21 TypVypisu is in namespace urn:cz:isvs:reg:schemas:RegTypy:v1, expected urn:cz:isvs:rpp:schemas:RppDotazyData:v1$`},
		{"<urn3:TypVypisu>P</urn3:TypVypisu>", "<urn3:TypVipisu>P</urn3:TypVipisu>", `did you mean TypVypisu\?`},
		{"<urn3:TypVypisu>P</urn3:TypVypisu>", "", `TypVypisu is missing from RppCtiZmenyData$`},
		{">P<", ">p<", `TypVypisu is "p", which is not in the schema's list; did you mean P\?`},
		{"<urn3:TypVypisu>", "<urn3:IdZpravy>1</urn3:IdZpravy><urn3:TypVypisu>", `CasZmenyOd and IdZpravy exclude each other`},
		{ovm, "", `:14 Ovm is missing from ZadostInfo, before Ais$`},
		{ovm, ovm + ovm, `Ovm is repeated`},
		{ovm + "\n        " + ais, ais + ovm, `Ovm is out of order: it must come before Ais`},
		{ais, "<urn2:Heslo>x</urn2:Heslo>", `Heslo is not an element of ZadostInfo; expected Ais or Subjekt`},
		{">145<", ">0<", `Ais is "0", and must be at least 1$`},
		{">145<", "><", `Ais is empty`},
		{">145<", ` id="1">145<`, `attribute id of Ais`},
		{">A110<", ">A1234567890123456<", `must be of length at most 15$`},
		{"2011-11-28T00:00:00.000+01:00", "28.11.2011", `must be a date and time such as`},
		{"-87f8de008750", "-\n87f8de008750", `AgendaZadostId is broken across lines`},
		{"059c5858-", "", `must be a UUID`},
		{"<urn:Zadost>", "<urn:Zadost>text", `Zadost holds text`},
		{"<soapenv:Header/>", "<soapenv:Header>", `xml/well-formed:\d+ .*mismatch`},
		{"<soapenv:Envelope", "\n\n<?xml version=\"1.0\"?><soapenv:Envelope",
			`xml/well-formed:3 blank lines or spaces come before the XML declaration`},
		{"<soapenv:Envelope", "<!DOCTYPE x><soapenv:Envelope", `xml/doctype:1`},
		{"<soapenv:Header/>", "<soapenv:Body/>", `Body may not stand here`},
	} {
		m := judged(sample(t, "E105-request", test[0], test[1]))
		NewWithT(t).Expect(said(m)).To(ContainElement(MatchRegexp(test[2])))
		NewWithT(t).Expect(strings.Join(said(m), "")).NotTo(ContainSubstring("{urn:"))
		if !strings.Contains(test[2], "Body") {
			NewWithT(t).Expect(m.Findings).To(HaveLen(1), "one mistake is one finding: %v", said(m))
		}
	}
}

func TestAllFindingsInOnePass(t *testing.T) {
	expectFindings(t, judged(sample(t, "E105-request",
		"<urn2:Agenda>A110</urn2:Agenda>", "", "<urn2:Ovm>00007064</urn2:Ovm>", "<urn2:Owm>a b</urn2:Owm>", ">145<", ">x<", ">P<", ">X<")),
		":12 Agenda is missing", ":13 Owm .* did you mean Ovm", `:13 Ovm is "a b"`, `:14 Ais is "x"`, `:21 TypVypisu is "X"`)
}

func TestFindingsAreCappedAndCounted(t *testing.T) {
	m := judged(strings.ReplaceAll(testkit.E105Response(t, 3000), "2011-11-16", "včera"))
	NewWithT(t).Expect([]int{len(m.Findings), m.Omitted}).To(Equal([]int{judging.MaxFindings, 3000 - judging.MaxFindings}))
}

func TestAFaultInEveryRecordHidesNoOther(t *testing.T) {
	inEveryRecord := [][2]string{{"2011-11-16", "včera"}, {"<autocont3:ZmenaTypP>", "<autocont3:ZmenaTypP><Cizi/>"}}
	for _, fault := range inEveryRecord {
		response := strings.NewReplacer(fault[0], fault[1], ">2999<", ">x<").Replace(testkit.E105Response(t, 3000))
		NewWithT(t).Expect(said(judged(response))).To(ContainElement(ContainSubstring(`is "x"`)), fault[1])
	}
}

func TestWhatCannotBeJudgedNeverPasses(t *testing.T) {
	for text, reason := range map[string]string{
		strings.ReplaceAll(sample(t, "E208-request"), "Opravneni", "Opraveni"):   "did you mean RppVypisOpravneniKonzumace",
		sample(t, "E105-request", "IszrRppCtiZmeny:v1", "IszrRppCtiZmeny:v\n1"):  "broken across lines",
		`<Objednavka xmlns="urn:example"/>`:                                      "--schemas",
		strings.Repeat("<a>", 300) + strings.Repeat("</a>", 300):                 "limit of 256",
		`<?xml version="1.0" encoding="Shift_JIS"?>` + sample(t, "E105-request"): "not supported",
		string(soap.Gzip(make([]byte, soap.DefaultLimit+1))):                     "limit of 64 MiB",
	} {
		NewWithT(t).Expect(judged(text).Unjudged).To(ContainSubstring(reason))
	}
}

func TestRulesThatASchemaCannotState(t *testing.T) {
	const ovm, count = "<urn3:KodOvm>00007064</urn3:KodOvm>", "<urn3:Pocet>"
	onDay := func(day, sent string) string {
		return sample(t, "E303-request", count, "<urn3:KDatu>"+day+"</urn3:KDatu>"+count, "2011-11-28T00:00:00.000+01:00", sent)
	}
	for text, pattern := range map[string]string{
		sample(t, "E208-request", ovm,
			ovm+"<urn3:KodSpuu>1</urn3:KodSpuu>"): "must .*not 2, so the service answers CHYBA / CHYBA ROZSAHU",
		sample(t, "E208-request", ovm, ""):                                             "must .*not 0",
		sample(t, "E303-request", "<urn3:KodAgendy>A115</urn3:KodAgendy>", ""):         "must .*none of KodAgendy",
		onDay("2011-11-27", "2011-11-27T23:30:00Z"):                                    "must .*before 2011-11-28",
		sample(t, "E339-request", "<urn2:DuvodUcel>Duvod a ucel</urn2:DuvodUcel>", ""): "must .*DuvodUcel is missing",
		sample(t, "G15-request", "<Agenda>A419<", "<Agenda>A41<"):                      "must .*A419.1 does not belong to Agenda A41",
		sample(t, "E105-request", "2012-03-13", "2013-03-13"):                          "should .*CasZmenyOd is after CasZmenyDo",
	} {
		expectFindings(t, judged(text), pattern)
	}
	expectFindings(t, judged(onDay("2011-11-27", "2011-11-27T22:30:00Z")))
}

// answer builds an RPP response. A status is its code and subcodes, joined by slashes.
func answer(t *testing.T, code, head, body string, keepRecords bool) string {
	root, _ := xsd.Parse([]byte(sample(t, code+"-response")))
	restate := func(status *xmltree.Node, text string) {
		space, words := status.First().Space, strings.Split(text, "/")
		status.SetText("")
		status.Append(xmltree.Leaf(space, "VysledekKod", words[0]))
		for _, subcode := range words[1:] {
			status.Append(xmltree.New(space, "VysledekDetail", xmltree.Leaf(space, "VysledekSubKod", subcode)))
		}
	}
	restate(root.Find("Status"), head)
	if application := root.Find("AplikacniStatus"); body == "" {
		root.Find("RppOdpoved").Remove()
	} else if restate(application, body); !keepRecords {
		application.Parent.Children = application.Parent.Children[:1]
	}
	root.Find("AgendaZadostId").SetText(judged(sample(t, code+"-request")).RequestID().Value())
	return string(root.Bytes())
}

func TestStatuses(t *testing.T) {
	const application = "/APLIKACNI CHYBA"
	for _, test := range []struct {
		code, head, body string
		records          bool
		want             []string
	}{
		{"E303", "CHYBA" + application, "CHYBA/NEPOVOLENY DATUM", false, nil},
		{"E303", "CHYBA/NENI OPRAVNENI", "", false, nil},
		{"E303", "CHYBA" + application, "CHYBA/PRAZDNY SEZNAM/NEVALIDNI DATA", false, nil},
		{"E105", "VAROVANI", "VAROVANI/PRAZDNY SEZNAM", false, nil},
		{"E303", "OK" + application, "VAROVANI/PRAZDNY_SEZNAM", false, []string{"should status/spelling"}},
		{"E303", "CHYBA", "CHYBA/NEPOVOLENY DATUM PLATNOSTI", false, []string{"should status/spelling"}},
		{"E339", "OK" + application, "VAROVANI/PRAZDNY_SEZNAM", false, []string{"should status/known-subcode.*did you mean PRAZDNY SEZNAM"}},
		{"E339", "OK" + application, "VAROVANI/OBECNA CHYBA SLUZBY", false, []string{"must status/row"}},
		{"E208", "OK", "VAROVANI/NEPOVOLENY KOD OVM", false, []string{"should status/row"}},
		{"E339", "OK", "CHYBA/NEVALIDNI DATA", false, []string{"must status/head-on-error"}},
		{"E208", "OK", "CHYBA/CHYBA ROZSAHU", false, []string{"should status/head-on-error"}},
		{"E339", "VAROVANI", "VAROVANI/PRAZDNY SEZNAM", false, []string{"must status/head-on-warning"}},
		{"E105", "OK", "VAROVANI/PRAZDNY SEZNAM", true, []string{"must status/records.*4 records"}},
		{"E105", "OK", "OK", false, []string{"must status/records"}},
		{"E105", "OK/PRAZDNY SEZNAM", "OK", true, []string{"must xsd/valid"}},
	} {
		expectFindings(t, judged(answer(t, test.code, test.head, test.body, test.records)), test.want...)
	}
}

func exchange(request, response string) *soap.Exchange {
	return &soap.Exchange{Request: &soap.Message{Body: []byte(request)}, Response: &soap.Message{Body: []byte(response)}}
}

// The table "Requests that break the schema" of docs/verdicts.md, where no row fits and where one does.
func TestRefusals(t *testing.T) {
	const fault = `<s:Envelope xmlns:s="` + soap.Space +
		`"><s:Body><s:Fault><faultcode>s:Client</faultcode><faultstring>no</faultstring></s:Fault></s:Body></s:Envelope>`
	noRow, withRow := sample(t, "E339-request", ">999001<", ">0<"), sample(t, "E339-request", ">12345678<", "><")
	const passed, warning, failed = reports.Passed, reports.Warning, reports.Failed
	for response, want := range map[string][2]reports.Outcome{
		answer(t, "E339", "CHYBA/APLIKACNI CHYBA", "CHYBA/PRAZDNY POVINNY PARAMETR", false): {passed, passed},
		fault: {passed, warning},
		answer(t, "E339", "CHYBA/NEVALIDNI ZADOST", "", false):                    {passed, warning},
		answer(t, "E339", "CHYBA/NEVALIDNI DATA", "CHYBA/NEVALIDNI DATA", false):  {passed, warning},
		answer(t, "E339", "CHYBA/APLIKACNI CHYBA", "CHYBA/NEVALIDNI DATA", false): {passed, failed},
		answer(t, "E339", "OK/APLIKACNI CHYBA", "VAROVANI/NEVALIDNI DATA", false): {warning, warning},
		answer(t, "E339", "OK/APLIKACNI CHYBA", "VAROVANI/PRAZDNY SEZNAM", false): {failed, failed},
		answer(t, "E339", "OK", "OK", true):                                       {failed, failed},
	} {
		for i, request := range []string{noRow, withRow} {
			outcome := judge.Exchange(exchange(request, response), judging.Context{})
			NewWithT(t).Expect(outcome.Response.Findings.Outcome(false)).
				To(Equal(want[i]), "%s: %v", outcome.Response.Summary(), said(outcome.Response))
			NewWithT(t).Expect(len(outcome.Observed) > 0).To(Equal(i == 1 && want[i] == passed), "the row counts as observed only when it came")
		}
	}
}

func TestHalvesAreHeldAgainstEachOther(t *testing.T) {
	response := answer(t, "E105", "OK", "OK", true)
	for request, want := range map[string][]string{
		sample(t, "E105-request"):                                                          nil,
		sample(t, "E105-request", "059c5858-ee80", "059C5858-EE80"):                        nil,
		sample(t, "E105-request", "059c5858-ee80-47e8-9c49-87f8de008750", judging.ZeroID):  nil,
		sample(t, "E105-request", "059c5858", "11111111"):                                  {"must exchange/echo"},
		sample(t, "E105-request", "2012-05-05T00:00:00.000+01:00", "2012-05-04T12:09:51Z"): {"must exchange/filter.*14:09:52"},
		sample(t, "E105-request", ">P<", ">A<"):                                            {"type P", "type P", "type P", "type P"},
		sample(t, "E208-request"):                                                          {"must exchange/element"},
	} {
		expectFindings(t, judge.Exchange(exchange(request, response), judging.Context{}).Response, want...)
	}
}

func TestTodayIsNotJudgedAcrossMidnight(t *testing.T) {
	request := sample(t, "E303-request", "<urn3:Pocet>", "<urn3:KDatu>2026-03-28</urn3:KDatu><urn3:Pocet>",
		"2011-11-28T00:00:00.000+01:00", "2026-03-28T22:59:59Z")
	refusal := answer(t, "E303", "CHYBA", "CHYBA/NEPOVOLENY DATUM", false)
	for answeredAt, across := range map[string]bool{"2026-03-28T23:00:01Z": true, "2026-03-28T22:59:59.5Z": false, "2022-06-09T00:00:00Z": false} {
		x := exchange(request, regexp.MustCompile(`2022-06-09T[^<]*`).ReplaceAllString(refusal, answeredAt))
		outcome := judge.Exchange(x, judging.Context{Expect: &judging.Expectation{Kind: judging.Served}})
		NewWithT(t).Expect([]bool{outcome.AcrossMidnight, outcome.Response.Failed()}).To(Equal([]bool{across, !across}), answeredAt)
	}
}

func TestHTTPAndClock(t *testing.T) {
	x := exchange(sample(t, "E105-request"), "<html><title> Service  Error </title></html>")
	x.Status, x.Response.Header = 500, http.Header{"Content-Type": {"text/html"}}
	expectFindings(t, judge.Exchange(x, judging.Context{}).Response, `an HTML page \("Service  Error"\), not a SOAP message \(HTTP 500\)`)

	sent := time.Date(2016, 9, 2, 8, 23, 0, 0, time.UTC)
	for stamp, want := range map[string][]string{"10:23:10+02:00": nil, "10:23:10": nil, "08:23:10": nil, "10:23:10Z": {"should run/response-time"}} {
		m := judged(sample(t, "E105-response", "10:23:10.7840748+02:00", stamp))
		m.CheckClock(&soap.Exchange{Started: sent})
		expectFindings(t, m, want...)
	}
}

func queued(carrier string) string {
	return `<IszrAsyncOdpovedZFrontyResponse xmlns="urn:cz:isvs:iszr:schemas:IszrAsyncOdpovedZFronty:v1" xmlns:r="urn:cz:isvs:reg:schemas:RegTypy:v1">
<KodAsyncSluzby>E100</KodAsyncSluzby><OdpovedInfo><r:CasOdpovedi>2024-01-01T00:00:00Z</r:CasOdpovedi><r:Status><r:VysledekKod>OK</r:VysledekKod></r:Status>
<r:AgendaZadostId>` + judging.ZeroID + `</r:AgendaZadostId></OdpovedInfo><IszrOdpoved><IszrAsyncOdpovedZFrontyDataResponse>
` + carrier + `</IszrAsyncOdpovedZFrontyDataResponse></IszrOdpoved></IszrAsyncOdpovedZFrontyResponse>`
}

func TestQueuedResultsAreJudged(t *testing.T) {
	packed := func(method string, data []byte) string {
		return queued(`<KomprimovanaData metoda="` + method + `"><r:Base64Data>` +
			base64.StdEncoding.EncodeToString(data) + `</r:Base64Data></KomprimovanaData>`)
	}
	inline := func(text string) string {
		return queued("<AsyncDotazDataResponse>" + string(judged(text).Payload.Clone().Bytes()) + "</AsyncDotazDataResponse>")
	}
	good, bad := sample(t, "E105-response"), sample(t, "E105-response", "2011-11-16", "včera")
	expectFindings(t, judged(inline(good)))
	typed := regexp.MustCompile(`<\w+:AplikacniStatus`).ReplaceAllString(good,
		`$0 xmlns:i="`+xmltree.InstanceSpace+`" xmlns:t="urn:cz:isvs:rpp:schemas:RppTypy:v1" i:type="t:AplikacniStatusType"`)
	expectFindings(t, judged(inline(typed)))
	NewWithT(t).Expect(said(judged(inline(strings.ReplaceAll(typed, `"t:`, `"t:No`))))).To(HaveEach(ContainSubstring("in the queued result")))
	expectFindings(t, judged(packed("gzip", soap.Gzip([]byte(good)))))
	expectFindings(t, judged(packed("zadna", []byte(good))))
	expectFindings(t, judged(inline(bad)), `must xsd/valid:22 in the queued result: DatumPlatnostiAgendyOd`)
	expectFindings(t, judged(packed("gzip", soap.Gzip([]byte(bad)))), `must xsd/valid:4 in the queued result: .*\(line 31 once unpacked\)`)
	expectFindings(t, judged(packed("gzip", []byte(good))), "must async/payload")
	expectFindings(t, judged(packed("zadna", []byte(inline(good)))), "carries another queued result")
	NewWithT(t).Expect(judged(queued(`<AsyncDotazDataResponse><Jina xmlns="urn:x"/></AsyncDotazDataResponse>`)).UnjudgedPart()).
		To(ContainSubstring("in the queued result: no schema"))
	NewWithT(t).Expect(judged(packed("gzip", soap.Gzip(make([]byte, soap.DefaultLimit+1)))).Unjudged).To(ContainSubstring("limit of 64 MiB"))
}

func TestAnyDamageIsFoundExactlyWhenTheSchemaRefusesIt(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		name := rapid.SampledFrom(services).Draw(r, "service") + rapid.SampledFrom([]string{"-request", "-response"}).Draw(r, "half")
		payload := judged(sample(t, name)).Payload.Clone()
		for range rapid.IntRange(1, 6).Draw(r, "changes") {
			var nodes []*xmltree.Node
			payload.Walk(func(node *xmltree.Node) { nodes = append(nodes, node) })
			node := rapid.SampledFrom(nodes).Draw(r, "node")
			if other := rapid.SampledFrom(nodes).Draw(r, "other"); node != payload {
				rapid.SampledFrom([]func(){
					node.Remove, func() { node.Duplicate() }, func() { node.Name = other.Name }, func() { node.Space = other.Space },
					func() { node.SetText(other.Text) }, func() { node.Parent.Insert(0, other.Clone()) },
				}).Draw(r, "change")()
			}
		}
		schema, _ := judge.Schemas.For(payload.Space, payload.Name)
		m := judged(string(payload.Bytes()))
		NewWithT(r).Expect(m.Valid).To(Equal(schema.Accepts(payload)))
		NewWithT(r).Expect(m.Findings).NotTo(ContainElement(Or(HaveField("Line", 0), HaveField("XPath", ""))))
	})
}

func FuzzMessage(f *testing.F) {
	for _, code := range services {
		f.Add([]byte(sample(f, code+"-request")), []byte(sample(f, code+"-response")))
	}
	f.Add([]byte("<a/>"), []byte(queued(`<KomprimovanaData metoda="zadna"><r:Base64Data>PGEvPg==</r:Base64Data></KomprimovanaData>`)))
	f.Fuzz(func(t *testing.T, request, response []byte) {
		outcome := judge.Exchange(exchange(string(request), string(response)), judging.Context{})
		for _, m := range []*judging.Message{outcome.Request, outcome.Response} {
			if !m.Valid && !m.Failed() && m.Unjudged.IsZero() && m.Fault == nil {
				t.Fatalf("passed without being valid: %v", said(m))
			}
		}
	})
}
