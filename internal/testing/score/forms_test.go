package score

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/live/proxy"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// unshown lists, as docs/commands.md does, the symptoms that a form of the traffic cannot show.
var unshown = map[string][]string{
	"recording": nil,
	// The made-up client writes whole seconds, which cannot show that it did not pause.
	"HAR": {"client/clock*", "client/pace:no-pause", "run/response-time*", "http/packaging*"},
	"log": {
		"client/clock*", "client/pace:no-pause", "run/response-time*",
		// It has no HTTP, and nothing around the envelope.
		"client/soap-action*", "client/route*", "http/*", "xml/*", "soap/envelope",
		// An answer is paired by its service and the id that it echoes.
		"exchange/echo*", "exchange/element*", "exchange/served:Fault*",
	},
}

var sharedJudge = judging.NewJudge(schemaset.Builtin(), 0)

// forms returns the paths of a recording's traffic as a log and as a HAR file, beside its own.
func forms(t *testing.T, recording string) map[string]string {
	records := slices.Collect(maps.Keys(testkit.FilesIn(t, recording)))
	runfolder.InOrderOfCalls(records)
	type object = map[string]any
	var log strings.Builder
	var entries []object
	for _, name := range slices.DeleteFunc(records, func(name string) bool { return !runfolder.IsRecord(name) }) {
		saved, err := runfolder.Load(filepath.Join(recording, strings.TrimSuffix(name, runfolder.RecordSuffix)), soap.DefaultLimit)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		x := saved.Exchange
		entry := object{"startedDateTime": x.Started.Format(time.RFC3339Nano)}
		for half, wire := range map[string]*soap.Message{"request": x.Request, "response": x.Response} {
			if wire == nil {
				continue
			}
			var headers []object
			for name, values := range wire.Header {
				headers = append(headers, object{"name": name, "value": values[0]})
			}
			body := object{"encoding": "base64", "text": base64.StdEncoding.EncodeToString(wire.Body)}
			entry[half] = object{"method": x.Method, "url": x.URL, "status": x.Status, "headers": headers, "postData": body, "content": body}
		}
		entries = append(entries, entry)
		for _, wire := range []*soap.Message{x.Request, x.Response} {
			if wire != nil {
				fmt.Fprintf(&log, "DEBUG %s\n", asLogged(wire))
			}
		}
	}
	har, _ := json.Marshal(object{"log": object{"entries": entries}})
	folder := t.TempDir()
	return map[string]string{
		"recording": recording, "log": testkit.Write(t, folder, "app.log", log.String()), "HAR": testkit.Write(t, folder, "a.har", string(har)),
	}
}

// asLogged returns a message as a SOAP stack logs it: unpacked, and in UTF-8.
func asLogged(wire *soap.Message) []byte {
	root, _ := sharedJudge.Tree(wire)
	unpacked, _ := wire.Unpack(soap.DefaultLimit)
	if root == nil || unpacked.Attachments == nil && strings.HasPrefix(string(unpacked.Document), "<") && utf8.Valid(unpacked.Document) {
		return unpacked.Document
	}
	return root.Bytes()
}

// nameOf puts the symptom first, unless the finding stands under another rule, as one in a queued result does.
func nameOf(rule, symptom string, level reports.Level) string {
	if !strings.HasPrefix(symptom, rule) {
		symptom = rule + ":" + symptom
	}
	return symptom + " " + string(level)
}

// expectSameFindings holds each form against the report that was made live. It returns the symptoms of that.
func expectSameFindings(t *testing.T, g Gomega, recording string, report *reports.Report, about string) []string {
	var live []string
	for _, result := range report.Cases {
		for _, finding := range result.Findings {
			if result.Kind == judging.Request || result.Kind == judging.Response {
				live = append(live, nameOf(finding.Rule, finding.Symptom, finding.Level))
			}
		}
	}
	for form, path := range forms(t, recording) {
		var found []string
		(&offline.Validator{Judge: sharedJudge}).Each(inputs.List([]string{path}, false).Units, func(_ int, result offline.Judged) {
			for _, finding := range result.Findings {
				// Where the answers were our own, only the requests were judged.
				if report.Proxy || result.Direction == judging.Request || finding.Rule == "client/fresh-id" {
					found = append(found, nameOf(finding.Rule, finding.Symptom, finding.Level))
				}
			}
		})
		shown := func(all []string) string {
			isUnshown := func(finding string) bool { return glob.MatchAny(unshown[form], strings.Fields(finding)[0]) }
			return strings.Join(slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(all), isUnshown)))), ", ")
		}
		g.Expect(shown(found)).To(Equal(shown(live)), "%s, from the %s", about, form)
	}
	return live
}

// step is one call of a made-up client. A queued one goes on to fetch its result.
type step struct {
	service  string
	isQueued bool
	mistake  string
}

var mistakesOfCaller = []string{"repeated id", "repeated request", "wrong action", "wrong route", "stale clock", "invalid value"}

func playThroughProxy(t *testing.T, defects []string, steps []step) (recording string, report *reports.Report) {
	g := NewWithT(t)
	hooks, err := variants.Hooks(defects, nil)
	g.Expect(err).NotTo(HaveOccurred())
	endpoint := httptest.NewServer(reference.New(hooks...))
	defer endpoint.Close()
	c, err := config.Load(config.Call{NoDefaultFile: true, Flags: map[string][]string{"endpoint": {endpoint.URL}, "out": {t.TempDir()}}})
	g.Expect(err).NotTo(HaveOccurred())
	forwarder, err := proxy.New(c, "http://127.0.0.1:1", true, io.Discard)
	g.Expect(err).NotTo(HaveOccurred())
	post := func(route, action, body string) string {
		request := httptest.NewRequest(http.MethodPost, "http://127.0.0.1:1/"+route, strings.NewReader(body))
		request.Header = http.Header{"Content-Type": {soap.ContentType}, "Soapaction": {`"` + action + `"`}}
		reply := httptest.NewRecorder()
		forwarder.ServeHTTP(reply, request)
		return reply.Body.String()
	}
	with := func(text, element, value string) string {
		return regexp.MustCompile(`(<(?:\w+:)?`+element+`(?: [^>]*)?>)[^<]+`).ReplaceAllString(text, "${1}"+value)
	}
	for _, s := range steps {
		service, id := catalog.Builtin(s.service), uuid.NewString()
		body, route, action := with(testkit.Request(t, s.service), "AgendaZadostId", id), s.service, service.Action
		switch s.mistake {
		case "repeated id":
			post(route, action, with(body, "(?:Agenda)?CasZadosti", time.Now().Add(-time.Minute).Format(time.RFC3339)))
		case "repeated request":
			post(route, action, body)
		case "wrong action":
			action = "IszrRobCtiAifo"
		case "wrong route":
			route = "E100"
		case "stale clock":
			body = with(body, "(?:Agenda)?CasZadosti", time.Now().Add(-time.Hour).Format(time.RFC3339))
		case "invalid value":
			body = with(body, "Ais", "x")
		}
		if !s.isQueued || !service.Async {
			post(route, action, body)
			continue
		}
		ticket := regexp.MustCompile(`IszrZadostId[^>]*>([^<]+)`).FindStringSubmatch(post(route+"?async", action, body))
		for range min(len(ticket), 2) {
			post("E100", "IszrAsyncOdpovedZFronty", fmt.Sprintf(fetchRequest, time.Now().Format(time.RFC3339), uuid.NewString(), ticket[1]))
		}
	}
	report, err = forwarder.Finish()
	g.Expect(err).NotTo(HaveOccurred())
	verified, err := audit.Folder(c.Out, &config.Config{})
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(verified.Problems).To(BeEmpty(), "%v", defects)
	return c.Out, report
}

const fetchRequest = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
<o:IszrAsyncOdpovedZFronty xmlns:o="urn:cz:isvs:iszr:schemas:IszrAsyncOdpovedZFronty:v1" xmlns:r="urn:cz:isvs:reg:schemas:RegTypy:v1">
<o:KodAsyncSluzby>E100</o:KodAsyncSluzby><o:ZadostInfo><r:CasZadosti>%s</r:CasZadosti><r:Agenda>X999</r:Agenda>
<r:AgendovaRole>XR1</r:AgendovaRole><r:Ovm>12345678</r:Ovm><r:Ais>999001</r:Ais><r:AgendaZadostId>%s</r:AgendaZadostId></o:ZadostInfo>
<o:Zadost><o:IszrAsyncOdpovedZFrontyData><o:IszrZadostId>%s</o:IszrZadostId></o:IszrAsyncOdpovedZFrontyData></o:Zadost>
</o:IszrAsyncOdpovedZFronty></s:Body></s:Envelope>`

func TestAnyTrafficGetsTheSameFindingsInEachForm(t *testing.T) {
	defects := rapid.Map(rapid.SampledFrom(variants.Defects()), func(v variants.Variant) string { return v.Name })
	steps := rapid.Custom(func(r *rapid.T) step {
		mistake := rapid.OneOf(rapid.Just(""), rapid.SampledFrom(mistakesOfCaller)).Draw(r, "mistake")
		return step{rapid.SampledFrom(catalog.SuiteCodes()).Draw(r, "service"), rapid.Bool().Draw(r, "queued"), mistake}
	})
	testkit.Property(t, func(r *rapid.T) {
		chosen := rapid.SliceOfN(defects, 0, 1).Draw(r, "defects")
		recording, report := playThroughProxy(t, chosen, rapid.SliceOfN(steps, 1, 4).Draw(r, "steps"))
		expectSameFindings(t, NewWithT(r), recording, report, fmt.Sprint(chosen))
	})
}

func TestEachDefectGetsTheSameFindingsInEachForm(t *testing.T) {
	testkit.Exhaustive(t)
	var steps []step
	for _, code := range catalog.SuiteCodes() {
		steps = append(steps, step{service: code}, step{service: code, isQueued: true})
	}
	shown := 0
	for _, defect := range variants.Defects() {
		recording, report := playThroughProxy(t, []string{defect.Name}, steps)
		soft := NewGomega(func(message string, _ ...int) { t.Error(message) })
		shown += min(len(expectSameFindings(t, soft, recording, report, defect.Name)), 1)
	}
	// Most others need a request that this client does not send.
	NewWithT(t).Expect(shown).To(BeNumerically(">", 60))
}
