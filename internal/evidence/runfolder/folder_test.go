package runfolder_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

var stem = runfolder.Stem("E105/example/documented", 1)

func commit(t *testing.T, dir string, x *soap.Exchange) {
	g := NewWithT(t)
	folder, err := runfolder.Prepare(dir)
	g.Expect(err).NotTo(HaveOccurred())
	record := runfolder.Record{Service: "E105", Unjudged: say.Stored{Phrase: say.That("dry run")}}
	g.Expect(folder.Save(stem, x, record, transport.Credentials{})).To(Succeed())
	g.Expect(folder.SealExchanges()).To(HaveLen(64))
	g.Expect(folder.Write(runfolder.ReportJSON, (&reports.Report{}).WriteJSON)).To(Succeed())
	g.Expect(filepath.Join(dir, runfolder.ReportJSON)).NotTo(BeAnExistingFile(), "nothing shows before the run is whole")
	g.Expect(folder.Commit()).To(Succeed())
}

func exchange() *soap.Exchange {
	half := func(body string) *soap.Message {
		return &soap.Message{Header: http.Header{"A": {"1"}}, Body: []byte(body)}
	}
	return &soap.Exchange{Method: "POST", URL: "http://127.0.0.1/E105", Status: 200, Request: half("\xff<a/>"), Response: half("")}
}

func TestAnExchangeComesBackAsItWasSaved(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	commit(t, dir, exchange())
	saved, err := runfolder.Load(filepath.Join(dir, stem), soap.DefaultLimit)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(saved.Exchange).To(Equal(exchange()))
	g.Expect(testkit.Read(t, dir, stem+runfolder.RecordSuffix)).To(ContainSubstring(`"unjudged": "dry run"`))
}

func TestTheManifestShowsEveryChange(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	commit(t, dir, exchange())
	listed, err := runfolder.ReadManifest(dir)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(runfolder.CheckManifest(dir, listed)).To(BeEmpty())
	testkit.Write(t, dir, runfolder.RequestFile(stem), "other")
	testkit.Write(t, dir, "exchanges/added.txt", "")
	g.Expect(os.Remove(filepath.Join(dir, runfolder.ReportJSON))).To(Succeed())
	g.Expect(runfolder.CheckManifest(dir, listed)).To(ConsistOf(
		HaveSuffix("01-request.xml does not match its checksum"), HaveSuffix(
			"added.txt is not in the manifest"), HavePrefix("report.json is missing")))
	g.Expect(runfolder.Prepare(dir)).Error().To(MatchError(ContainSubstring("is not as egoncheck wrote it")))
}

func TestNoNameLeadsOutOfTheFolder(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	g.Expect(runfolder.Stem(`../a:b/..\c`, 2)).To(Equal("exchanges/_/a_b/.._c/02"))
	testkit.Write(t, dir, runfolder.Manifest, strings.Repeat("0", 64)+"  exchanges/../../mine\n")
	g.Expect(runfolder.ReadManifest(dir)).Error().To(MatchError(ContainSubstring("not a line of an egoncheck manifest")))
}
