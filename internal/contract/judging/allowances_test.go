package judging_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

const (
	paragraph, article = "<rpp:Paragraf>", "<rpp:Clanek>II</rpp:Clanek>"
	mayBeOurFault      = "^should xsd/valid.*may be the one at fault$"
)

func TestWhatAReconstructedTypeOnlyWarnsAbout(t *testing.T) {
	const validFrom = "</autocont4:PlatnostOd>"
	for _, row := range [][4]string{
		{"E208", paragraph, article + paragraph, mayBeOurFault},
		{"E208", validFrom, validFrom + "<autocont4:PlatnostDo>2030-01-01</autocont4:PlatnostDo>", mayBeOurFault},
		{"E208", "PRAVNI PREDPIS SBIRKY ZAKONU", "PREDPIS EU", mayBeOurFault},
		{"E208", paragraph + "52", paragraph + strings.Repeat("5 ", 20) + "2", mayBeOurFault},
		{"E208", "rpp:Paragraf>", "rpp:Paragraph>", "^must .*did you mean Paragraf"},
		{"E208", "rpp:Paragraf>", "reg:Paragraf>", "^must .*is in namespace"},
		{"E208", paragraph, "<rpp:KodOs>KO1</rpp:KodOs>" + paragraph, "^must .*KodOs is not an element"},
		{"E208", paragraph, "<rpp:Cast><rpp:Odstavec>1</rpp:Odstavec></rpp:Cast>" + paragraph, "^must .*Cast is not an element"},
		{"E208", "<reg:Status>", article + "<reg:Status>", "^must .*Clanek is not an element"},
		{"G15", ">OK<", ">HOTOVO<", "^must .*not in the schema's list"},
	} {
		original := sample(t, row[0]+"-response")
		changed := strings.ReplaceAll(original, row[1], row[2])
		m := judged(changed)
		NewWithT(t).Expect(said(m)).To(HaveEach(MatchRegexp(row[3])), row[2])
		if row[3] == mayBeOurFault {
			NewWithT(t).Expect(m).To(And(HaveField("Findings", HaveLen(1)), HaveField("Omitted", 0)), "one warning for each name")
			NewWithT(t).Expect(string(m.Root.Bytes())).NotTo(Equal(string(judged(original).Root.Bytes())), "the message is left as it came")
		}
	}
}

func TestThousandsOfAdditionsHideNoViolation(t *testing.T) {
	response := sample(t, "E208-response", "<rpp:UstanoveniPp>", strings.Repeat("<rpp:UstanoveniPp>"+article+"</rpp:UstanoveniPp>", 3000)+
		"<rpp:UstanoveniPp>", "<rpp:RokPravnihoPredpisu>2009", "<rpp:RokPravnihoPredpisu>loni")
	expectFindings(t, judged(response), mayBeOurFault, `^must xsd/valid.*"loni"`)
}

func TestRequestsAndTheUsersOwnSchemasGetNoAllowance(t *testing.T) {
	expectFindings(t, judged(sample(t, "E303-request", ">A115<", ">A1234567890123456<")), "^must xsd/valid")
	own, err := schemaset.Open(testkit.Root() + "/schemas")
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	response := &soap.Message{Body: []byte(sample(t, "E208-response", paragraph, article+paragraph))}
	expectFindings(t, judging.NewJudge(own, 0).Message(response), "^must xsd/valid.*Clanek")
}
