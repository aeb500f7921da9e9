// Package host_test is a user's Ginkgo suite, with a spec for each way in which one can end. The variable HOST picks what is wrong with it.
package host_test

import (
	"os"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/suites"
	"github.com/egoncheck/egoncheck/validate"
)

func TestHost(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Host")
}

func TestSecondRun(t *testing.T) {
	if os.Getenv("HOST") == "second-run" {
		suites.Run(t)
	}
}

var _ = suites.Register(suites.Scope("E105", "E303"))

var _ = os.Getenv("HOST") == "second-register" && suites.Register()

var _ = It("is the host's own", Label("host"), func() { Expect(1).To(Equal(1)) })

var _ = Describe("good", suites.Cases("E303", "Plan §2 (agendas, all)"), Label("good"), func() {
	DescribeTable("lists", func(ctx SpecContext, agenda string) {
		answer := suites.Send(ctx, "E303", suites.Set("KodAgendy", agenda), suites.Remove("Pocet"))
		Expect(answer).To(validate.HaveStatus("OK"))
		Expect(answer.Values("KodAgendy")).To(HaveEach(agenda))
	}, Entry("Příliš", "A115"), Entry("prilis", "A110"))

	It("has no history", func(ctx SpecContext) {
		Expect(suites.Send(ctx, "E303", suites.Set("KDatu", "2020-01-01"))).To(validate.HaveRow("date-in-past"))
	})

	It("refuses a word", Label("intrusive"), func(ctx SpecContext) {
		Expect(suites.Send(ctx, "E303", suites.Set("Pocet", "many"))).NotTo(validate.HaveStatus("OK"))
	})

	It("asks another service at once", func(ctx SpecContext) {
		var calls sync.WaitGroup
		for _, service := range []string{"E105", "E303", "E105"} {
			calls.Go(func() {
				defer GinkgoRecover()
				Expect(suites.Send(ctx, service)).To(validate.Conform())
			})
		}
		calls.Wait()
	})
})

var _ = Describe("in order", Ordered, suites.Cases("E303", "Plan §3"), Label("good"), func() {
	var first *suites.Answer
	BeforeAll(func(ctx SpecContext) { first = suites.Send(ctx, "E303") })
	It("looks", func() { Expect(first.Values("KodAgendy")).NotTo(BeEmpty()) })
	It("follows", func(ctx SpecContext) {
		agenda := first.Values("KodAgendy")[0]
		answer := suites.Send(ctx, "E303", suites.Set("KodAgendy", agenda), suites.Set("Pocet", "37"))
		Expect(answer.Values("KodAgendy")).To(HaveEach(agenda))
	})
})

var _ = Describe("failing", suites.Cases("E303", "Plan §4"), Label("failing"), func() {
	It("asserts", func(ctx SpecContext) {
		Expect(suites.Send(ctx, "E303", suites.Set("KodAgendy", "A115")).Values("KodAgendy")).To(HaveEach("none")) // asserting line
	})

	Context("before it sends", func() {
		BeforeEach(func() { Expect("set up").To(BeEmpty()) })
		It("fails", func(ctx SpecContext) { suites.Send(ctx, "E303") })
	})

	It("only warns", Label("should"), func(ctx SpecContext) { Expect(suites.Send(ctx, "E303")).To(validate.HaveStatus("CHYBA")) })
})

var _ = Describe("odd", suites.Cases("E303", "Plan §5"), Label("odd"), func() {
	It("calls Fail", func() { Fail("no") })
	It("panics", func() { panic("oh") })
	It("skips", func() { Skip("not today") })
	PIt("is pending")
	It("sends nothing", func() {})
	It("misspells an edit", func(ctx SpecContext) { suites.Send(ctx, "E303", suites.Set("Pocte", "1")) })
	It("misspells a value", func(ctx SpecContext) { Expect(suites.Send(ctx, "E303").Values("KodAgendi")).To(BeEmpty()) })
	It("misspells a row", func(ctx SpecContext) { Expect(suites.Send(ctx, "E303")).NotTo(validate.HaveRow("date-in-pats")) })
	It("leaves the scope", func(ctx SpecContext) { suites.Send(ctx, "G15") })
	It("times out", func(ctx SpecContext) { <-ctx.Done() }, SpecTimeout(10*time.Millisecond))

	attempts := 0
	It("is flaky", FlakeAttempts(2), func(ctx SpecContext) {
		suites.Send(ctx, "E303")
		attempts++
		Expect(attempts).To(Equal(2))
	})
})
