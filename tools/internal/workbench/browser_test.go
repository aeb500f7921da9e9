package workbench

import (
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	. "github.com/onsi/gomega"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/browser"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

// user works the page in a browser.
type user struct {
	*started
	*browser.Tab
}

// ready waits until the tab has its own form back. The selector must not match the report in its frame, which is searched too.
var ready = chromedp.WaitReady("main:not([inert]) > #form")

func open(t *testing.T, screen, settings string) user {
	u := user{Tab: browser.Open(t), started: start(t, settings)}
	// A screen of 1366×768 leaves about this much to a page.
	u.Do(chromedp.EmulateViewport(1366, 650), chromedp.Navigate(u.link+screen), ready)
	return u
}

// sees waits for an element's text. The selector "report" is the report in its frame.
func (u user) sees(selector string) AsyncAssertion {
	script := fmt.Sprintf(`document.querySelector(%q).innerText`, selector)
	if selector == "report" {
		script = `document.querySelector("iframe").contentDocument.body.innerText`
	}
	return u.EventuallyWithOffset(1, u.Try, 40*time.Second).WithArguments(script)
}

func (u user) clicks(selector string) { u.Do(chromedp.Click(selector)) }

func (u user) chooses(selector, path string) { u.Do(chromedp.SetUploadFiles(selector, []string{path})) }

func (u user) types(selector, text string) {
	u.Value(fmt.Sprintf(`document.querySelector(%q).select(), 0`, selector))
	u.Do(chromedp.SendKeys(selector, text))
}

func (u user) pastes(selector, text string) {
	u.Value(fmt.Sprintf(`{ const e = document.querySelector(%q); e.focus(); e.select(); document.execCommand("insertText", false, %q) }`, selector, text))
}

// tabsTo presses Tab until the focus is on an element.
func (u user) tabsTo(selector string) {
	for presses := 0; u.Value(fmt.Sprintf(`document.activeElement.matches(%q)`, selector)) == false; presses++ {
		u.Expect(presses).To(BeNumerically("<", 40), selector)
		u.Do(chromedp.KeyEvent(kb.Tab))
	}
}

// mends waits for a problem beside a field, which has to get the focus. The page must then speak of no flag and no variable.
func (u user) mends(field, problem string) {
	u.sees("#mend-" + field).Should(ContainSubstring(problem))
	u.Eventually(u.Try).WithArguments(`document.activeElement.id`).Should(Equal(field))
	u.Expect(u.Value(`document.body.innerText`)).NotTo(MatchRegexp(`--[a-z]|EGONCHECK_|x509`))
}

func (u user) findsItSound() {
	u.Expect(u.Value(`[window.owned ?? false, document.images.length, document.documentElement.scrollWidth <= innerWidth]`)).To(Equal([]any{false, 0.0, true}))
	u.Expect(u.Value(`performance.getEntriesByType("resource").map(entry => entry.name)`)).To(HaveEach(HavePrefix(u.link)))
	u.Expect(u.Value(`[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].every(field => field.labels.length)`)).To(BeTrue())
	u.Expect(u.Value(`document.querySelector("form .main").getBoundingClientRect().bottom < innerHeight`)).To(BeTrue())
}

func TestFromACertificateToACzechProtocol(t *testing.T) {
	testkit.Exhaustive(t)
	const password = "tajné heslo"
	root := testkit.Issue(t, "root", nil, 1000*time.Hour)
	ais := testkit.Issue(t, "ais", root, 1000*time.Hour)
	store, _ := pkcs12.Modern.Encode(ais.Key, ais.Certificate, []*x509.Certificate{root.Certificate}, password)
	server := endpoint(t, []string{"e303-past-accepted"})
	server.TLS, server.Config.ErrorLog = testkit.Issue(t, "server", root, 1000*time.Hour).ServerTLS(root), log.New(io.Discard, "", 0)
	server.StartTLS()
	u := open(t, "", "")
	u.clicks("#language")
	u.sees("h1").Should(Equal("Test serveru"))
	u.Do(ready)

	u.clicks("#run")
	u.mends("endpoint", "adresu serveru")
	u.types("#endpoint", "https://127.0.0.1:1")
	u.chooses("#cert", testkit.Write(t, t.TempDir(), "můj úřad.pfx", string(store)))
	u.clicks(`[value="E303"]`)
	u.types("#password", "jiné"+kb.Enter)
	u.mends("password", "heslo certifikát neotevře")
	u.types("#password", password+kb.Enter)
	u.mends("endpoint", "nic neodpovídá")
	u.types("#endpoint", server.URL)
	u.clicks("#run")
	u.mends("ca", "nedůvěřuje")
	u.Expect(filepath.Glob(filepath.Join(u.home, reportsFolder, "*"))).To(BeEmpty(), "the run was not started")
	u.chooses("#ca", root.CertFile)
	u.pastes(`[name="system.name"]`, hostile)
	u.clicks("#doctor")
	u.sees("#console").Should(ContainSubstring("návratový kód 0"))

	u.Do(chromedp.Reload(), ready)
	u.sees("#chosen").Should(ContainSubstring("můj úřad.pfx s heslem"))
	u.clicks("#run")
	u.sees("report").Should(And(MatchRegexp(`Verdikt: nevyhovuje\s+v rozsahu E303`), ContainSubstring(hostile)))
	u.Value(`document.querySelector("iframe").contentWindow.print = () => { window.printed = true }; 0`)
	u.clicks("#print")
	u.Expect(u.Value(`window.printed`)).To(BeTrue())
	u.findsItSound()

	u.Do(chromedp.Click("#command-line summary"), chromedp.Click("#save"))
	u.sees("#answer").Should(MatchRegexp(`egoncheck.yaml, root.pem.*neuvádí můj úřad.pfx`))
	u.sees("#command").Should(ContainSubstring("--cert 'FOLDER/můj úřad.pfx'"))
	u.Expect(testkit.Read(t, u.home, "egoncheck.yaml")).To(And(ContainSubstring("root.pem"), Not(ContainSubstring(".pfx"))))
	folders, _ := filepath.Glob(filepath.Join(u.home, reportsFolder, "*"))
	u.Expect(folders).To(HaveLen(1))
	u.Expect(exec.Command(u.process.Path, "verify", folders[0]).Run()).To(Succeed())
	u.Expect(u.get("endpoint")).NotTo(ContainSubstring(password))
	u.Expect(u.end()).To(Succeed())
	u.Expect(testkit.FilesIn(t, u.home)).To(HaveEach(Not(Or(ContainSubstring(password), Equal(string(store))))))
	u.Expect(filepath.Glob(filepath.Join(u.temp, "egoncheck-ui-*"))).To(BeEmpty())
	u.Expect(u.printed.String()).To(BeEmpty())
	u.clicks("#doctor")
	u.sees("#gone").Should(ContainSubstring("neodpovídá"))
	u.Eventually(u.Try).WithArguments(`document.querySelector("#gone").hidden`).Should(BeFalse())
}

func TestARunByKeyboardOutlivesItsTabAndStops(t *testing.T) {
	testkit.Exhaustive(t)
	server := endpoint(t, nil, reference.Hook{Stage: reference.Answered, Apply: func(*reference.Call) { time.Sleep(200 * time.Millisecond) }})
	server.Start()
	u := open(t, "endpoint", "")
	u.tabsTo("#try")
	u.Do(chromedp.KeyEvent(kb.Enter))
	u.sees("report").Should(And(ContainSubstring("Verdict: conformant"), ContainSubstring("REFERENCE")))

	u.Do(chromedp.Reload(), ready)
	u.tabsTo("#endpoint")
	u.Do(chromedp.KeyEvent(server.URL))
	u.tabsTo(`[value="E303"]`)
	u.Do(chromedp.KeyEvent(" "))
	u.tabsTo("#run")
	u.Do(chromedp.KeyEvent(kb.Enter))
	u.sees("#progress").Should(MatchRegexp(`\d+ / \d+ E303/`))
	u.Do(chromedp.Navigate("about:blank"), chromedp.Navigate(u.link), ready)
	u.tabsTo("#stop")
	before := u.Value(`document.querySelector("#progress").innerText`)
	u.sees("#progress").ShouldNot(Equal(before))
	u.Do(chromedp.KeyEvent(kb.Enter))
	u.sees("report").Should(ContainSubstring("The run was interrupted"))
	u.Expect(u.Value(`document.activeElement.id`)).To(Equal("result"))
}

func TestCheckingPastedAndDroppedMessages(t *testing.T) {
	testkit.Exhaustive(t)
	u := open(t, "check", "")
	u.pastes("#pasted", testkit.Sample(t, "E303-request", ">4<", "><![CDATA["+hostile+"]]><"))
	u.Do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	u.sees("report").Should(And(ContainSubstring("nonconformant"), ContainSubstring("message.xml:24")))
	u.Expect(u.Value(`document.querySelector("iframe").contentDocument.querySelector("mark").innerText`)).To(ContainSubstring(hostile))
	u.Do(chromedp.Reload(), ready)
	u.Expect(u.Value(`document.querySelector("#pasted").value`)).To(ContainSubstring(hostile))

	u.sees("report").Should(ContainSubstring("nonconformant"))
	u.Value(fmt.Sprintf(`{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%q], "<i>app.log"));
		document.querySelector("iframe").contentDocument.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	}`, "INFO "+testkit.Sample(t, "G15-request")+"INFO "+testkit.Sample(t, "E105-request")))
	u.sees("report").Should(And(ContainSubstring("_i_app.log"), ContainSubstring("2 passed")))
	u.Do(chromedp.SetUploadFiles("#files", []string{testkit.Write(t, t.TempDir(), "photo.png", "\x89PNG")}))
	u.sees("report").Should(And(ContainSubstring("photo.png"), Not(ContainSubstring("Verdict: conformant"))))
	u.findsItSound()
}

func TestCallingAService(t *testing.T) {
	testkit.Exhaustive(t)
	var calls atomic.Int64
	server := endpoint(t, nil, reference.Hook{Code: "G15", Stage: reference.Rendered, Apply: func(c *reference.Call) {
		calls.Add(1)
		c.Response.Find("VysledekKod").SetText(hostile)
	}})
	server.Start()
	u := open(t, "call", "endpoint: "+server.URL)
	request := func() any { return u.Value(`document.querySelector("#request").value`) }
	u.Do(chromedp.SetValue("#service", "G15"))
	u.Eventually(request).Should(ContainSubstring("OverPodporuReklamace"))
	u.clicks("#send")
	u.sees("#remarks").Should(And(ContainSubstring("G15: HTTP 200"), ContainSubstring("<script>")))
	u.Expect(u.Value(`document.querySelector("#answer-status").className`)).To(Equal("notice failed"))
	u.clicks("#answer-xml summary")
	u.sees("#output").Should(ContainSubstring("&lt;script&gt;"))

	u.clicks("#as-xml")
	edited := strings.Replace(request().(string), "X999", "", 1)
	u.pastes("#request", edited)
	u.sees("#findings").Should(MatchRegexp(`MUST line \d+ .*Agenda`))
	u.clicks("#findings button")
	u.Eventually(u.Try).WithArguments(`getSelection().toString()`).Should(MatchRegexp(`^ *<Agenda [^>]*></Agenda>$`))
	u.Do(chromedp.SetValue("#service", "E303"))
	u.Eventually(request).Should(ContainSubstring("VypisSeznamAisAgenda"), "the request follows the list")
	u.types("#search", "reklam"+kb.Enter)
	u.Eventually(request).Should(Equal(edited), "and nothing typed is lost")
	u.clicks("#send")
	u.sees("#question").Should(ContainSubstring(server.URL))
	u.Expect(calls.Load()).To(BeEquivalentTo(1))
	u.clicks("#agree")
	u.Eventually(u.Try).WithArguments(`document.querySelector("#line").textContent`).Should(ContainSubstring("--send-invalid"))
	u.Expect(calls.Load()).To(BeEquivalentTo(2))

	u.pastes("#request", testkit.Sample(t, "E303-request"))
	u.Eventually(u.Try).WithArguments(`document.querySelector("#service").value`).Should(Equal("E303"), "the list follows the request")
	u.clicks("#as-fields")
	u.types(`[name$="/Pocet"]`, "3")
	u.Eventually(request).Should(ContainSubstring("Pocet>3<"))
	u.sees("#findings").Should(ContainSubstring("The request is valid."))
	u.Do(chromedp.Click("#async"), chromedp.Click("#saves-call"), chromedp.Click("#try"))
	u.sees("#remarks").Should(MatchRegexp(`(?s)queued as.*3 records.*REFERENCE`))
	u.sees("#records").Should(MatchRegexp(`(?s)^Status: .*KodAis.*(A115.*){3}`))
	u.sees("#open").Should(Equal("Open the protocol"))

	server.Config.Handler = http.HandlerFunc(func(out http.ResponseWriter, _ *http.Request) {
		http.Error(out, hostile, http.StatusBadGateway)
	})
	u.clicks("#send")
	u.sees("#output").Should(ContainSubstring(hostile))
	server.Close()
	u.clicks("#send")
	u.mends("endpoint", "connection refused")
	u.findsItSound()
}

func TestTestingAClient(t *testing.T) {
	testkit.Exhaustive(t)
	client, cursor := testkit.BuildProgram(t, "examples/client"), filepath.Join(t.TempDir(), "cursor.json")
	u := open(t, "client", "")
	u.clicks(`[value="E105"]`)
	u.types("#listen", strings.Split(u.link, "/")[2]+kb.Enter)
	u.mends("listen", "try another port")
	u.Value(`document.querySelector("#stored-keeps").value = "some"`)
	u.types("#listen", "127.0.0.1:0"+kb.Enter)
	u.sees("#address").Should(HavePrefix("http://127.0.0.1:"))
	u.sees(".checklist").Should(And(ContainSubstring("E105/client/cut-list"), Not(ContainSubstring("passed"))))
	variable := fmt.Sprint("EGONCHECK_ENDPOINT=", u.Value(`document.querySelector("#address").innerText`))
	work := func() string {
		run := exec.Command(client, "-state", cursor)
		run.Env = append(os.Environ(), variable)
		// The client fails whenever it is played a failure.
		_ = run.Run()
		return u.get(strings.TrimPrefix(u.Value(`location.href`).(string), u.link))
	}
	u.Eventually(work).Should(ContainSubstring(`class="tag passed"`))
	u.sees(".checklist").Should(And(ContainSubstring("passed"), ContainSubstring("waiting")))
	u.findsItSound()
	u.Eventually(work).ShouldNot(ContainSubstring(`class="tag waiting"`))
	u.sees("#store-due").Should(ContainSubstring("Now show what the client has stored"))
	u.chooses("#export", testkit.Write(t, t.TempDir(), "wrong.csv", "a;b\n1;2\n"))
	u.sees("#store-due").Should(ContainSubstring("has no column IdZpravy"))
	held, _ := exec.Command(client, "-state", cursor, "-export").Output()
	u.chooses("#export", testkit.Write(t, t.TempDir(), "held.csv", string(held)))
	u.sees("report").Should(And(MatchRegexp(`Verdict: conformant\s+for the scope E105`), Not(ContainSubstring("store was not seen"))))
	u.sees("report").Should(ContainSubstring("A selection of the changes"))
}
