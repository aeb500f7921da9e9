package ginkgorun_test

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

func verified(t *testing.T, out string) []string {
	result, err := audit.Folder(out, settings(t))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return model.Worded(result.Problems, say.English)
}

func TestTheFolderHoldsOneRunAndKeepsWhatIsNotOurs(t *testing.T) {
	g, out, url := NewWithT(t), t.TempDir(), serve(t, reference.New(), nil).URL
	attempt := func() error {
		run, err := ginkgorun.New(settings(t, "endpoint", url, "out", out, "case", example), io.Discard)
		g.Expect(err).NotTo(HaveOccurred())
		_, err = run.Execute(t.Context())
		return err
	}
	testkit.Write(t, out, "notes.txt", "mine")
	run(t, "endpoint", url, "out", out, "profile", "smoke")
	testkit.Write(t, out, "exchanges/G15/example/documented/comment.txt", "mine")
	g.Expect(attempt()).To(Succeed())
	const stem = "exchanges/" + example + "/01-"
	var names []string
	for name := range testkit.FilesIn(t, out) {
		names = append(names, name)
	}
	g.Expect(names).
		To(ConsistOf("notes.txt", "exchanges/G15/example/documented/comment.txt", "report.json", "junit.xml", "report.html", "requirements.csv", "manifest.sha256",
			stem+"request.xml", stem+"response.xml", stem+"exchange.json", stem+"replay.sh", "exchanges/_journal/001-001.jsonl"))

	busy, err := runfolder.Prepare(t.TempDir())
	g.Expect(err).NotTo(HaveOccurred())
	defer busy.Release()
	g.Expect(runfolder.Prepare(filepath.Dir(busy.Staging()))).Error().To(MatchError(ContainSubstring("another run")))

	testkit.Write(t, out, "report.html", "signed by hand")
	before := testkit.FilesIn(t, out)
	g.Expect(attempt()).To(MatchError(ContainSubstring("report.html is not as egoncheck wrote it")))
	g.Expect(testkit.FilesIn(t, out)).To(Equal(before))
}

func TestCurlReplaysByteForByte(t *testing.T) {
	testkit.Tool(t, "curl")
	g, out, server := NewWithT(t), filepath.Join(t.TempDir(), "it's $(out)"), serve(t, reference.New(), nil)
	got := run(t, "endpoint", server.URL+"/a'b[1]", "out", out, "case", "G15/protocol/utf-16",
		"case", "G15/protocol/get", "case", "E105/async/acknowledged",
		"yaml", "headers: {Authorization: Bearer abcdefgh, X-Note: \"it's `id` $(id)\"}")
	t.Setenv("EGONCHECK_HEADER_AUTHORIZATION", "Bearer abcdefgh")
	originals, exchanges := server.seen(), got.Baselines
	for _, c := range got.Cases {
		exchanges = append(exchanges, c.Exchanges...)
	}
	g.Expect(exchanges).To(HaveLen(len(originals)))
	wire := func(r request) string { return fmt.Sprint(r.Method, r.Host, r.RequestURI, r.Header, r.body) }
	var sent, replayed []string
	for i, exchange := range exchanges {
		output, err := exec.Command("sh", filepath.Join(out, exchange.Path+"-replay.sh"), "--noproxy", "*").CombinedOutput()
		g.Expect(err).NotTo(HaveOccurred(), string(output))
		sent, replayed = append(sent, wire(originals[i])), append(replayed, wire(server.seen()[len(originals)+i]))
	}
	g.Expect(replayed).To(ConsistOf(sent))
}

// unpackedText returns a file with whatever it hides in gzip, UTF-16 or base64.
func unpackedText(content string) string {
	if plain, err := soap.Gunzip([]byte(content), soap.DefaultLimit); err == nil {
		content = string(plain)
	}
	text, _ := charset.Unmark([]byte(content))
	content = string(text)
	for _, packed := range regexp.MustCompile(`H4sI[\w+/=]+`).FindAllString(content, -1) {
		data, _ := base64.StdEncoding.DecodeString(packed)
		content += unpackedText(string(data))
	}
	return content
}

func TestSecretsAndMaskedValuesAppearNowhere(t *testing.T) {
	const user, token = "Jana Nováková & spol.", "tok-1234567890"
	t.Setenv("GATEWAY_TOKEN", token)
	// An endpoint that quotes what it was sent.
	quoting := reference.Hook{Stage: reference.Rendered, Apply: func(c *reference.Call) {
		c.Response.Find("VysledekPopis").SetText(c.Payload.Find("Uzivatel").Value() + " " + c.Wire.Header.Get("X-Gateway"))
	}}
	for _, dialect := range []string{"bom-gzip", "compressed-results", "mtom", "utf-16"} {
		g, out := NewWithT(t), t.TempDir()
		endpoint := bent(t, []string{"e208-other-agenda"}, []string{dialect}, quoting)
		url := strings.Replace(serve(t, endpoint, func(_ int, w http.ResponseWriter, _ request) bool {
			w.Header().Set("Set-Cookie", "session=cookie-value")
			return false
		}).URL, "://", "://admin:hunter22@", 1)
		got := run(t, "endpoint", url, "out", out, "mask", "Uzivatel,NazevAgendy", "case", "E208/example",
			"case", "E208/async", "case", "G15/protocol", "case", "G15/status", "case", "G15/edge/*Uzivatel*",
			"yaml", "{identity: {uzivatel: "+user+"}, headers: {X-Gateway: '${GATEWAY_TOKEN}'}}")
		g.Expect(got.Counts).To(And(HaveField("Failed", BeNumerically(">", 0)), HaveField("Passed", BeNumerically(">", 20))))
		files := testkit.FilesIn(t, out)
		files["console"] = got.Console
		for name, content := range files {
			g.Expect(unpackedText(content)).
				NotTo(MatchRegexp("Nováková|Správa referenčních|"+token+"|hunter22|YWRtaW46|cookie-value"), dialect+": "+name)
		}
		g.Expect(verified(t, out)).To(BeEmpty(), dialect)
	}
}

const hostile = "<script>document.title='owned'</script><img src=x onerror=alert(1)>]]>\x1b[2J\u202e\n::error::$(id)"

func TestTextFromAnEndpointStaysText(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	endpoint := reference.New(reference.Hook{Stage: reference.Rendered, Apply: func(c *reference.Call) {
		c.Response.Find("AgendaZadostId").SetText(strings.ReplaceAll(hostile, "\x1b", "\u009b"))
		c.Response.Append(xmltree.Leaf("urn:x", "Cizi", "../../etc"))
	}})
	server := serve(t, endpoint, func(n int, w http.ResponseWriter, r request) bool {
		return r.URL.Path == "/G15" && always(200, "\x01\xff"+hostile)(n, w, r)
	})
	got := run(t, "endpoint", server.URL, "out", out, "case", "*/example", "case", "E105/async/deleted", "case", "E105/protocol/get")
	g.Expect(got.Console).To(And(ContainSubstring("owned"), Not(MatchRegexp("[\x00\x1b\u009b\u202e]|\n::error"))))
	g.Expect(testkit.Read(t, out, "report.html")).To(And(ContainSubstring("&lt;script&gt;document.title"), Not(ContainSubstring("<img"))))

	const read = `import sys, junitparser
cases = [case for suite in junitparser.JUnitXml.fromfile(sys.argv[1]) for case in suite]
kinds = [type(result).__name__ for case in cases for result in case.result]
print(len(cases), len({case.name for case in cases}), kinds.count("Failure"), kinds.count("Skipped"))`
	output, err := exec.Command(testkit.Python(t, "junitparser"), "-c", read, filepath.Join(out, "junit.xml")).CombinedOutput()
	g.Expect(string(output), err).To(Equal("7 7 4 1\n"))
}
