package gotest

import (
	"flag"
	"testing"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/gomega"
)

func TestIDsAreSelectedAsSubtestsAre(t *testing.T) {
	const id = "E303/status/date-in-past"
	for _, row := range []struct {
		run, skip string
		isTaken   bool
	}{
		{"", "", true},
		{"Conf", "", true},
		{"Conf/E303/status", "", true},
		{"Conf/E105", "", false},
		{"/E30/^stat", "", true},
		{"Conf//edge", "", false},
		{"Conf/(E105|E303)/status", "", true},
		{"Conf/E105|Other/E303", "", false},
		{"Conf/E105|Conf/E303", "", true},
		{`Conf/[^/]+/st\/?atus`, "", true},
		{"Conf/E303/status/date/deeper", "", true},
		{"", "Conf/E303", false},
		{"", "Conf/E105|Conf/././past", false},
		{"", "Conf/E303/status/date/deeper", true},
	} {
		selection := Selection{[]string{"TestConformance"}, parseFilter(row.run), parseFilter(row.skip)}
		gomega.NewWithT(t).Expect(selection.Takes(id)).To(gomega.Equal(row.isTaken), "%v", row)
	}
}

func TestTheRunningTestIsFoundOnTheStack(t *testing.T) {
	func() { gomega.NewWithT(t).Expect(RunningTest()).To(gomega.Equal(t.Name())) }()
}

func TestTimeIsLeftForTheReports(t *testing.T) {
	for limit, left := range map[time.Duration]time.Duration{
		4 * time.Second: 2 * time.Second, 20 * time.Second: 5 * time.Second, 10 * time.Minute: time.Minute, 9 * time.Hour: 2 * time.Minute,
	} {
		gomega.NewWithT(t).Expect(timeForReports(limit)).To(gomega.Equal(left))
	}
}

func TestGinkgosHourYieldsToALongerTimeout(t *testing.T) {
	g := gomega.NewWithT(t)
	defer func(was string) { _ = flag.Set("test.timeout", was) }(flagValue("test.timeout"))
	limitWith := func(timeout string) time.Duration {
		g.Expect(flag.Set("test.timeout", timeout)).To(gomega.Succeed())
		OutlastGinkgosHour()
		settings, _ := ginkgo.GinkgoConfiguration()
		return settings.Timeout
	}
	g.Expect(limitWith("10m")).To(gomega.Equal(time.Hour))
	g.Expect(limitWith("3h")).To(gomega.Equal(Forever))
	g.Expect(flag.Set("ginkgo.timeout", "1h")).To(gomega.Succeed())
	g.Expect(limitWith("3h")).To(gomega.Equal(time.Hour), "the user has given it")
}
