package workbench

import (
	"bufio"
	"bytes"
	"html"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

func TestMain(m *testing.M) {
	SetDefaultEventuallyTimeout(2 * time.Minute)
	SetDefaultEventuallyPollingInterval(30 * time.Millisecond)
	testkit.Main(m)
}

const hostile = `</pre></textarea><script>top.owned = true</script><img src="x" onerror="top.owned = true">`

// started is egoncheck ui, with a working folder and a temporary folder of its own.
type started struct {
	*WithT
	process          *exec.Cmd
	link, home, temp string
	printed          *bytes.Buffer
	// form is what the tab remembers, as the page's script does.
	form url.Values
}

// newTab returns another tab of the same page.
func (ui *started) newTab() *started {
	other := *ui
	other.form = url.Values{}
	return &other
}

func start(t *testing.T, settings string, variables ...string) *started {
	ui := &started{WithT: NewWithT(t), process: exec.Command(testkit.Build(t), "ui", "--no-browser"), home: t.TempDir(), temp: t.TempDir()}
	ui.printed, ui.form = new(bytes.Buffer), url.Values{}
	if settings != "" {
		testkit.Write(t, ui.home, "egoncheck.yaml", settings)
	}
	ui.process.Dir, ui.process.Stderr = ui.home, ui.printed
	ui.process.Env = append(append(os.Environ(), "TMPDIR="+ui.temp), variables...)
	output, err := ui.process.StdoutPipe()
	ui.Expect(err).NotTo(HaveOccurred())
	ui.Expect(ui.process.Start()).To(Succeed())
	t.Cleanup(func() { _ = ui.end() })
	line, _ := bufio.NewReader(output).ReadString('\n')
	ui.link = regexp.MustCompile(`http://\S+`).FindString(line)
	ui.Expect(ui.link).To(MatchRegexp(`^http://127\.0\.0\.1:\d+/[A-Z2-7]{26}/$`))
	return ui
}

func (ui *started) end() error {
	_ = ui.process.Process.Signal(os.Interrupt)
	return ui.process.Wait()
}

func (ui *started) fetch(request *http.Request) (*http.Response, string) {
	response, err := http.DefaultClient.Do(request)
	ui.Expect(err).NotTo(HaveOccurred())
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	ui.Expect(err).NotTo(HaveOccurred())
	return response, string(body)
}

// show loads a screen in the tab.
func (ui *started) show(screen string) string { return ui.post(screen) }

func (ui *started) get(path string) string {
	request, _ := http.NewRequest(http.MethodGet, ui.link+path, nil)
	_, body := ui.fetch(request) //nolint:bodyclose // fetch has closed it.
	return body
}

var keptField = regexp.MustCompile(`name="kept" value="([^"]*)"`)

// post sends the tab's form with these fields changed, as names and values. A name such as files=a.log is a file.
func (ui *started) post(path string, fields ...string) string {
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	typed := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		if field, name, isFile := strings.Cut(fields[i], "="); isFile {
			part, _ := parts.CreateFormFile(field, name)
			_, _ = io.WriteString(part, fields[i+1])
		} else {
			typed.Add(field, fields[i+1])
		}
	}
	maps.Copy(ui.form, typed)
	for field, values := range ui.form {
		for _, value := range values {
			_ = parts.WriteField(field, value)
		}
	}
	ui.Expect(parts.Close()).To(Succeed())
	request, _ := http.NewRequest(http.MethodPost, ui.link+path, &body)
	request.Header.Set("Content-Type", parts.FormDataContentType())
	_, page := ui.fetch(request) //nolint:bodyclose // fetch has closed it.
	ui.form.Set("kept", html.UnescapeString(keptField.FindStringSubmatch(page)[1]))
	return page
}

// ended waits for the job of a screen, and returns the page.
func (ui *started) ended(screen string) string {
	ui.Eventually(ui.show).WithArguments(screen).Should(ContainSubstring(`id="ended"`))
	return ui.show(screen)
}

// endpoint returns the reference endpoint with these defects, not yet started.
func endpoint(t *testing.T, defects []string, hooks ...reference.Hook) *httptest.Server {
	bent, err := variants.Hooks(defects, nil)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	server := httptest.NewUnstartedServer(reference.New(append(bent, hooks...)...))
	t.Cleanup(server.Close)
	return server
}
