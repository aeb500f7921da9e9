package bench

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

func BenchmarkExportOfAMillionRows(b *testing.B) {
	folder, client := b.TempDir(), testkit.BuildProgram(b, "examples/client")
	old, state := filepath.Join(folder, "old.csv"), filepath.Join(folder, "state.json")
	file, err := os.Create(old)
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	rows := bufio.NewWriter(file)
	for id := range 1_000_000 {
		fmt.Fprintf(rows, "%d,2020-01-02T03:04:05.678+01:00,A115,,00007064,\"Č.j. MV-%[1]d/2020, o změně působnosti\"\n", 5_000_000+id)
	}
	NewWithT(b).Expect(rows.Flush()).To(Succeed())
	NewWithT(b).Expect(file.Close()).To(Succeed())
	out := filepath.Join(folder, "out")
	goal(b, "MiB", peakMiB(b, []string{
		testkit.Build(b), "test-client", "--service", "E105", "--listen", "127.0.0.1:0", "--out", out,
		"--stored", fmt.Sprintf("%s -state %s -export && cat %s", client, state, old), "--", client, "-state", state,
	}), 200)
	NewWithT(b).Expect(testkit.Read(b, out, "report.json")).To(ContainSubstring(`"verdict": "conformant"`))
}
