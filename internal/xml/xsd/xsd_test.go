package xsd_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func TestMain(m *testing.M) { testkit.Main(m) }

const schemaText = `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t" elementFormDefault="qualified">
<element name="r"><complexType><sequence>
  <element name="n" type="int" minOccurs="0" maxOccurs="unbounded"/>
  <element name="q" type="QName" minOccurs="0"/>
  <element name="s" minOccurs="0"><simpleType><restriction base="string"><pattern value="a"/></restriction></simpleType></element>
</sequence><attribute name="a"><simpleType><restriction base="string"><length value="3"/></restriction></simpleType></attribute></complexType></element></schema>`

func compile(tb testing.TB) *xsd.Schema {
	schema, err := compileSources([]xsd.Source{{URL: "egoncheck://t", Content: []byte(schemaText)}})
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	return schema
}

func TestValidate(t *testing.T) {
	schema := compile(t)
	for document, valid := range map[string]bool{
		`<w xmlns:p="urn:p"><r xmlns="urn:t"><q>p:x</q></r></w>`:                 true,
		`<w><r xmlns="urn:t"><q>p:x</q></r></w>`:                                 false,
		`<w><r xmlns="urn:t" a="x&amp;y"/></w>`:                                  true,
		`<w><r xmlns="urn:t" a="x&amp;yz"/></w>`:                                 false,
		"<w><r xmlns='urn:t'><n>\n 1 </n><n>1<!-- -->2<![CDATA[3]]></n></r></w>": true,
		`<w><r xmlns="urn:t"><n>1 2</n></r></w>`:                                 false,
		`<w><r xmlns="urn:t"><s> a</s></r></w>`:                                  false,
		`<w><r xmlns="urn:t"><n>1</n>text<n>1</n></r></w>`:                       false,
		`<w><r><n>1</n></r></w>`:                                                 false,
	} {
		root, err := xsd.Parse([]byte(document))
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		NewWithT(t).Expect(schema.Accepts(root.First())).To(Equal(valid), document)
	}
}

func TestLinesAreRightPast65535(t *testing.T) {
	g := NewWithT(t)
	root, err := xsd.Parse([]byte(`<r xmlns="urn:t">` + strings.Repeat("<n>1</n>\n", 70_000) + "<n/><n>x</n></r>"))
	g.Expect(err).NotTo(HaveOccurred())
	violations, total := compile(t).Validate(root)
	g.Expect(total).To(Equal(2))
	g.Expect(violations).To(HaveEach(HaveField("Node.Line", 70_001)))
	g.Expect(violations[0].Node.XPath()).To(Equal("/r/n[70001]"))
}

func TestViolationsPastTheCapAreCounted(t *testing.T) {
	root, _ := xsd.Parse([]byte(`<r xmlns="urn:t">` + strings.Repeat("<n>x</n>", 5000) + "</r>"))
	violations, total := compile(t).Validate(root)
	NewWithT(t).Expect([]int{len(violations), total}).To(Equal([]int{1000, 5000}))
}

func TestLimits(t *testing.T) {
	g := NewWithT(t)
	nested := func(depth int) []byte { return []byte(strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth)) }
	g.Expect(xsd.Parse(nested(256))).NotTo(BeNil())
	g.Expect(xsd.Parse(nested(257))).Error().To(MatchError(xsd.ErrTooDeep))
	g.Expect(xsd.ParseDocument([]byte("<a><b/><b/><b/></a>"), 3)).Error().To(MatchError(xsd.ErrTooMany))
	var attributes strings.Builder
	for i := range 200_000 {
		fmt.Fprintf(&attributes, ` a%d=">"`, i)
	}
	g.Expect(xsd.Parse([]byte("<a" + attributes.String() + "/>"))).Error().To(MatchError(xsd.ErrTooManyAttributes))
	g.Expect(xsd.Parse([]byte("<a><!--" + attributes.String() + "-->" + attributes.String() + "</a>"))).NotTo(BeNil())
}

func TestNothingIsFetched(t *testing.T) {
	g := NewWithT(t)
	var fetched atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { fetched.Add(1) }))
	defer server.Close()
	onDisk := testkit.Write(t, t.TempDir(), "t.xsd", schemaText)

	for _, location := range []string{server.URL, onDisk} {
		g.Expect(xsd.Parse([]byte(`<!DOCTYPE a SYSTEM "` + location + `" [<!ENTITY e SYSTEM "` + location + `">]><a>&e;</a>`))).
			Error().To(MatchError(xsd.ErrDoctype))
		including := `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t"><include schemaLocation="` +
			location + `"/></schema>`
		g.Expect(compileSources([]xsd.Source{{URL: "egoncheck://t", Content: []byte(including)}})).Error().To(HaveOccurred())
	}
	g.Expect(fetched.Load()).To(BeZero())
}

func meaning(n *xmltree.Node) string {
	text := fmt.Sprintf("{%s}%s %q", n.Space, n.Name, n.Text)
	for _, attr := range n.Attrs {
		if attr.Space != xmltree.DeclarationSpace {
			text += fmt.Sprintf(" @{%s}%s=%q", attr.Space, attr.Name, attr.Value)
		}
	}
	for _, child := range n.Children {
		text += "(" + meaning(child) + ")"
	}
	return text
}

func tree(t *rapid.T, depth int) *xmltree.Node {
	space, text := rapid.SampledFrom([]string{"", "urn:a", "urn:b"}), rapid.StringOf(rapid.RuneFrom([]rune("ař <>&\"']\t\r\n#38;")))
	node := xmltree.New(space.Draw(t, "space"), rapid.SampledFrom([]string{"a", "Žádost"}).Draw(t, "name"))
	if rapid.Bool().Draw(t, "declares") {
		node.Declare(rapid.SampledFrom([]string{"", "n1", "qn1"}).Draw(t, "prefix"), "urn:b")
	}
	if rapid.Bool().Draw(t, "attribute") {
		node.SetAttr(xmltree.Attr{Space: space.Draw(t, "space"), Name: "x", Value: text.Draw(t, "value")})
	}
	for range rapid.IntRange(0, depth).Draw(t, "children") {
		node.Append(tree(t, depth-1))
	}
	if len(node.Children) == 0 {
		node.Text = text.Draw(t, "text")
	}
	return node
}

func TestEveryStyleParsesBackToTheSameTree(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		original := tree(t, 3)
		text := original.Styled(xmltree.Style{
			OneLine: rapid.Bool().Draw(t, "one line"), CDATA: rapid.Bool().Draw(t, "cdata"),
			Comment:           rapid.SampledFrom([]string{"", "c"}).Draw(t, "comment"),
			DefaultNamespaces: rapid.Bool().Draw(t, "default"), FreshPrefixes: rapid.Bool().Draw(t, "fresh"),
		})
		parsed, err := xsd.Parse(text)
		NewWithT(t).Expect(err).NotTo(HaveOccurred(), string(text))
		NewWithT(t).Expect(meaning(parsed)).To(Equal(meaning(original)), string(text))
	})
}

func FuzzBridge(f *testing.F) {
	f.Add([]byte(`<r xmlns="urn:t" a="x&amp;y"><n> 1</n><q xmlns:p="urn:p">p:x</q><s><![CDATA[a]]></s></r>`))
	f.Add([]byte(`<r xmlns="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><n i:type="x" i:nil="true"/>a<?p?></r>`))
	f.Add([]byte(`<!DOCTYPE r [<!ENTITY a "b">]><r>&a;</r>`))
	schema := compile(f)
	f.Fuzz(func(t *testing.T, text []byte) {
		root, err := xsd.Parse(text)
		if err != nil {
			if syntax := new(xsd.SyntaxError); !errors.As(err, &syntax) || syntax.Line < 1 {
				t.Fatalf("an error without a line: %v", err)
			}
			return
		}
		again, err := xsd.Parse(root.Bytes())
		if err != nil || schema.Accepts(again) != schema.Accepts(root) {
			t.Fatalf("written again, the document is another: %v\n%s", err, root.Bytes())
		}
	})
}

func TestWhiteSpaceAndIDsAreJudgedForEachValue(t *testing.T) {
	schema, err := compileSources([]xsd.Source{{URL: "s", Content: []byte(`<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:simpleType name="Code"><xs:restriction base="xs:string"><xs:pattern value="[A-Z0-9]{2}"/></xs:restriction></xs:simpleType>
<xs:simpleType name="Key"><xs:restriction base="xs:ID"><xs:maxLength value="3"/></xs:restriction></xs:simpleType>
<xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">
 <xs:element name="p"><xs:complexType><xs:sequence><xs:element name="a" type="xs:int" minOccurs="0" default="1"/></xs:sequence>
  <xs:attribute name="n" type="xs:int"/><xs:attribute name="c" type="Code"/><xs:attribute name="id" type="xs:ID"/></xs:complexType></xs:element>
 <xs:element name="a" type="Code"/><xs:element name="k" type="Key"/>
</xs:choice></xs:complexType></xs:element></xs:schema>`)}})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	for content, want := range map[string]int{
		`<p n=" 5 "><a> 5 </a></p><a>12</a>`: 0, `<p><a> 5 </a></p><a> 12 </a>`: 1, `<p n=" 5 " c=" 12 "/>`: 1,
		`<p><a/></p>`: 0, `<p><a> </a></p>`: 1, `<p><a> x </a></p>`: 1,
		strings.Repeat(`<p><a> 5 </a></p>`, 3000) + `<a> 12 </a>`: 1,
		`<p id="AB" c="AB"/><a>AB</a><k>x</k>`:                    0, `<p id="x"/><p id=" x "/>`: 1, `<p id="x"/><k>x</k><k>x</k>`: 2,
	} {
		root, err := xsd.Parse([]byte("<r>" + content + "</r>"))
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		violations, _ := schema.Validate(root)
		NewWithT(t).Expect(violations).To(HaveLen(want), "%.60s", content)
	}
	NewWithT(t).Expect(xsd.Parse([]byte("<r/>\n\x00<junk"))).Error().To(MatchError("line 2: it holds a NUL byte"))
}

func compileSources(sources []xsd.Source) (*xsd.Schema, error) {
	return xsd.Compile(func() []xsd.Source { return sources })
}
