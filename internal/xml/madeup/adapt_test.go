package madeup_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func TestAMessageIsAdaptedToAnotherSchema(t *testing.T) {
	g, folder := NewWithT(t), t.TempDir()
	testkit.Write(t, folder, "a.xsd", `<schema xmlns="`+schemamodel.Space+`" targetNamespace="urn:a" elementFormDefault="qualified">
		<element name="Root"><complexType><sequence><element name="NewWrapper"><complexType><sequence>
			<element name="B" type="int"/><element name="Added" type="boolean"/><element name="A" type="int"/>
		</sequence></complexType></element></sequence></complexType></element></schema>`)
	library, _ := schemaset.Open(folder)
	schema, err := library.For("urn:a", "Root")
	g.Expect(err).NotTo(HaveOccurred())
	payload, _ := xsd.Parse([]byte(`<Root xmlns="urn:a"><Wrapper><A>1</A><Gone>2</Gone><B xmlns="urn:old">3</B></Wrapper></Root>`))
	madeup.Adapt(schemamodel.Instance{Payload: payload, Declaration: schema.Model.Root("urn:a", "Root")}, schema)
	written, _ := xsd.Parse(payload.Bytes())
	g.Expect(schema.Accepts(written)).To(BeTrue(), string(payload.Bytes()))
	g.Expect(written.Find("A").Value() + written.Find("B").Value()).To(Equal("13"))
}
