package docs_test

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

// shownAddress is the one that the pages print. The test puts a free port in its place.
const shownAddress = "127.0.0.1:8080"

// reader follows one page, in a folder of its own.
type reader struct {
	*testing.T
	folder, address string
	server          *exec.Cmd
}

// A console block holds commands with their output. A yaml block that starts with a file's name is written to that file.
func TestTheCommandsOnEachPagePrintWhatItShows(t *testing.T) {
	testkit.Exhaustive(t)
	programs := t.TempDir()
	NewWithT(t).Expect(os.Symlink(testkit.Build(t), filepath.Join(programs, "egoncheck"))).To(Succeed())
	NewWithT(t).Expect(os.Symlink(testkit.BuildProgram(t, "examples/client"), filepath.Join(programs, "my-ais"))).To(Succeed())
	t.Setenv("PATH", programs+":"+os.Getenv("PATH"))
	blocks := regexp.MustCompile("(?s)```(?:console\n|yaml\n# (\\S+\\.yaml)\n)(.*?)```")
	for _, page := range pages() {
		text := testkit.Read(t, page)
		if !strings.Contains(text, "```console") {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			r := newReader(t, text)
			for _, block := range blocks.FindAllStringSubmatch(strings.ReplaceAll(text, shownAddress, r.address), -1) {
				if block[1] != "" {
					testkit.Write(t, r.folder, block[1], block[2])
					continue
				}
				for _, step := range strings.Split("\n"+block[2], "\n$ ")[1:] {
					command, shown, _ := strings.Cut(step, "\n")
					r.follow(command, shown)
				}
			}
		})
	}
}

func newReader(t *testing.T, page string) *reader {
	g := NewWithT(t)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(free.Close()).To(Succeed())
	r := &reader{T: t, folder: t.TempDir(), address: free.Addr().String()}
	t.Cleanup(r.stopServer)
	g.Expect(os.CopyFS(filepath.Join(r.folder, "examples"), os.DirFS("../examples"))).To(Succeed())
	if strings.Contains(page, "--schemas bundle.zip") {
		g.Expect(os.Symlink(testkit.Official(t, "bundle"), filepath.Join(r.folder, "bundle.zip"))).To(Succeed())
	}
	return r
}

func (r *reader) follow(command, shown string) {
	if command == "^C" {
		r.stopServer()
		return
	}
	if strings.HasPrefix(command, "egoncheck serve") {
		r.serve(command, shown)
		return
	}
	process := exec.CommandContext(r.Context(), "sh", "-c", strings.Replace(command, "test-client", "test-client --listen 127.0.0.1:0", 1))
	process.Dir = r.folder
	printed, err := process.CombinedOutput()
	code, shownCode := 0, 0
	if exit := new(exec.ExitError); errors.As(err, &exit) {
		code = exit.ExitCode()
	}
	shown, last, _ := strings.Cut(shown, "[exit code ")
	_, _ = fmt.Sscanf(last, "%d]", &shownCode)
	NewWithT(r).Expect(code).To(Equal(shownCode), "%s\n%s", command, printed)
	NewWithT(r).Expect(strings.TrimSpace(string(printed))).To(MatchRegexp(patternOf(shown)), command)
}

// serve replaces the server that is running, as the pages tell their reader to do.
func (r *reader) serve(command, shown string) {
	r.stopServer()
	r.server = exec.Command("sh", "-c", "exec "+command+" --listen "+r.address+" >served.txt 2>&1")
	r.server.Dir = r.folder
	_ = os.Remove(filepath.Join(r.folder, "served.txt"))
	NewWithT(r).Expect(r.server.Start()).To(Succeed())
	printed := func() ([]byte, error) {
		data, err := os.ReadFile(filepath.Join(r.folder, "served.txt"))
		return bytes.TrimSpace(data), err
	}
	NewWithT(r).Eventually(printed, "60s").Should(And(ContainSubstring(r.address), MatchRegexp(patternOf(shown+"…"))), command)
}

func (r *reader) stopServer() {
	if r.server != nil {
		_ = r.server.Process.Signal(os.Interrupt)
		_ = r.server.Wait()
	}
}

// patternOf lets an ellipsis stand for any text.
func patternOf(shown string) string {
	pattern := regexp.MustCompile(`\n?…\n?`).ReplaceAllString(regexp.QuoteMeta(strings.TrimSpace(shown)), ".*")
	return "(?s)^" + pattern + "$"
}
