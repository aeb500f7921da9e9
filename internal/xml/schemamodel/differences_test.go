package schemamodel_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func rootOf(t *testing.T, content string) *schemamodel.Element {
	document, err := xsd.Parse([]byte(`<schema xmlns="` + schemamodel.Space + `"><element name="Data"><complexType>` + content +
		`</complexType></element></schema>`))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return schemamodel.New([]schemamodel.Document{{Root: document}}).Root("", "Data")
}

func TestOnlyWhatWasReconstructedIsCompared(t *testing.T) {
	const mark = `<annotation><appinfo source="urn:egoncheck:reconstructed"/></annotation>`
	const ours = `<sequence><element name="A" type="long"/><element name="B" type="date"/><element name="C" type="date"/></sequence>`
	given := rootOf(t, `<sequence><element name="B" type="date" minOccurs="0"/><element name="A" type="int"/><element name="D"/></sequence>`)
	g := NewWithT(t)
	g.Expect(say.Join("; ", schemamodel.Differences(rootOf(t, mark+ours), given)...).String()).To(Equal(
		"Data lacks C; Data also has D; Data has the order B, A; Data/A has the type int, and ours has long; " +
			"Data/B has the minOccurs 0, and ours has 1"))
	g.Expect(schemamodel.Differences(rootOf(t, ours), given)).To(BeEmpty())
	g.Expect(schemamodel.Differences(rootOf(t, mark+ours), rootOf(t, ours))).To(BeEmpty())
}
