package byhand

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func TestALongListKeepsItsStartAndItsEnd(t *testing.T) {
	g := NewWithT(t)
	root, err := xsd.Parse([]byte(testkit.E105Response(t, 25)))
	g.Expect(err).NotTo(HaveOccurred())
	last := root.FindAll("ZmenaTypP")[24]
	g.Expect(shorten(root, say.English)).To(Equal(map[*xmltree.Node]string{last: "15 more ZmenaTypP; a redirected or saved answer has them all"}))
	g.Expect(root.FindAll("ZmenaTypP")).To(And(HaveLen(10), ContainElement(BeIdenticalTo(last))))
	g.Expect(shorten(root, say.English)).To(BeEmpty())
}
