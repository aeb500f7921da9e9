package keys

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

const schema = `<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema">
<s:simpleType name="IcoType"><s:restriction base="s:string"/></s:simpleType>
<s:complexType name="MyAplikacniStatusType"><s:sequence><s:element name="Kod" type="s:string"/></s:sequence></s:complexType>
<s:complexType name="Firm"><s:sequence><s:element name="Ico" type="IcoType"/><s:element name="Owner" type="Firm"/></s:sequence></s:complexType>
<s:complexType name="Part"><s:sequence>
  <s:element name="Stav" type="MyAplikacniStatusType"/><s:element name="Firm" type="Firm" maxOccurs="9"/></s:sequence></s:complexType>
<s:complexType name="Question"><s:sequence><s:element name="Data" type="Firm"/></s:sequence></s:complexType>
<s:element name="RosCti"><s:complexType><s:sequence><s:element name="Zadost" type="Question"/></s:sequence></s:complexType></s:element>
<s:element name="RosCtiResponse"><s:complexType><s:sequence>
  <s:element name="RobOdpoved" type="Part"/><s:element name="RosOdpoved" type="Part"/></s:sequence></s:complexType></s:element>
</s:schema>`

func message(text string) schemamodel.Instance {
	document, _ := xsd.Parse([]byte(schema))
	payload, _ := xsd.Parse([]byte(text))
	return schemamodel.Instance{Payload: payload, Declaration: schemamodel.New([]schemamodel.Document{{Root: document}}).Root("", payload.Name)}
}

func values(nodes []*xmltree.Node) (texts []string) {
	for _, node := range nodes {
		texts = append(texts, node.Value())
	}
	return texts
}

func TestTheAnswerIsThatOfTheCalledRegister(t *testing.T) {
	g, response := NewWithT(t), message(`<RosCtiResponse>
		<RobOdpoved><Stav><Kod>CHYBA</Kod></Stav><Firm><Ico>9</Ico></Firm></RobOdpoved>
		<RosOdpoved><Stav><Kod>OK</Kod></Stav><Firm><Ico>01</Ico><Owner><Ico>7</Ico></Owner></Firm><Firm><Ico>3</Ico></Firm></RosOdpoved>
		</RosCtiResponse>`)
	answer := AnswerIn(response)
	g.Expect(StatusPath(response.Declaration)).To(Equal([]string{"RosOdpoved", "Stav"}))
	g.Expect(answer.Status().First().Value()).To(Equal("OK"))
	g.Expect(values(answer.Data())).To(Equal([]string{"01", "7", "3"}))
	g.Expect(values(answer.Subjects(Ico))).To(Equal([]string{"01", "3"}))
	g.Expect(AnswerIn(message(`<RosCtiResponse><RobOdpoved><Stav/></RobOdpoved><RosOdpoved/></RosCtiResponse>`))).To(BeEmpty())

	request := message(`<RosCti><Zadost><Data><Ico>1</Ico><Ico>2</Ico></Data></Zadost></RosCti>`)
	lookup, isLookup := LookupOf(request.Declaration, response.Declaration)
	g.Expect(isLookup).To(BeTrue())
	g.Expect(values(lookup.NotAmong(lookup.Asked(request.Payload), answer.Subjects(Ico)))).To(Equal([]string{"2"}))
}
