package recording

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

const sampleID, action = "059c5858-ee80-47e8-9c49-87f8de008750", `"IszrRppCtiZmeny"`

type session struct {
	*WithT
	*Recorder
	server *httptest.Server
}

func start(t *testing.T, console io.Writer) session {
	recorder, err := New(&config.Config{Out: t.TempDir(), Lang: "en"}, schemaset.Builtin(), reference.MaxRequest, console)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	server := httptest.NewServer(recorder.Around(reference.New()))
	t.Cleanup(server.Close)
	return session{NewWithT(t), recorder, server}
}

func (s session) post(path, soapAction, body string) {
	request, _ := http.NewRequest(http.MethodPost, s.server.URL+path, strings.NewReader(body))
	request.Header = http.Header{"Content-Type": {"text/xml; charset=utf-8"}, "SOAPAction": {soapAction}}
	response, err := s.server.Client().Do(request)
	s.Expect(err).NotTo(HaveOccurred())
	_, _ = io.Copy(io.Discard, response.Body)
	_ = response.Body.Close()
}

func (s session) finish() (*reports.Report, *audit.Result) {
	report, err := s.Finish(s.server.URL)
	s.Expect(err).NotTo(HaveOccurred())
	verified, err := audit.Folder(s.config.Out, &config.Config{})
	s.Expect(err).NotTo(HaveOccurred())
	s.Expect(verified.Problems).To(BeEmpty())
	return report, verified
}

func TestEachMistakeOfAClientHasItsCase(t *testing.T) {
	var console bytes.Buffer
	s := start(t, &console)
	fresh := func(edits ...string) string {
		return testkit.Request(t, "E105", append(edits, sampleID, uuid.NewString())...)
	}
	s.post("/E105", action, testkit.Request(t, "E105"))
	s.Expect(console.String()).To(BeEmpty())
	s.post("/E105", action, testkit.Request(t, "E105", "059c5858-ee80", "059C5858-EE80"))
	s.Expect(console.String()).To(ContainSubstring("was used by an earlier request"), "findings show as they come")
	s.post("/E105", `"IszrRobCtiAifo"`, fresh())
	s.post("/E208", action, fresh())
	s.post("/E105", action, fresh(">145<", ">x<"))
	s.post("/E303", "IszrRppVypisSeznamAisAgenda", testkit.Request(t, "E303", "<urn3:KodAgendy>A115</urn3:KodAgendy>", ""))
	s.post("/G15", `"OverPodporuReklamace"`, testkit.Request(t, "G15"))
	s.post("/E339", "", "<cut")
	s.post("/../../E20", "", `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><Jina/></s:Body></s:Envelope>`)

	report, _ := s.finish()
	outcomes := map[string]reports.Outcome{}
	for _, result := range report.Cases {
		if result.Outcome != reports.Passed {
			outcomes[result.ID] = result.Outcome
		}
	}
	s.Expect(outcomes).To(Equal(map[string]reports.Outcome{
		"E105/request/fresh-id": reports.Failed, "E105/request/soap-action": reports.Failed,
		"E105/request/route": reports.Failed, "E105/request/schema": reports.Failed,
		"E303/request/status-table": reports.Failed, "E303/request/soap-action": reports.Warning, "G15/request/soap-action": reports.Warning,
		"E339/request/envelope": reports.Failed, "unknown/request/schema": reports.Error,
	}))
	s.Expect(report.Verdict).To(Equal(reports.Nonconformant))
}

func TestNoRequestIsNoVerdict(t *testing.T) {
	s := start(t, io.Discard)
	response, err := s.server.Client().Get(s.server.URL + "/E105?wsdl")
	s.Expect(err).NotTo(HaveOccurred())
	s.Expect(response.Body.Close()).To(Succeed())
	report, _ := s.finish()
	s.Expect(report.Verdict).To(Equal(reports.Incomplete))
}

func TestFiftyClientsAreAllRecordedInBoundedMemory(t *testing.T) {
	testkit.Exhaustive(t)
	s, faulty := start(t, io.Discard), testkit.Request(t, "E105", ">145<", ">x<")
	load := func(each int) (heap uint64) {
		var clients sync.WaitGroup
		for range 50 {
			clients.Go(func() {
				for range each {
					s.post("/E105", action, strings.Replace(faulty, sampleID, uuid.NewString(), 1))
				}
			})
		}
		clients.Wait()
		s.server.CloseClientConnections()
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	// Keeping the exchanges would add some 10 MiB to a heap of about 2.
	before, after := load(4), load(56)
	s.Expect(float64(after) / float64(before)).To(BeNumerically("<", 2))
	report, verified := s.finish()
	s.Expect(verified.Exchanges).To(Equal(3000))
	s.Expect(report.Cases).
		To(ContainElement(And(HaveField("Notes", ConsistOf("3000 requests checked, 3000 with findings")),
			HaveField("Findings", HaveLen(keptPerRule)))))
}
