package offline_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

func xsdOf(space, content string) string {
	return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" xmlns:a="urn:a" elementFormDefault="qualified" ` +
		`targetNamespace="` + space + `">` + content + `</xs:schema>`
}

func judgedBy(t *testing.T, message string, layers ...string) reports.Message {
	library, err := schemaset.Open(layers...)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	own := &offline.Validator{Judge: judging.NewJudge(library, 0)}
	result := own.Result("m.xml", own.Judge.Message(&soap.Message{Body: []byte(message)}))
	return result.In(say.English)
}

const importsTypes = `<xs:import namespace="urn:t" schemaLocation="../common/Types.xsd"/>`

func TestAMissingTypeIsAHole(t *testing.T) {
	folder := t.TempDir()
	testkit.Write(t, folder, "common/Types.xsd", xsdOf("urn:t", `
<xs:simpleType name="Small"><xs:restriction base="t:Number"><xs:maxInclusive value="9"/></xs:restriction></xs:simpleType>
<xs:complexType name="Grouped"><xs:group ref="t:Group"/></xs:complexType>`))
	testkit.Write(t, folder, "a/a.xsd", xsdOf("urn:a", importsTypes+`<xs:element name="r"><xs:complexType><xs:sequence>
<xs:element name="hole" type="t:Lost" minOccurs="0"/><xs:element name="small" type="t:Small" minOccurs="0"/>
<xs:element name="grouped" type="t:Grouped" minOccurs="0"/>
<xs:element name="more" minOccurs="0"><xs:complexType><xs:complexContent><xs:extension base="t:Base">
  <xs:sequence><xs:element name="own" type="xs:int"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:element>
<xs:element name="n" type="xs:int"/></xs:sequence><xs:attribute name="x" type="t:Code"/></xs:complexType></xs:element>`))
	for content, due := range map[string]string{
		`><n>1</n>`:                          "passed ",
		`><n>x</n>`:                          "failed ",
		`><hole a="1"><b/>c</hole><n>1</n>`:  "error hole at line 1 is of the type Lost,",
		`><hole/><n>x</n>`:                   "failed hole at line 1 is of the type Lost,",
		`><small>10</small><n>1</n>`:         "error small at line 1 is of the type Number,",
		`><grouped/><n>1</n>`:                "error grouped at line 1 is of the type Group,",
		` x="1"><n>1</n>`:                    "error r at line 1 is of the type Code,",
		`><more><own>x</own></more><n>1</n>`: "failed more at line 1 is of the type Base,",
		`><more><b xmlns="urn:t"/><own>1</own></more><n>1</n>`: "error more at line 1 is of the type Base,",
	} {
		result := judgedBy(t, `<r xmlns="urn:a"`+content+`</r>`, folder)
		NewWithT(t).Expect(string(result.Outcome)+" "+result.Reason).To(HavePrefix(due), content)
		NewWithT(t).Expect(len(result.Findings)).To(BeNumerically("<=", 1), content)
	}
}

func TestAViolationAfterThousandsOfHolesIsFound(t *testing.T) {
	folder := t.TempDir()
	testkit.Write(t, folder, "a/a.xsd", xsdOf("urn:a", importsTypes+`<xs:element name="r"><xs:complexType><xs:sequence>
<xs:element name="hole" type="t:Lost" maxOccurs="unbounded"/><xs:element name="n" type="xs:int"/></xs:sequence></xs:complexType></xs:element>`))
	holes := `<r xmlns="urn:a" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">` + strings.Repeat("<hole/>", 2000) + `<hole i:type="Own"/>`
	NewWithT(t).Expect(judgedBy(t, holes+"<n>x</n></r>", folder).Findings).To(HaveExactElements(HaveField("XPath", "/r/n")))
	NewWithT(t).Expect(judgedBy(t, holes+"<n> 1 </n></r>", folder)).To(And(HaveField("Outcome", reports.Error), HaveField("Findings", BeEmpty())))
}

func TestLayers(t *testing.T) {
	g, older, flat, spoilt := NewWithT(t), t.TempDir(), t.TempDir(), t.TempDir()
	typed := func(base string) string {
		return xsdOf("urn:t", `<xs:simpleType name="T"><xs:restriction base="xs:`+base+`"/></xs:simpleType>`)
	}
	root := xsdOf("urn:a", importsTypes+`<xs:element name="r" type="t:T"/>`)
	testkit.Write(t, older, "common/Types.xsd", typed("int"))
	testkit.Write(t, older, "a/a.xsd", root)
	testkit.Write(t, flat, "Types.xsd", xsdOf("urn:namesake", ""))
	testkit.Write(t, flat, "Types1.xsd", typed("string"))
	testkit.Write(t, spoilt, "Types.xsd", typed("nonsense"))
	const message = `<r xmlns="urn:a">x</r>`
	g.Expect(judgedBy(t, message, older).Outcome).To(Equal(reports.Failed))
	g.Expect(judgedBy(t, message, older, flat).Outcome).To(Equal(reports.Passed))
	g.Expect(judgedBy(t, message, flat, older).Outcome).To(Equal(reports.Failed))
	g.Expect(judgedBy(t, message, older, spoilt)).To(And(HaveField("Outcome", reports.Failed), HaveField("Schema", ContainSubstring("without a part"))))
	broken := filepath.Dir(testkit.Write(t, t.TempDir(), "a.xsd", xsdOf("urn:a", `<xs:element name="r" type="xs:nonsense"/>`)))
	g.Expect(judgedBy(t, message, older, broken).Schema).To(MatchRegexp(`does not compile: a.xsd: .*nonsense`))
	testkit.Write(t, older, "b/a.xsd", root)
	g.Expect(judgedBy(t, message, older).Schema).To(MatchRegexp(`a/a.xsd \(and not .*b/a.xsd, which declares the same root`))
}

func TestTheHeaderOfAnUnknownServiceIsJudged(t *testing.T) {
	request := strings.ReplaceAll(testkit.Sample(t, "E105-request"), "RppCtiZmeny", "RobNovaSluzba")
	g := NewWithT(t)
	g.Expect(judgedBy(t, request)).To(And(HaveField("Outcome", reports.Error), HaveField("Reason", ContainSubstring("no schema declares"))))
	g.Expect(judgedBy(t, regexp.MustCompile(`AgendaZadostId>[^<\s]+`).ReplaceAllString(request, "AgendaZadostId>1")).Findings).
		To(HaveExactElements(HaveField("XPath", "/Envelope/Body/RobNovaSluzba/ZadostInfo/AgendaZadostId")))
	response := strings.ReplaceAll(testkit.Sample(t, "G15-response"), "OverPodporuReklamace", "Jina")
	g.Expect(judgedBy(t, response).Outcome).To(Equal(reports.Error))
	g.Expect(judgedBy(t, strings.Replace(response, ">OK<", ">ANO<", 1)).Outcome).To(Equal(reports.Failed))
}

func TestAStaleBundleIsNamedWhereItIsToBlame(t *testing.T) {
	g, bundle := NewWithT(t), testkit.Official(t, "bundle")
	request := testkit.Sample(t, "E105-request", "</urn2:AgendaZadostId>", "</urn2:AgendaZadostId><urn2:IszrKontrola>AAAA</urn2:IszrKontrola>", ">P<", ">X<")
	const stale = "version 1.1.1, older than the built-in 1.23.0"
	g.Expect(judgedBy(t, request, bundle).Findings).
		To(HaveExactElements(HaveField("Message", ContainSubstring(stale)), HaveField("Message", Not(ContainSubstring(stale)))))
	g.Expect(judgedBy(t, request, bundle, testkit.Official(t, "service-reference")).Findings).To(HaveLen(1))
}
