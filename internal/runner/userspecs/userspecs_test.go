package userspecs

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/reports"
)

var _ = Describe("Naše agendy", Mark("E303", "Plan §2 (a/b)"), func() {
	It("are listed", func() {})
	It("are  listed!", Label("should"), func() {})
	Context("in turn", Ordered, Mark("E105", "Plan §2 (a, b)"), func() { It("", func() {}) })
})

var _ = It("at the top", Mark("E303", "Plan §2 (a, b)"), func() {})

var _ = It("is not marked", func() {})

func TestMarkedSpecsAreFoundAndFoundAgain(t *testing.T) {
	g, found := NewWithT(t), map[string]*Spec{}
	for _, report := range PreviewSpecs("").SpecReports {
		if spec := Of(report); spec != nil {
			found[spec.ID] = spec
			g.Expect(report.Labels()).To(ConsistOf(uniqueOf(spec.Labels)))
			g.Expect(spec.Locations).To(Equal(append(report.ContainerHierarchyLocations, report.LeafNodeLocation)))
		}
	}
	g.Expect(found).To(And(HaveLen(4), HaveLen(len(All()))))
	g.Expect(found["E303/spec/nase-agendy-are-listed"]).To(And(HaveField("Source", "Plan §2 (a/b)"), HaveField("Sequence", "")))
	g.Expect(found["E303/spec/nase-agendy-are-listed-2"].Level).To(Equal(reports.Should))
	g.Expect(found["E105/spec/nase-agendy-in-turn"].Sequence).NotTo(BeEmpty())
	g.Expect(found["E303/spec/at-the-top"].Source).To(Equal("Plan §2 (a, b)"))
}

func uniqueOf(labels []string) (unique []string) {
	return SpecReport{LeafNodeLabels: labels}.Labels()
}
