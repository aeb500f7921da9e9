package own_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/suites"
	"github.com/egoncheck/egoncheck/validate"
)

var _ = Describe("our agendas", suites.Cases("E303", "Acceptance plan §2"), func() {
	DescribeTable("are listed", func(ctx SpecContext, agenda string) {
		answer := suites.Send(ctx, "E303", suites.Set("KodAgendy", agenda), suites.Remove("Pocet"))
		Expect(answer).To(validate.HaveStatus("OK"))
		Expect(answer.Values("KodAgendy")).To(HaveEach(agenda))
	}, Entry("population", "A115"))

	It("have no history", func(ctx SpecContext) {
		Expect(suites.Send(ctx, "E303", suites.Set("KDatu", "2020-01-01"))).To(validate.HaveRow("date-in-past"))
	})
})
