//go:build !windows

package runfolder

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/reports"
)

func TestInAContainerTheRunGoesToTheOwnerOfTheMountedFolder(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file away")
	}
	g, mounted := NewWithT(t), t.TempDir()
	g.Expect(os.Chown(mounted, 1234, 1234)).To(Succeed())
	ownerOfReport := func(dir string) uint32 {
		folder, err := Prepare(dir)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(errors.Join(folder.KeepPrivate(), folder.Write(ReportJSON, new(reports.Report).WriteJSON), folder.Commit())).To(Succeed())
		info, err := os.Stat(filepath.Join(dir, ReportJSON))
		g.Expect(err).NotTo(HaveOccurred())
		return info.Sys().(*syscall.Stat_t).Uid
	}
	g.Expect(ownerOfReport(filepath.Join(mounted, "outside"))).To(BeZero())
	inContainer = "yes"
	defer func() { inContainer = "" }()
	g.Expect(ownerOfReport(filepath.Join(mounted, "inside"))).To(BeEquivalentTo(1234))
}
