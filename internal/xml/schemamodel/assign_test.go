package schemamodel_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType><sequence>
	<element name="Map" minOccurs="0"><complexType><attribute name="load" type="boolean"/></complexType></element>
	<element name="Ico" type="string" maxOccurs="9"/>
	<element name="Row" minOccurs="0" maxOccurs="9"><complexType><sequence>
		<element name="Id" type="string"/><element name="Name" type="string"/></sequence></complexType></element>
	<element name="Words" minOccurs="0"><simpleType><list itemType="string"/></simpleType></element>
	<choice><element name="Day" type="date"/><element name="Count" type="int"/></choice>
</sequence></complexType></element></schema>`

func TestEachValueIsUsedOrRefused(t *testing.T) {
	document, _ := xsd.Parse([]byte(schema))
	root := schemamodel.New([]schemamodel.Document{{Root: document}}).Root("", "r")
	const row = "<Row><Id>1</Id><Name>x</Name></Row>"
	for typed, want := range map[string]string{
		"Ico=1":                   "<r><Ico>1</Ico><Ico>b</Ico><Ico>c</Ico><Row>",
		"Ico=1 Ico=2":             "<r><Ico>1</Ico><Ico>2</Ico><Row>",
		"Ico[5]=5 Ico[4]=4":       "<Ico>c</Ico><Ico>4</Ico><Ico>5</Ico>",
		"Id=1 Id=2":               row + "<Row><Id>2</Id><Name>x</Name></Row>",
		"Row[2]/Name=y":           row + "<Row><Id>1</Id><Name>y</Name></Row>",
		"Words=a Words=b":         "<Words>a b</Words>",
		"Map/@load=true":          `<r><Map load="true"/>`,
		"Count/@xsi:nil=1":        `:nil="1"/>`,
		"Day=2026-01-01":          "</Row><Day>2026-01-01</Day></r>",
		"Count=1 Count=2":         "Count is given twice",
		"Ico=1 Ico[1]=2":          "Ico[1] is given twice",
		"Id=1 Row/Id=2":           "Row/Id is given twice",
		"Ico[6]=1":                "no item 4 yet",
		"Count[2]=1":              "Count is in no list",
		"Map/@lod=1":              "did you mean load",
		"Day=x Count=1":           "Day and Count cannot both",
		"Count=1 Count/@nil=true": "cannot both",
	} {
		payload, _ := xsd.Parse([]byte("<r><Ico>a</Ico><Ico>b</Ico><Ico>c</Ico>" + row + "<Count>4</Count></r>"))
		var values []schemamodel.Value
		for _, pair := range strings.Fields(typed) {
			name, text, _ := strings.Cut(pair, "=")
			values = append(values, schemamodel.Value{Name: name, Text: text})
		}
		if err := (schemamodel.Instance{Payload: payload, Declaration: root}).Assign(values); err != nil {
			NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)), typed)
		} else {
			NewWithT(t).Expect(string(payload.Styled(xmltree.Style{OneLine: true}))).To(ContainSubstring(want), typed)
		}
	}
}
