package endtoend

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// recorderProcess is a proxy or a serve that a test can harm.
type recorderProcess struct {
	*exec.Cmd
	base    string
	console io.ReadCloser
}

// startRecorder lets no file grow past 24 KiB, so that a large message meets a failing disk.
func startRecorder(t *testing.T, isLimited bool, arguments ...string) recorderProcess {
	script := `exec "$@" --listen 127.0.0.1:0`
	if isLimited {
		script = "ulimit -f 48; " + script
	}
	p := recorderProcess{Cmd: exec.CommandContext(t.Context(), "sh", append([]string{"-c", script, "sh"}, arguments...)...)}
	p.console, _ = p.StdoutPipe()
	NewWithT(t).Expect(p.Start()).To(Succeed())
	greeting, _ := bufio.NewReader(p.console).ReadString('\n')
	p.base = regexp.MustCompile(`http://[\d.:]+`).FindString(greeting)
	go func() { _, _ = io.Copy(io.Discard, p.console) }()
	return p
}

// lostIn adds up what the reports and the unfinished recordings in a folder count as lost.
func lostIn(files map[string]string) (lost int) {
	for name, content := range files {
		var report reports.Report
		var calls, saved int
		if path.Base(name) == runfolder.LedgerFile {
			_, _ = fmt.Sscanf(content, "%d calls, %d saved", &calls, &saved)
		} else if path.Base(name) == runfolder.ReportJSON && !strings.Contains(name, runfolder.Staging) {
			_ = json.Unmarshal([]byte(content), &report)
		}
		lost += report.Lost + calls - saved
	}
	return lost
}

func TestEveryAnsweredCallIsSavedOrCountedWhateverGoesWrong(t *testing.T) {
	testkit.Exhaustive(t)
	if runtime.GOOS == "windows" {
		t.Skip("the faults are those of POSIX")
	}
	g, binary, out, random := NewWithT(t), testkit.Build(t), t.TempDir(), rand.New(rand.NewPCG(18, 18))
	endpoint := httptest.NewServer(reference.New())
	defer endpoint.Close()
	var lock sync.Mutex
	answered, tooLarge := map[string]bool{}, 0
	call := func(base string, isLarge, failsToSave, hangsUp bool) {
		id := uuid.NewString()
		body := testkit.Sample(t, "E105-request", "059c5858-ee80-47e8-9c49-87f8de008750", id)
		if isLarge {
			body += strings.Repeat(" ", 64<<10)
		}
		client := &http.Client{}
		if hangsUp {
			client.Timeout = 300 * time.Microsecond
		}
		// The missing SOAPAction is a finding, so each call writes to the console.
		response, err := client.Post(base+"/E105", soap.ContentType, strings.NewReader(body))
		if err == nil {
			_, err = io.ReadAll(response.Body)
			response.Body.Close()
		}
		lock.Lock()
		defer lock.Unlock()
		if err == nil && failsToSave {
			tooLarge++
		} else if err == nil {
			answered[id] = true
		}
	}
	endings := []syscall.Signal{syscall.SIGKILL, syscall.SIGHUP, syscall.SIGKILL, syscall.SIGINT}
	for round := range 16 {
		command := [][]string{{"proxy", "--endpoint", endpoint.URL}, {"serve"}}[round/4%2]
		isLimited, ending := random.IntN(2) == 0, endings[round%len(endings)]
		p := startRecorder(t, isLimited, append(append([]string{binary}, command...), "--out", out)...)
		if random.IntN(2) == 0 {
			p.console.Close()
		}
		before := len(answered)
		call(p.base, false, false, false)
		call(p.base, false, false, false)
		g.Expect(answered).To(HaveLen(before+2), "a closed pipe does not stop it")
		var clients sync.WaitGroup
		for range 20 {
			isLarge, hangsUp := random.IntN(5) == 0, random.IntN(5) == 0
			clients.Go(func() { call(p.base, isLarge, isLarge && isLimited, hangsUp) })
		}
		time.Sleep(time.Duration(random.IntN(30)) * time.Millisecond)
		g.Expect(p.Process.Signal(ending)).To(Succeed())
		clients.Wait()
		if _ = p.Wait(); ending != syscall.SIGKILL && !isLimited {
			g.Expect(filepath.Join(out, runfolder.ReportHTML)).To(BeAnExistingFile(), "after %v", ending)
		}
	}
	files := testkit.FilesIn(t, out)
	for name, content := range files {
		if base, isRequest := strings.CutSuffix(name, "-request.xml"); isRequest && json.Valid([]byte(files[base+runfolder.RecordSuffix])) {
			delete(answered, regexp.MustCompile(`AgendaZadostId>([^<]+)`).FindStringSubmatch(content + "AgendaZadostId>none")[1])
		}
	}
	g.Expect(answered).To(BeEmpty(), "these got their answers, and are in no folder")
	g.Expect(tooLarge).To(BeNumerically(">", 0))
	g.Expect(lostIn(files)).To(BeNumerically(">=", tooLarge))
	g.Expect(shell(t, out, binary+" validate .")).To(MatchRegexp(`\d+ of \d+ calls (is|are) not in this recording`))
}
