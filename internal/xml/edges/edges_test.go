package edges_test

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/edges"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// edgesOfA returns, for each family, the values that the element a then has, and whether the request is valid.
func edgesOfA(t *testing.T, declarations, content string) map[string]string {
	g, folder := NewWithT(t), t.TempDir()
	testkit.Write(t, folder, "own.xsd", `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:own" elementFormDefault="qualified">
		<xs:element name="r"><xs:complexType>`+declarations+`</xs:complexType></xs:element></xs:schema>`)
	library, err := schemaset.Open(folder)
	g.Expect(err).NotTo(HaveOccurred())
	schema, err := library.For("urn:own", "r")
	g.Expect(err).NotTo(HaveOccurred())
	root, _ := xsd.Parse([]byte(`<r xmlns="urn:own">` + content + `</r>`))
	base, found := schemamodel.Instance{Payload: root, Declaration: schema.Model.Root("urn:own", "r")}, map[string]string{}
	for _, edge := range edges.Derive(base, schema, nil).Edges {
		request := base.Copy()
		edge.Apply(request)
		g.Expect(schema.Accepts(request.Payload)).To(Equal(edge.Valid), edge.Family)
		var values []string
		for _, node := range request.Payload.Named("a") {
			values = append(values, node.Text)
		}
		if edge.Place == "a" {
			found[edge.Family] = fmt.Sprint(values, " ", map[bool]string{true: "valid", false: "invalid"}[edge.Valid])
		}
	}
	return found
}

func TestEachFacetIsTriedOnBothSides(t *testing.T) {
	for _, row := range []struct {
		base, facets, value string
		due                 map[string]string
	}{
		{"string", `<xs:minLength value="2"/><xs:maxLength value="3"/>`, "ab", map[string]string{
			"too-short": "[ř] invalid", "shortest": "[řř] valid", "longest": "[řřř] valid", "too-long": "[řřřř] invalid", "empty": "[] invalid",
		}},
		{"int", `<xs:minExclusive value="0"/>`, "5", map[string]string{
			"too-low": "[0] invalid", "lowest": "[1] valid", "highest": "[2147483647] valid", "too-high": "[2147483648] invalid",
			"wrong-type": "[ne platne!] invalid",
		}},
		{"decimal", `<xs:fractionDigits value="1"/>`, "5", map[string]string{"most-decimals": "[0.1] valid", "too-many-decimals": "[0.11] invalid"}},
		{"string", `<xs:pattern value="A\d"/>`, "A1", map[string]string{"off-pattern": "[A!] invalid"}},
		{"string", `<xs:enumeration value="A"/><xs:enumeration value="B"/>`, "A", map[string]string{
			"listed-B": "[B] valid", "not-listed": "[AX] invalid", "wrong-case": "[a] invalid",
		}},
		{"date", ``, "2024-05-01", map[string]string{"impossible-date": "[2099-02-30] invalid"}},
	} {
		found := edgesOfA(t, `<xs:sequence><xs:element name="a"><xs:simpleType><xs:restriction base="xs:`+row.base+`">`+row.facets+
			`</xs:restriction></xs:simpleType></xs:element></xs:sequence>`, "<a>"+row.value+"</a>")
		for family, due := range row.due {
			NewWithT(t).Expect(found).To(HaveKeyWithValue(family, due))
		}
	}
}

func TestOccurrenceOrderAndChoice(t *testing.T) {
	const a, b = `<xs:element name="a" type="xs:boolean"`, `<xs:element name="b" type="xs:boolean"/>`
	for _, row := range []struct{ declarations, content, family, due string }{
		{`<xs:sequence>` + a + `/></xs:sequence>`, `<a>1</a>`, "missing", "[] invalid"},
		{`<xs:sequence>` + a + ` minOccurs="0"/></xs:sequence>`, `<a>1</a>`, "missing", "[] valid"},
		{`<xs:sequence>` + a + ` minOccurs="0"/></xs:sequence>`, ``, "given", "[false] valid"},
		{`<xs:sequence>` + a + ` maxOccurs="2"/></xs:sequence>`, `<a>1</a>`, "repeated", "[1 1 1] invalid"},
		{`<xs:sequence>` + a + `/>` + b + `</xs:sequence>`, `<a>1</a><b>1</b>`, "out-of-order", "[1] invalid"},
		{`<xs:all>` + a + `/>` + b + `</xs:all>`, `<a>1</a><b>1</b>`, "out-of-order", ""},
		{`<xs:choice>` + a + `/>` + b + `</xs:choice>`, `<a>1</a>`, "with-rival", "[1] invalid"},
	} {
		NewWithT(t).Expect(edgesOfA(t, row.declarations, row.content)[row.family]).To(Equal(row.due), row.declarations)
	}
}

func TestSpellingsOfOneValue(t *testing.T) {
	const noon = "2024-07-01T12:00:00+02:00"
	for _, row := range []struct{ builtin, value, family, due string }{
		{"int", "7", "plus-sign", "+7"},
		{"int", "-7", "leading-zeros", "-007"},
		{"unsignedInt", "7", "plus-sign", ""},
		{"string", "7", "padded", ""},
		{"date", "2024-07-01", "prague-offset", "2024-07-01+02:00"},
		{"dateTime", noon, "utc", "2024-07-01T10:00:00Z"},
		{"dateTime", noon, "negative-offset", "2024-07-01T00:30:00-09:30"},
		{"dateTime", noon, "seven-decimals", "2024-07-01T12:00:00.0000000+02:00"},
		{"dateTime", noon, edges.EndOfDay, "2024-07-01T24:00:00+02:00"},
	} {
		written := map[string]string{}
		for _, spelling := range edges.Spellings(&schemamodel.SimpleType{Builtin: row.builtin}) {
			_, written[spelling.Family] = spelling.Write(row.value)
		}
		NewWithT(t).Expect(written[row.family]).To(Equal(row.due), row.family)
	}
}
