package proxy

import (
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/traffic/audit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

func TestMain(m *testing.M) { testkit.Main(m) }

type session struct {
	*WithT
	*Proxy
	t        *testing.T
	url, out string
	upstream atomic.Int64
}

func start(t *testing.T, endpoint http.Handler, console io.Writer, adjust ...func(*config.Config)) *session {
	s := &session{WithT: NewWithT(t), t: t, out: filepath.Join(t.TempDir(), "out")}
	ca := testkit.Issue(t, "ca", nil, time.Hour)
	client, behind := testkit.Issue(t, "ais", ca, time.Hour),
		httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			s.upstream.Add(1)
			endpoint.ServeHTTP(w, r)
		}))
	behind.TLS = ca.ServerTLS(ca)
	behind.StartTLS()
	t.Cleanup(behind.Close)
	c := &config.Config{Endpoint: behind.URL, Out: s.out, Lang: "en", MaxSize: 1}
	c.TLS = config.TLS{Cert: client.CertFile, Key: client.KeyFile, CA: ca.CertFile}
	for _, step := range adjust {
		step(c)
	}
	var err error
	s.Proxy, err = New(c, "http://127.0.0.1:1", true, console)
	s.Expect(err).NotTo(HaveOccurred())
	front := httptest.NewServer(s.Proxy)
	t.Cleanup(front.Close)
	s.url = front.URL
	return s
}

func bent(t *testing.T, defects ...string) http.Handler {
	hooks, err := variants.Hooks(defects, nil)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return reference.New(hooks...)
}

func (s *session) request(code string, oldAndNew ...string) string {
	id := regexp.MustCompile(`(AgendaZadostId>)[^<\s]+`)
	return id.ReplaceAllString(testkit.Sample(s.t, code+"-request", oldAndNew...), "${1}"+uuid.NewString())
}

func (s *session) post(route, body string, header ...string) (int, string) {
	request, _ := http.NewRequest(http.MethodPost, s.url+route, strings.NewReader(body))
	request.Header.Set("Content-Type", soap.ContentType)
	if service := catalog.Builtin(rules.RouteOf(route)); service != nil {
		request.Header.Set("SOAPAction", `"`+service.Action+`"`)
	}
	for i := 0; i < len(header); i += 2 {
		request.Header.Set(header[i], header[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	s.Expect(err).NotTo(HaveOccurred())
	defer response.Body.Close()
	answer, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(answer)
}

// finish returns the report, and the cases that did not pass.
func (s *session) finish() (report *reports.Report, remarkable []string) {
	report, err := s.Finish()
	s.Expect(err).NotTo(HaveOccurred())
	verified, err := audit.Folder(s.out, &config.Config{})
	s.Expect(err).NotTo(HaveOccurred())
	s.Expect(verified.Problems).To(BeEmpty())
	for _, result := range report.Cases {
		if result.Outcome != reports.Passed {
			remarkable = append(remarkable, result.ID+" "+string(result.Outcome))
		}
	}
	return report, remarkable
}

func TestTheFaultsOfEachSideAreKeptApart(t *testing.T) {
	s := start(t, bent(t, "e105-type-ignored"), io.Discard, func(c *config.Config) { c.Mask = []string{"AgendovaRole"} })
	s.post("/E105", s.request("E105"))
	s.post("/any/prefix/E208", s.request("E208"))
	s.post("/E208", s.request("E208", "KodAgendy>A110<", "KodAgendy>A99999<"))
	s.post("/E303", s.request("E303", ">X999<", "><"))
	s.post("/E339", "<broken")
	report, remarkable := s.finish()
	s.Expect(remarkable).To(ConsistOf("E105/response/fits-request failed", "E303/request/schema failed", "E339/request/envelope failed"))
	s.Expect(report.Causes).To(ContainElement(HaveField("Title", HavePrefix("In the client's requests"))))
	s.Expect(report.Services[1].Rows).To(ContainElement(And(HaveField("Status", "CHYBA / NEPOVOLENY KOD AGENDY"), HaveField("Count", 1))))
	s.Expect(s.upstream.Load()).To(BeEquivalentTo(5))
	for name, content := range testkit.FilesIn(t, s.out) {
		s.Expect(content).NotTo(ContainSubstring(">XR1<"), name)
	}
	s.Expect(filepath.WalkDir(s.out, func(path string, entry fs.DirEntry, _ error) error {
		info, err := entry.Info()
		s.Expect(info.Mode().Perm()&0o077).To(BeZero(), path)
		return err
	})).To(Succeed())
}

func TestAQueuedResultIsHeldAgainstItsRequest(t *testing.T) {
	s := start(t, bent(t, "e105-type-ignored"), io.Discard)
	_, acknowledgement := s.post("/E105?async", s.request("E105"))
	ticket := regexp.MustCompile(`IszrZadostId>([^<]+)`).FindStringSubmatch(acknowledgement)[1]
	header := regexp.MustCompile(`(?s)<urn1:ZadostInfo>.*</urn1:ZadostInfo>`).FindString(s.request("E105"))
	s.Eventually(func() string {
		fresh := regexp.MustCompile(`(AgendaZadostId>)[^<\s]+`).ReplaceAllString(header, "${1}"+uuid.NewString())
		_, answer := s.post("/E100",
			fmt.Sprintf(fetch, soap.Space, catalog.Builtin("E100").Namespace, strings.ReplaceAll(fresh, "urn1:", "q:"), ticket))
		return answer
	}, 10*time.Second).Should(ContainSubstring("RppCtiZmenyResponse"))
	_, remarkable := s.finish()
	s.Expect(remarkable).To(ConsistOf("E105/response/queued failed"))
}

const fetch = `<s:Envelope xmlns:s="%s" xmlns:q="%s" xmlns:urn2="urn:cz:isvs:reg:schemas:RegTypy:v1"><s:Body>
<q:IszrAsyncOdpovedZFronty><q:KodAsyncSluzby>E100</q:KodAsyncSluzby>%s<q:Zadost><q:IszrAsyncOdpovedZFrontyData><q:IszrZadostId>%s</q:IszrZadostId>
</q:IszrAsyncOdpovedZFrontyData></q:Zadost></q:IszrAsyncOdpovedZFronty></s:Body></s:Envelope>`

func TestWhatCannotBeJudgedStillPassesAndMakesTheRunIncomplete(t *testing.T) {
	huge := strings.Repeat("x", 3<<20)
	s := start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch body, _ := io.ReadAll(r.Body); path.Base(r.URL.Path) {
		case "E105":
			w.WriteHeader(http.StatusTeapot)
			_, _ = io.WriteString(w, huge)
		case "E208":
			panic(http.ErrAbortHandler)
		case "E339":
			http.Error(w, "later", http.StatusServiceUnavailable)
		default:
			fmt.Fprint(w, len(body))
		}
	}), io.Discard)
	status, answer := s.post("/E105", s.request("E105"))
	s.Expect([]any{status, answer == huge}).To(Equal([]any{http.StatusTeapot, true}))
	status, _ = s.post("/E208", s.request("E208"))
	s.Expect(status).To(Equal(http.StatusBadGateway))
	_, answer = s.post("/G15", huge)
	s.Expect(answer).To(Equal(fmt.Sprint(len(huge))))
	s.post("/E339", s.request("E339"))
	report, remarkable := s.finish()
	s.Expect(remarkable).
		To(ConsistOf("E105/response/envelope error", "E208/response/envelope error", "E339/response/envelope error",
			"G15/request/envelope error"))
	s.Expect([]any{report.Verdict, s.upstream.Load()}).To(Equal([]any{reports.Incomplete, int64(4)}))
}

type stuck chan struct{}

func (s stuck) Write(text []byte) (int, error) {
	<-s
	return len(text), nil
}

func TestAStuckRecorderBreaksNoCall(t *testing.T) {
	console, padding := make(stuck), strings.Repeat(" ", 900<<10)
	s := start(t, bent(t), console)
	for range 12 {
		status, _ := s.post("/E105", s.request("E105")+padding, "SOAPAction", "IszrRppCtiZmeny")
		s.Expect(status).To(Equal(http.StatusOK))
	}
	close(console)
	report, _ := s.finish()
	s.Expect(report.Verdict).To(Equal(reports.Incomplete))
	s.Expect(report.Cases).To(ContainElement(HaveField("Reason", ContainSubstring("passed on unjudged"))))
}

func TestTheCertificateIsLentOnlyToLocalProgramsAndConfiguredPlaces(t *testing.T) {
	var paths []string
	s := start(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { paths = append(paths, r.RequestURI) }), io.Discard,
		func(c *config.Config) {
			c.Services, c.Endpoint = map[string]config.Service{"G15": {URL: c.Endpoint + "/bus/g15.svc"}}, c.Endpoint+"/publikace"
		})
	for _, header := range [][]string{{"Host", "site.test"}, {"Origin", "null"}, {"Sec-Fetch-Site", "cross-site"}} {
		status, _ := s.post("/E105", "", header...)
		s.Expect(status).To(Equal(http.StatusForbidden), header[0])
	}
	for _, route := range []string{"/E105/%2e%2e", "/a/..%2f..%2fE105?async", "/G15"} {
		s.post(route, "")
	}
	s.finish()
	s.Expect(paths).To(Equal([]string{"/publikace/E105?async", "/bus/g15.svc"}))
}
