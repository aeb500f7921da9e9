package child

import (
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestAFailureIsWordedWithAllOfItsReason(t *testing.T) {
	g, printed := NewWithT(t), &Tail{}
	process, err := Launch(InShell("echo ERROR: no such table&& echo LINE 1: select&& exit 3"), printed, printed)
	g.Expect(err).NotTo(HaveOccurred())
	<-process.Exited
	g.Expect(process.DrainWithin(time.Minute)).To(BeTrue())
	g.Expect(process.Failure().String()).To(Equal("ended with exit code 3"))
	g.Expect(printed.Quoted().String()).To(Equal(", and printed: ERROR: no such table LINE 1: select"))

	_, _ = printed.Write([]byte(strings.Repeat("frame\n", 200) + "KeyError"))
	g.Expect(printed.Quoted().String()).To(And(MatchRegexp("no such table.* … .*KeyError$"), HaveLen(len(", and printed:  … ")+400)))
}
