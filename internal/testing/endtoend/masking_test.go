package endtoend

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/live/proxy"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// The two halves of a planted name occur nowhere else. A leak may hold either, with or without its accents.
const (
	planted      = "Žofie Kwyzřbalová"
	plantedToken = "tok-Xq7wvzk2Jd"
)

var traces = []string{"ofie", "kwyz", "balov", "xq7wvzk2"}

func quotings() map[string]func(string) string {
	each := func(format string) func(string) string {
		return func(text string) (written string) {
			for _, char := range text {
				written += fmt.Sprintf(format, char)
			}
			return written
		}
	}
	return map[string]func(string) string{
		"plain": strings.Clone, "capitals": strings.ToUpper, "decimal": each("&#%d;"), "twice": each("&amp;#x%X;"), "json": each(`\u%04x`),
		"url": url.QueryEscape, "decomposed": norm.NFD.String, "unaccented": strings.NewReplacer("Ž", "Z", "ř", "r", "á", "a").Replace,
		"base64": func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) },
		"cut":    func(text string) string { return text[:12] + "..." },
	}
}

// plantings are ways to write the masked element. %[1]s is the value.
var plantings = []string{
	`<urn2:Uzivatel>%[1]s</urn2:Uzivatel>`, `<urn2:UZIVATEL>%[1]s</urn2:UZIVATEL>`, `<urn2:Uzivatel><![CDATA[%[1]s]]></urn2:Uzivatel>`,
	`<urn2:Uzivatel jmeno="%[1]s">%[1]s<!-- %[1]s --></urn2:Uzivatel>`, `<urn2:Uzivatel>%[1]s</urn2:Uzivatl>`, `<urn2:Uzivatel %[1]s/>`,
	`<urn2:Uzivatel>%[1]s & syn</urn2:Uzivatel>`, `urn2:Uzivatel>%[1]s</urn2:Uzivatel>`, `<urn2:Uzivatel><b/>x<b/>%[1]s</urn2:Uzivatel><x`,
	`<urn2:Uzivatel>%[1]s</urn2:Uzivatel><!-- <Uzivatel>%[1]s</Uzivatel> --><?note %[1]s?>`, "<urn2:Uzivatel>\n%[1]s\n<![CDATA[%[1]s",
	`<urn2:Uzivatel>%[1]s` + strings.Repeat(" a dále", 30) + `</urn2:Uzivatel><urn2:Uzivatel>%[1]s</urn2:Uzivatel>`,
}

type bentCall struct {
	request, response soap.Message
	status            int
	query             string
}

func pick[T any](t *rapid.T, from map[string]T) T {
	return from[rapid.SampledFrom(slices.Sorted(maps.Keys(from))).Draw(t, "choice")]
}

func inWrapping(t *rapid.T, mediaType, text string) soap.Message {
	legacy, _ := encoding.ReplaceUnsupported(charmap.Windows1250.NewEncoder()).String(text)
	packed := soap.Gzip([]byte(text))
	with := func(label, coding string, body []byte) soap.Message {
		return soap.Message{Header: http.Header{"Content-Type": {mediaType + "; charset=" + label}, "Content-Encoding": {coding}}, Body: body}
	}
	return pick(t, map[string]soap.Message{
		"plain": with("utf-8", "", []byte(text)), "as well": with("utf-8", "", []byte(text)), "gzip": with("utf-8", "gzip", packed),
		"utf-16": with("utf-16", "", charset.UTF16([]byte(text))), "legacy": with("windows-1250", "", []byte(legacy)),
		"mislabelled": with("utf-8", "", []byte(legacy)), "undeclared": with("utf-8", "", packed), "cut": with("utf-8", "gzip", packed[:len(packed)-4]),
	})
}

func bendCall(tb testing.TB, t *rapid.T) (call bentCall) {
	element := fmt.Sprintf(rapid.SampledFrom(plantings).Draw(t, "planting"), planted)
	request := regexp.MustCompile(`<urn2:Uzivatel>[^<]*</urn2:Uzivatel>`).ReplaceAllString(testkit.Sample(tb, "E105-request"), "")
	request = strings.Replace(request, "<urn2:AgendaZadostId>", element+"<urn2:AgendaZadostId>", 1)
	quote := pick(t, quotings())
	said := "user " + quote(planted) + " with " + quote(plantedToken) + " at a.B(C.java:1)"
	envelope := func(body string) string {
		return `<s:Envelope xmlns:s="` + soap.Space + `"><s:Body>` + body + `</s:Body></s:Envelope>`
	}
	queued := func(method string, data []byte) string {
		return envelope(`<IszrAsyncOdpovedZFrontyResponse xmlns="` + catalog.Builtin("E100").Namespace + `"><IszrOdpoved><x><KomprimovanaData metoda="` +
			method + `"><Base64Data>` + base64.StdEncoding.EncodeToString(data) + `</Base64Data></KomprimovanaData></x></IszrOdpoved></IszrAsyncOdpovedZFrontyResponse>`)
	}
	result := []byte(`<r xmlns:urn2="u">` + element + `</r>`)
	answer := pick(t, map[string][2]string{
		"fault": {"text/xml", envelope(`<s:Fault><faultcode>s:Client</faultcode><faultstring>` + said + `</faultstring></s:Fault>`)},
		"echo":  {"text/xml", envelope(`<s:Fault><faultcode>s:Client</faultcode><faultstring>` + html.EscapeString(request) + `</faultstring></s:Fault>`)},
		"page":  {"text/html", "<html><title>" + said + "</title><p>" + said}, "text": {"text/plain", said},
		"split":  {"text/html", "<html><p>Žo<b>fie Kwy</b>zřbalová</p></html>"},
		"status": {"text/xml", testkit.Sample(tb, "E105-response", "VysledekKod>OK<", "VysledekKod>OK<VysledekPopis>"+said+"</VysledekPopis><")},
		"queued": {"text/xml", queued("gzip", soap.Gzip(result))}, "not gzip": {"text/xml", queued("gzip", result)},
		"unlabelled": {"text/xml", queued("zadna", soap.Gzip(result))},
	})
	call.request, call.response = inWrapping(t, "text/xml", request), inWrapping(t, answer[0], answer[1])
	call.response.Header.Set("X-Detail", url.QueryEscape(said))
	call.status, call.query = rapid.SampledFrom([]int{200, 500, 403, 503}).Draw(t, "status"), "?kdo="+url.QueryEscape(planted)
	return call
}

var encodedRun = regexp.MustCompile(`[A-Za-z0-9+/]{12,}=*`)

// traceIn searches a text in every encoding that the test has used, to any depth.
func traceIn(text string) string {
	if unpacked, err := gzip.NewReader(strings.NewReader(text)); err == nil {
		inner, _ := io.ReadAll(unpacked)
		text = string(inner)
	}
	plain := strings.ReplaceAll(text, "\x00", "")
	for range 3 {
		plain = regexp.MustCompile(`\\+u([0-9a-f]{4})`).ReplaceAllString(plain, "&#x$1;")
		plain = html.UnescapeString(plain)
	}
	for _, trace := range traces {
		if strings.Contains(strings.ToLower(plain), trace) {
			return trace
		}
	}
	for _, run := range encodedRun.FindAllString(plain, -1) {
		if decoded, err := base64.StdEncoding.DecodeString(run); err == nil && traceIn(string(decoded)) != "" {
			return run
		}
	}
	return ""
}

func TestNoMaskedValueReachesAnyOutput(t *testing.T) {
	testkit.Exhaustive(t)
	var current atomic.Pointer[bentCall]
	endpoint := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		call := current.Load()
		maps.Copy(w.Header(), call.response.Header)
		w.WriteHeader(call.status)
		_, _ = w.Write(call.response.Body)
	}))
	defer endpoint.Close()
	t.Setenv("TOKEN", plantedToken)
	judge, client := judging.NewJudge(schemaset.Builtin(), 0), &http.Client{Transport: &http.Transport{DisableCompression: true}}
	record := func(mask ...string) (outputs map[string]string, folder string) {
		g, console := NewWithT(t), &bytes.Buffer{}
		c := &config.Config{Endpoint: endpoint.URL, Out: t.TempDir(), Mask: mask}
		c.Headers = map[string]string{"X-Klic": "${TOKEN}"}
		forwarder, err := proxy.New(c, "http://127.0.0.1:1", true, console)
		g.Expect(err).NotTo(HaveOccurred())
		front := httptest.NewServer(forwarder)
		defer front.Close()
		call := current.Load()
		request, _ := http.NewRequest(http.MethodPost, front.URL+"/E105"+call.query, bytes.NewReader(call.request.Body))
		request.Header = call.request.Header
		response, err := client.Do(request)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(io.ReadAll(response.Body)).To(Equal(call.response.Body), "the client gets the real answer")
		g.Expect(response.Body.Close()).To(Succeed())
		g.Expect(forwarder.Finish()).Error().NotTo(HaveOccurred())
		outputs = testkit.FilesIn(t, c.Out)
		outputs["console"] = console.String()
		return outputs, c.Out
	}
	testkit.Property(t, func(r *rapid.T) {
		call := bendCall(t, r)
		current.Store(&call)
		outputs, masked := record("Uzivatel")
		if verified, err := audit.Folder(masked, &config.Config{}); err != nil || verified.Problems != nil {
			r.Fatalf("the masked recording does not verify: %v %v", err, verified)
		}
		unmasked, folder := record()
		if !slices.ContainsFunc(slices.Collect(maps.Values(unmasked)), func(text string) bool { return traceIn(text) != "" }) {
			r.Fatal("the search does not find the value even without a mask")
		}
		validator := &offline.Validator{Judge: judge, Redactor: (&config.Config{Mask: []string{"Uzivatel"}}).Redactor}
		validator.Each(inputs.List([]string{folder}, false).Units, func(_ int, result offline.Judged) {
			// Without the configuration, validate cannot know the token.
			outputs["validate"] += regexp.MustCompile(`with .*? at a`).ReplaceAllString(fmt.Sprint(result.In(say.English)), "")
		})
		for name, text := range outputs {
			if trace := traceIn(text); trace != "" {
				r.Fatalf("%s holds %q: %.400s", name, trace, text[max(strings.Index(strings.ToLower(text), trace)-200, 0):])
			}
		}
	})
}
