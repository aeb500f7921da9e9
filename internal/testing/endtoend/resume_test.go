package endtoend

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func TestKilledSittingsLoseNothing(t *testing.T) {
	g, binary, folder := NewWithT(t), testkit.Build(t), t.TempDir()
	var running atomic.Pointer[os.Process]
	var calls atomic.Int64
	correct, signals := reference.New(), map[int64]os.Signal{60: os.Kill, 130: os.Interrupt, 190: os.Kill}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if signal := signals[calls.Add(1)]; signal != nil {
			_ = running.Load().Signal(signal)
		}
		correct.ServeHTTP(w, r)
	}))
	defer server.Close()
	sit := func(folderFlag string) int {
		command := exec.Command(binary, "run", "--endpoint", server.URL, "--scope", "G15", "--rate", "300", folderFlag, "out")
		command.Dir = folder
		g.Expect(command.Start()).To(Succeed())
		running.Store(command.Process)
		_ = command.Wait()
		return command.ProcessState.ExitCode()
	}
	const killed = -1
	g.Expect([]int{sit("--out"), sit("--resume"), sit("--resume")}).To(Equal([]int{killed, 3, killed}))
	g.Expect(shell(t, folder, binary+" verify out")).To(HaveSuffix("exit 0\n"), "the second sitting's report outlives the third's crash")
	g.Expect(shell(t, folder, "EGONCHECK_OUT=out "+binary+" run --endpoint "+server.URL+" --resume out")).
		To(And(ContainSubstring("scope was G15"), HaveSuffix("exit 2\n")))

	g.Expect(sit("--resume")).To(BeZero())
	g.Expect(shell(t, folder, binary+" verify out")).To(HaveSuffix("exit 0\n"))
	g.Expect(shell(t, folder, binary+" validate out")).To(And(Not(ContainSubstring("Not read")), HaveSuffix("exit 0\n")))
	report, err := reports.Read(filepath.Join(folder, "out", "report.json"))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(report).To(And(HaveField("Verdict", reports.Conformant), HaveField("Sittings", HaveLen(4))))
	decided := 0
	for _, sitting := range report.Sittings {
		g.Expect(sitting.Cases).To(BeNumerically(">", 0))
		decided += sitting.Cases
	}
	g.Expect(decided).To(Equal(len(report.Cases)))
}
