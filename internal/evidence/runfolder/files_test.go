package runfolder_test

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

func TestRemoveAllFollowsNoLink(t *testing.T) {
	g, doomed, spared := NewWithT(t), t.TempDir(), testkit.Write(t, t.TempDir(), "mine.txt", "")
	testkit.Write(t, doomed, "a/b/c.txt", "")
	g.Expect(os.Symlink(filepath.Dir(spared), filepath.Join(doomed, "a", "link"))).To(Succeed())
	g.Expect(runfolder.RemoveAll(doomed)).To(Succeed())
	g.Expect(runfolder.RemoveAll(doomed)).To(Succeed())
	g.Expect(doomed).NotTo(BeADirectory())
	g.Expect(spared).To(BeARegularFile())
}
