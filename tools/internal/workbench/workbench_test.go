package workbench

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/schemas"
)

func TestOnlyItsOwnLinkGetsIn(t *testing.T) {
	ui := start(t, "")
	link, _ := url.Parse(ui.link)
	base, token := "http://"+link.Host, strings.Trim(link.Path, "/")
	for _, try := range []struct {
		method, path, host, origin string
		status                     int
	}{
		{"GET", "/" + token, "", "", 200},
		{"GET", "/" + token + "/call", "localhost:" + link.Port(), "", 200},
		{"POST", "/" + token + "/call", "", base, 200},
		{"GET", "/", "", "", 403},
		{"GET", "/style.css", "", "", 403},
		{"GET", "/" + token[1:] + "/call", "", "", 403},
		{"GET", "/" + token + "x/call", "", "", 403},
		{"GET", "/" + token + "/call", "rebound.example:" + link.Port(), "", 403},
		{"POST", "/" + token + "/call", "", "http://127.0.0.1:1", 403},
		{"POST", "/" + token + "/call", "", "null", 403},
		{"GET", "/" + token + "/saved/none/", "", "", 404},
		{"GET", "/" + token + "/report/0", "", "", 404},
		{"GET", "/" + token + "/saved/..%2F/egoncheck.yaml", "", "", 404},
		{"GET", "/" + token + "/assets/layout.html", "", "", 404},
	} {
		request, _ := http.NewRequest(try.method, base+try.path, nil)
		if request.Host = try.host; try.origin != "" {
			request.Header.Set("Origin", try.origin)
		}
		response, body := ui.fetch(request) //nolint:bodyclose // fetch has closed it.
		ui.Expect(response.StatusCode).To(Equal(try.status), "%v", try)
		ui.Expect(response.Header.Get("Content-Security-Policy")).To(And(HavePrefix("default-src 'none'"), Not(ContainSubstring("unsafe"))))
		ui.Expect(body).NotTo(ContainSubstring(token))
	}
}

func TestItListensOnLoopbackOnly(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0", "192.0.2.1:80", "127.0.0.1"} {
		NewWithT(t).Expect(new(Workbench).Listen(address)).Error().To(MatchError(ContainSubstring("loopback only")), address)
	}
}

func TestItAsksBeforeInvalidRequestsLeaveTheMachine(t *testing.T) {
	var calls atomic.Int64
	server := endpoint(t, nil, reference.Hook{Stage: reference.Answered, Apply: func(*reference.Call) { calls.Add(1) }})
	server.Start()
	// As a proxy, the server on loopback answers for the foreign name.
	ui := start(t, "rate: 0", "HTTP_PROXY="+server.URL, "NO_PROXY=", "no_proxy=")
	form := []string{"endpoint", "http://egon.test", "scope", "", "scope", "G15", "profile", "quick"}
	const question = "will send invalid requests to egon.test"

	ui.Expect(ui.post("endpoint?do=run", form...)).To(ContainSubstring(question))
	ui.Expect(ui.post("endpoint?do=run&agreed=other.test", form...)).To(ContainSubstring(question))
	ui.Expect(ui.post("endpoint?do=run", "endpoint", server.URL, "services.G15.url", "http://egon.test/G15")).To(ContainSubstring(question))
	ui.Expect(ui.post("endpoint?do=cancel", "services.G15.url", "")).NotTo(ContainSubstring(question))
	invalid := testkit.Sample(t, "E303-request", ">4<", ">four<")
	ui.Expect(ui.post("call?do=call", "request", invalid)).To(ContainSubstring("all the same?"))
	ui.Expect(calls.Load()).To(BeZero())

	ui.post("endpoint?do=run-valid", form...)
	ui.Expect(ui.ended("endpoint")).To(MatchRegexp(`--profile valid.*exit code 0`))
	ui.post("endpoint?do=run&agreed=egon.test", form...)
	ui.Expect(ui.ended("endpoint")).To(MatchRegexp(`--profile quick.*exit code 0`))
	ui.Expect(os.ReadDir(filepath.Join(ui.home, reportsFolder))).To(HaveLen(2))
}

func TestASavedFormRunsOnTheCommandLine(t *testing.T) {
	server := endpoint(t, nil)
	server.Start()
	const own = "# my notes\nmask: [Uzivatel]\nout: mine\n"
	ui := start(t, own, "EGONCHECK_SCOPE=E105")
	ui.Expect(ui.get("endpoint")).To(ContainSubstring(`value="E105" checked`))
	address := strings.Replace(server.URL, "//", "//jan:tajne@", 1)
	page := ui.post("endpoint?do=save", "endpoint", address, "scope", "", "scope", "G15", "profile", "smoke", "identity.ovm", "00007064")
	ui.Expect(page).To(ContainSubstring("saved without its user name"))
	ui.Expect(page).To(And(ContainSubstring("kept as egoncheck-earlier.yaml"), ContainSubstring("run --scope G15 --profile smoke"), Not(ContainSubstring("tajne"))))
	ui.Expect(ui.post("endpoint?do=save", "endpoint", config.WithoutPassword(address))).NotTo(ContainSubstring("earlier.yaml"))
	ui.Expect(ui.post("endpoint?do=save", "services.G15.url", address)).To(ContainSubstring("cannot hold a password"))

	ui.post("endpoint?do=run", "services.G15.url", "")
	ui.Expect(ui.ended("endpoint")).To(And(ContainSubstring("for the scope G15"), ContainSubstring("exit code 0")), "the form outranks the variable")
	ui.Expect(filepath.Join(ui.home, "mine")).NotTo(BeADirectory())
	ui.Expect(testkit.Read(t, ui.home, "egoncheck-earlier.yaml")).To(Equal(own))

	run := exec.Command(ui.process.Path, "run")
	run.Dir = ui.home
	ui.Expect(run.CombinedOutput()).To(ContainSubstring("for the scope G15"))
	ui.Expect(testkit.Read(t, ui.home, "mine", "report.json")).To(And(ContainSubstring("00007064"), ContainSubstring("Uzivatel")))
	ui.Expect(testkit.FilesIn(t, ui.home)).To(HaveEach(Not(ContainSubstring("tajne"))))
}

func TestUploads(t *testing.T) {
	ui, valid := start(t, "max_size: 1"), testkit.Sample(t, "G15-request")
	ui.post("check?do=check-files", "files=../../a.xml", valid, "files=a.xml", valid, "files=egoncheck.yaml", valid, "files=--strict", valid)
	ui.Expect(ui.ended("check")).To(And(ContainSubstring("validate a.xml a-2.xml _egoncheck.yaml _--strict"), ContainSubstring("4 passed")))
	ui.Expect(os.ReadDir(ui.temp)).To(BeEmpty(), "no copy of the user's files stays")

	ui.post("check?do=check-files", "files=long.log", strings.Repeat("DEBUG "+valid, 2000))
	ui.Expect(ui.ended("check")).To(ContainSubstring("2000 passed"), "the limit is that of a message, and not of a log")
	ui.post("check?do=check-pasted", "pasted", `<?xml version="1.0" encoding="utf-16"?>`+valid)
	ui.Expect(ui.ended("check")).To(ContainSubstring("1 passed"))

	var many []string
	for i := range mostFiles + 1 {
		many = append(many, fmt.Sprint("files=", i), valid)
	}
	for refusal, fields := range map[string][]string{
		"pasted is larger than 1 MiB": {"pasted", strings.Repeat("x", 2<<20)}, "a.pfx is larger than 1 MiB": {"cert=a.pfx", strings.Repeat("x", 2<<20)},
		"pack them into a ZIP": many, "paste a message first": {"pasted", " "},
	} {
		ui.Expect(ui.post("check?do=check-pasted", fields...)).To(And(ContainSubstring(refusal), Not(ContainSubstring("<iframe"))))
	}
	cut, _ := http.NewRequest(http.MethodPost, ui.link+"check?do=check-files",
		strings.NewReader("--b\r\nContent-Disposition: form-data; name=files; filename=a.xml\r\n\r\n"+valid))
	cut.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	_, page := ui.fetch(cut) //nolint:bodyclose // fetch has closed it.
	ui.Expect(page).To(ContainSubstring("the form was not received"), "a part of the files gets no verdict")
	ui.Expect(os.ReadDir(ui.temp)).To(BeEmpty())
}

func TestASchemaBundleIsAddedFromThePage(t *testing.T) {
	ui := start(t, "")
	var bundle bytes.Buffer
	archive := zip.NewWriter(&bundle)
	ui.Expect(archive.AddFS(schemas.FS)).To(Succeed())
	wsdl, _ := fs.ReadFile(schemas.FS, "egon/wsdl/IszrRppCtiZmeny.wsdl")
	renamed, _ := archive.Create("egon/wsdl/IszrRppCtiJine.wsdl")
	_, _ = renamed.Write([]byte(strings.NewReplacer("E105", "E777", `operation name="IszrRppCtiZmeny"`, `operation name="IszrRppCtiJine"`).Replace(string(wsdl))))
	ui.Expect(archive.Close()).To(Succeed())

	ui.Expect(ui.post("call?do=add-schemas", "bundle=bad.zip", "no archive")).To(ContainSubstring("cannot read the schemas"))
	ui.Expect(ui.post("call?do=add-schemas", "bundle=dia.zip", bundle.String())).To(ContainSubstring("E777 IszrRppCtiJine"))
	ui.Expect(os.ReadDir(filepath.Join(ui.home, schemasFolder))).To(HaveLen(1))
	ui.post("check?do=check-pasted", "pasted", testkit.Sample(t, "E105-request"))
	ui.Expect(ui.ended("check")).To(ContainSubstring("Schema dia.zip"))
	ui.Expect(ui.show("endpoint")).To(MatchRegexp(`(?s)judged by these schemas.{0,100}dia.zip`))
	ui.Expect(ui.post("endpoint?do=remove-schemas&subject=" + schemasFolder + "/dia.zip")).NotTo(ContainSubstring("dia.zip"))
	ui.Expect(ui.show("call")).NotTo(ContainSubstring("E777"))
}

func TestEndingThePageStillWritesTheReportOfARun(t *testing.T) {
	server := endpoint(t, nil, reference.Hook{Stage: reference.Answered, Apply: func(*reference.Call) { time.Sleep(50 * time.Millisecond) }})
	server.Start()
	ui := start(t, "scope: [E303]\nendpoint: "+server.URL)
	ui.post("endpoint?do=run")
	ui.Eventually(ui.show).WithArguments("endpoint").Should(ContainSubstring("<progress value"))
	ui.Expect(ui.post("endpoint?do=doctor")).To(And(ContainSubstring("still running"), ContainSubstring(`id="stop"`)))
	ui.Expect(ui.end()).To(Succeed())
	reports, _ := filepath.Glob(filepath.Join(ui.home, reportsFolder, "*_run", "report.html"))
	ui.Expect(reports).To(HaveLen(1))
	ui.Expect(testkit.Read(t, reports[0])).To(ContainSubstring("The run was interrupted"))
	ui.Expect(filepath.Glob(filepath.Join(ui.temp, "egoncheck-ui-*"))).To(BeEmpty())
}

func TestTheFolderButtonOpensTheJobsFolder(t *testing.T) {
	opened := make(chan string, 1)
	w := &Workbench{openFolder: func(path string) error { opened <- path; return nil }, jobs: []*job{{state: state{ID: "1", Folder: "run"}}}}
	v := &visit{Workbench: w, screen: "call", form: &form{kept: kept{Jobs: map[string]string{"call": "1"}}}}
	NewWithT(t).Expect(v.act("open-folder")).Error().NotTo(HaveOccurred())
	NewWithT(t).Expect(<-opened).To(Equal("run"))
}

func TestTheLanguageIsTheFirstWishThatCanBeMet(t *testing.T) {
	for want, wishes := range map[string][][]string{
		"cs": {{"cs", "en", "en"}, {"", "cs", "en-US"}, {"", "", "cs-CZ,cs;q=0.9,en;q=0.8"}, {"<x>", "", "cs"}},
		"en": {{"en", "cs", "cs"}, {"", "", ""}, {"", "", "de"}},
	} {
		for _, wish := range wishes {
			NewWithT(t).Expect(languageFor(wish...)).To(Equal(want), "%q", wish)
		}
	}
}

func TestAnIncompleteRunIsContinued(t *testing.T) {
	var isUp atomic.Bool
	server := endpoint(t, nil, reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
		if !isUp.Load() {
			c.Answer = reference.Refusal("NENI K DISPOZICI", "")
		}
	}})
	server.Start()
	ui := start(t, "scope: [G15]\nprofile: smoke\nendpoint: "+server.URL)
	form := []string{"endpoint", server.URL, "scope", "", "scope", "G15", "profile", "smoke"}
	ui.post("endpoint?do=run", form...)
	ui.Expect(ui.ended("endpoint")).To(And(ContainSubstring(`id="resume"`), ContainSubstring("exit code 3")))
	isUp.Store(true)

	restarted := start(t, "")
	restarted.Expect(os.Rename(filepath.Join(ui.home, reportsFolder), filepath.Join(restarted.home, reportsFolder))).To(Succeed())
	button := regexp.MustCompile(`data-press="(endpoint\?do=resume&[^"]*job=([^"]+))"`).FindStringSubmatch(restarted.show("history"))
	restarted.post(html.UnescapeString(button[1]))
	restarted.Expect(restarted.ended("endpoint")).To(And(Not(ContainSubstring(`id="resume"`)), ContainSubstring("exit code 0")))
	restarted.Expect(restarted.get("saved/" + button[2] + "/")).To(ContainSubstring("Sitting 2"))
}

func TestProtocolsOutliveThePageAndAreCompared(t *testing.T) {
	faulty, mended := endpoint(t, []string{"e303-past-accepted"}), endpoint(t, nil)
	faulty.Start()
	mended.Start()
	first := start(t, "scope: [E303]\nselect: {cases: [E303/status]}")
	for _, form := range [][2]string{{faulty.URL, "Brána"}, {mended.URL, "Brána"}, {mended.URL, "Jiný"}} {
		first.post("endpoint?do=run", "endpoint", form[0], "system.name", form[1])
		first.ended("endpoint")
	}
	first.Expect(first.get("report/0")).To(ContainSubstring("What to fix"))
	ui := start(t, "")
	ui.Expect(os.Rename(filepath.Join(first.home, reportsFolder), filepath.Join(ui.home, reportsFolder))).To(Succeed())
	page := ui.get("history")
	ui.Expect(page).To(MatchRegexp(`(?s)Jiný.*Brána.*>partial<.*Test of an endpoint.*Brána.*>nonconformant<`))
	folders := regexp.MustCompile(`href="saved/([^"]+)/"`).FindAllStringSubmatch(page, -1)
	ui.Expect(ui.get("saved/" + folders[2][1] + "/")).To(ContainSubstring("What to fix"))
	ui.Expect(ui.get("saved/" + folders[2][1])).To(ContainSubstring("What to fix"))

	compared := func(rows ...int) string {
		query := url.Values{"compared": {""}}
		for _, row := range rows {
			query.Add("compared", folders[row][1])
		}
		return ui.show("history?" + query.Encode())
	}
	ui.Expect(compared(0)).To(ContainSubstring("tick two tests"))
	ui.Expect(compared(0, 1)).To(And(ContainSubstring("name their systems differently"), ContainSubstring("same outcome in both")))
	ui.Expect(compared(1, 2)).To(And(MatchRegexp(`(?s)Causes that are gone.*KDatu is before today`), Not(ContainSubstring("E303/status"))))
}

func TestEachTabShowsItsOwnResult(t *testing.T) {
	first := start(t, "")
	second := first.newTab()
	second.post("check?do=check-pasted", "pasted", testkit.Sample(t, "G15-request"), "mask", "Uzivatel")
	page := second.ended("check")
	second.Expect(page).To(And(ContainSubstring("1 passed"), ContainSubstring("These are masked: Uzivatel")))
	first.Expect(first.show("check")).To(And(Not(ContainSubstring(`id="ended"`)), ContainSubstring("Nothing is masked")))
	job := regexp.MustCompile(`data-job="([^"]+)"`).FindStringSubmatch(page)[1]
	first.Expect(first.get("check?job="+job)).To(ContainSubstring(`id="ended"`), "a job has an address of its own")

	second.post("check?do=save")
	second.Expect(testkit.Read(t, second.home, pastedFile)).To(ContainSubstring("OverPodporuReklamace"), "the command line names this file")
}

func TestASavedFormKeepsWhatLooksLikeAVariable(t *testing.T) {
	const text = "${HOME} ${project.version}"
	ui := start(t, "")
	ui.post("endpoint?do=save", "system.version", text)
	ui.Expect(start(t, testkit.Read(t, ui.home, "egoncheck.yaml")).get("endpoint")).To(ContainSubstring(`value="` + text + `"`))
}

func TestARequestIsJudgedAsItWasTyped(t *testing.T) {
	ui := start(t, "")
	request := strings.Replace(testkit.Sample(t, "E303-request"), "<soapenv:Body>", "<!-- my note -->\n<soapenv:Body>", 1)
	page := ui.post("call", "request", request, "typed-in", "xml")
	date := regexp.MustCompile(`name="(set\.[^"]*KDatu)"`).FindStringSubmatch(page)[1]
	for typed, problem := range map[string]string{"30. 2. 2031": "30. 2. 2031", "1. 1. 2020": "NEPOVOLENY DATUM", "1. 1. 2999": "is valid"} {
		page = ui.post("call", "typed-in", "fields", date, typed)
		ui.Expect(page).To(And(MatchRegexp(`(?s)id="findings".*`+problem), ContainSubstring("my note")), typed)
	}
}

func TestAWrongAddressMarksItsField(t *testing.T) {
	secured, elsewhere := endpoint(t, nil), httptest.NewServer(http.NotFoundHandler())
	defer elsewhere.Close()
	root := testkit.Issue(t, "root", nil, 1000*time.Hour)
	secured.TLS, secured.Config.ErrorLog = testkit.Issue(t, "server", root, 1000*time.Hour).ServerTLS(root), log.New(io.Discard, "", 0)
	secured.StartTLS()
	ui := start(t, "scope: [G15]\ntls: {ca: "+root.CertFile+"}")
	for address, field := range map[string]string{
		elsewhere.URL: "endpoint", strings.Replace(secured.URL, "https", "http", 1): "endpoint", secured.URL: "cert",
	} {
		for _, action := range []string{"endpoint?do=run", "call?do=call"} {
			screen, _, _ := strings.Cut(action, "?")
			ui.post(action, "endpoint", address)
			marked := regexp.MustCompile(`id="mend-(\w+)"[^>]*>([^<]+)`).FindStringSubmatch(ui.ended(screen))
			if marked == nil || marked[1] != field || strings.Contains(marked[2], " --") {
				t.Errorf("%s at %s marks %q, and not %s", action, address, marked, field)
			}
		}
	}
}
