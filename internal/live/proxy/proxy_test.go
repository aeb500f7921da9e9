package proxy

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/andybalholm/brotli"
	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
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
	return id.ReplaceAllString(testkit.Request(s.t, code, oldAndNew...), "${1}"+uuid.NewString())
}

func (s *session) post(route, body string, header ...string) (int, string) {
	request, _ := http.NewRequest(http.MethodPost, s.url+route, strings.NewReader(body))
	request.Header.Set("Content-Type", soap.ContentType)
	if service := catalog.Builtin(judging.RouteOf(route)); service != nil {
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
	testkit.Exhaustive(t)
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

func reasonsIn(report *reports.Report) (reasons []string) {
	for _, result := range report.Cases {
		if result.Reason != "" {
			reasons = append(reasons, result.Reason)
		}
	}
	return reasons
}

func TestAFailedWriteIsSaidAtOnceAndTheRestIsKept(t *testing.T) {
	console := gbytes.NewBuffer()
	s := start(t, bent(t), console)
	obstacle := testkit.Write(t, s.out, runfolder.Staging+"/exchanges/E208", "")
	s.post("/E208", s.request("E208"))
	s.Eventually(console).Should(gbytes.Say("Call 1 could not be judged: it could not be saved"))
	s.Expect(os.Remove(obstacle)).To(Succeed())
	s.post("/E105", s.request("E105"))
	report, remarkable := s.finish()
	s.Expect(remarkable).To(ConsistOf("E208/request/envelope error"))
	s.Expect([]any{report.Verdict, report.Lost}).To(Equal([]any{reports.Incomplete, 1}))
}

func TestAClientThatGivesUpIsNoFaultOfTheEndpoint(t *testing.T) {
	arrived := make(chan struct{})
	s := start(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.ReadAll(r.Body)
		arrived <- struct{}{}
		<-r.Context().Done()
		// Returning would send an empty HTTP 200, which can reach the proxy before it has closed the connection.
		panic(http.ErrAbortHandler)
	}), io.Discard)
	for code, cause := range map[string]error{"E105": context.Canceled, "E208": transport.ErrStopped} {
		ctx, end := context.WithCancelCause(t.Context())
		go func() { <-arrived; end(cause) }()
		s.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodPost, s.url+"/"+code, strings.NewReader(s.request(code))))
	}
	report, _ := s.finish()
	s.Expect(reasonsIn(report)).To(ConsistOf(HavePrefix("the client gave up"), Equal("the proxy was stopped during the call")))
}

func TestACodingIsReadIfTheClientAskedForIt(t *testing.T) {
	s := start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		plain, coding := httptest.NewRecorder(), r.URL.RawQuery
		bent(t).ServeHTTP(plain, r)
		w.Header()["Content-Type"], w.Header()["Content-Encoding"] = []string{soap.ContentType}, []string{coding}
		var packer io.WriteCloser = brotli.NewWriter(w)
		if coding == "zstd" {
			packer, _ = zstd.NewWriter(w)
		}
		_, _ = plain.Body.WriteTo(packer)
		_ = packer.Close()
	}), io.Discard)
	s.post("/E105?br", s.request("E105"), "Accept-Encoding", "gzip, br;q=0.5")
	s.post("/E208?zstd", s.request("E208"), "Accept-Encoding", "zstd")
	s.post("/E303?br", s.request("E303"), "Accept-Encoding", "gzip, br;q=0")
	s.post("/E339?dcb", s.request("E339"), "Accept-Encoding", "dcb")
	_, remarkable := s.finish()
	s.Expect(remarkable).To(ConsistOf("E303/response/envelope failed", "E339/response/envelope error"))
}

func TestTheRepeatAfterAChallengeIsOneCall(t *testing.T) {
	s := start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "" {
			bent(t).ServeHTTP(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", "Basic")
		w.WriteHeader(http.StatusUnauthorized)
	}), io.Discard)
	request := s.request("E105")
	s.post("/E105", "")
	s.post("/E105", request)
	s.post("/E105", request, "Authorization", "Basic YTpi")
	s.post("/E208", s.request("E208"))
	_, remarkable := s.finish()
	s.Expect(remarkable).To(ConsistOf("E208/response/envelope error"))
}

func TestARequestArrivesAsItWasSent(t *testing.T) {
	var seen []string
	s := start(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.ReadAll(r.Body)
		seen = append(seen, r.RequestURI+r.Header.Get("Forwarded")+r.Header.Get("X-Forwarded-For"))
	}), io.Discard, func(c *config.Config) {
		c.Endpoint, c.Headers = c.Endpoint+"/publikace", map[string]string{"X-Api-Key": "k-123456"}
	})
	connection, err := net.Dial("tcp", strings.TrimPrefix(s.url, "http://"))
	s.Expect(err).NotTo(HaveOccurred())
	fmt.Fprint(connection, "POST /E105 HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nForwarded: for=a\r\nX-Forwarded-For: b\r\n"+
		"Connection: close\r\nContent-Length: 2\r\n\r\n<a")
	answer, _ := io.ReadAll(connection)
	s.Expect(strings.Count(string(answer), "100 Continue")).To(Equal(1))
	for _, target := range []string{"/publikace/xsd/a.xsd", "/my/E105?wsdl", "/my/types/v1/b.xsd", "/my/%2e%2e/c.xsd"} {
		response, err := http.Get(s.url + target)
		s.Expect(err).NotTo(HaveOccurred())
		response.Body.Close()
	}
	s.finish()
	s.Expect(seen).To(Equal([]string{"/publikace/E105for=ab", "/publikace/xsd/a.xsd", "/publikace/E105?wsdl", "/publikace/types/v1/b.xsd"}))
	s.Expect(testkit.Read(t, s.out, "exchanges/E105/received/0000/01-replay.sh")).
		To(And(ContainSubstring("--url "+s.config.Endpoint+"/E105"), ContainSubstring("--cert "), ContainSubstring("EGONCHECK_HEADER_X_API_KEY"),
			Not(ContainSubstring("Host:"))))
}
