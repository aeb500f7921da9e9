package validate_test

import (
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
	"github.com/egoncheck/egoncheck/validate"
)

func TestMatchers(t *testing.T) {
	g := NewWithT(t)
	good, bad := testkit.Sample(t, "E303-response"), testkit.Sample(t, "E303-request", ">999001<", ">x<")
	g.Expect(good).To(And(validate.Conform(), validate.HaveStatus("VAROVANI", "PREKROCEN POCET")))
	g.Expect([]byte(good)).
		NotTo(Or(validate.HaveStatus("OK"), validate.HaveStatus("VAROVANI", "PRAZDNY SEZNAM"), validate.HaveFinding("xsd/valid")))
	g.Expect(validate.Message([]byte(bad))).To(And(Not(validate.Conform()), validate.HaveFinding("xsd/valid")))
	g.Expect(validate.Conform().FailureMessage(bad)).To(ContainSubstring(`message:14: MUST: Ais is "x"`))

	// Negating these must not turn "not judged" into green.
	g.Expect(validate.Conform().Match("<unknown/>")).Error().To(MatchError(ContainSubstring("could not be judged")))
	g.Expect(validate.Conform().Match(reports.Message{})).Error().To(HaveOccurred())
	g.Expect(validate.Conform().Match(42)).Error().To(HaveOccurred())
	g.Expect(validate.HaveStatus("OK").Match(bad)).Error().To(MatchError(ContainSubstring("no response")))
	g.Expect(validate.HaveStatus("Ok").Match(good)).Error().To(MatchError(ContainSubstring("no status")))
	g.Expect(validate.HaveRow("date-in-pats").Match(good)).Error().To(MatchError(ContainSubstring("did you mean date-in-past")))
	g.Expect(validate.HaveFinding("xsd/vaild").Match(good)).Error().To(MatchError(ContainSubstring("no rule")))
}

func TestOfficialSchemas(t *testing.T) {
	g := NewWithT(t)
	official, err := validate.New(testkit.Official(t, "bundle"))
	g.Expect(err).NotTo(HaveOccurred())
	request := []byte(testkit.Read(t, testkit.Root(), "examples/pack-e20/ros-cti-ico.xml"))
	g.Expect(official.Message(request)).
		To(And(validate.Conform(), HaveField("Service", "E20"), HaveField("Schema", "bundle: egon/xsd/IszrRosCtiIco.xsd")))
	g.Expect(validate.Message(request).Outcome).To(Equal(reports.Error))

	const response = `<RosCtiIcoResponse xmlns="urn:cz:isvs:iszr:schemas:IszrRosCtiIco:v1"><OdpovedInfo xmlns="urn:cz:isvs:iszr:schemas:IszrAbstract:v1" xmlns:r="urn:cz:isvs:reg:schemas:RegTypy:v1">
	<r:CasOdpovedi>2024-01-01T00:00:00Z</r:CasOdpovedi><r:Status><r:VysledekKod>OK</r:VysledekKod></r:Status><r:AgendaZadostId>11111111-1111-1111-1111-111111111111</r:AgendaZadostId></OdpovedInfo></RosCtiIcoResponse>`
	_, result := official.Exchange(request, []byte(response))
	g.Expect(result.Findings).To(HaveExactElements(HaveField("Rule", "exchange/echo"), HaveField("Rule", "exchange/answer")),
		"the common rules hold for any service")

	otherRPP := strings.ReplaceAll(testkit.Sample(t, "E105-response", "<rpp:VysledekKod>OK", "<rpp:VysledekKod>CHYBA"),
		"RppCtiZmeny", "RppVypisSla")
	otherRPP = regexp.MustCompile(`(?s)<autocont3:ZmenaTypP>.*</autocont3:ZmenaTypP>`).ReplaceAllString(otherRPP, "")
	g.Expect(official.Message([]byte(otherRPP))).To(And(HaveField("Outcome", reports.Warning), validate.HaveFinding("status/head-on-error")))
}
