package scenario_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/sample"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func load(t *testing.T, text string, schemas ...string) (scenario.Player, *schemaset.Library, error) {
	folder := t.TempDir()
	testkit.Write(t, folder, "own.xml", testkit.Sample(t, "E303-response"))
	testkit.Write(t, folder, "page.html", "<html>údržba")
	library, err := schemaset.Open(schemas...)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	player, err := scenario.Load(testkit.Write(t, folder, "s.yaml", text), judging.NewJudge(library, 0))
	return player, library, err
}

// serve returns a function that sends a request, and sums up the answer, which has to break no rule.
func serve(t *testing.T, text string, schemas ...string) func(route, body string) string {
	player, library, err := load(t, text, schemas...)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	endpoint := reference.New(player.Hook())
	endpoint.Mock(library)
	server := httptest.NewServer(endpoint)
	t.Cleanup(server.Close)
	return func(route, body string) string {
		response, err := http.Post(server.URL+route, soap.ContentType, strings.NewReader(body))
		if err != nil {
			return "dropped"
		}
		defer response.Body.Close()
		answer, _ := io.ReadAll(response.Body)
		if response.StatusCode == http.StatusOK {
			NewWithT(t).Expect(judging.NewJudge(library, 0).Message(&soap.Message{Body: answer}).Findings).To(BeEmpty(), string(answer))
		}
		return fmt.Sprint(response.StatusCode, " ", string(answer), response.Header.Get("Retry-After"))
	}
}

func TestAnswersComeInTurn(t *testing.T) {
	g, send := NewWithT(t), serve(t, `scenarios:
  - service: e303
    when: {KodAgendy: A115}
    answers:
      - {http: 503, headers: {Retry-After: "5"}}
      - {http: 502, file: page.html}
      - {fault: Server, text: "Kos & syn"}
      - {drop: true}
      - {row: date-in-past}
      - {status: CHYBA, subcode: NENI K DISPOZICI}
      - {file: own.xml, delay: 1ms}
      - {set: {KodCinnosti: [CR7, CR8]}}
      - {set: {KodCinnosti: CR1}}
`)
	request := regexp.MustCompile(`<\w+:KDatu>.*KDatu>`).ReplaceAllString(testkit.Sample(t, "E303-request"), "")
	g.Expect(send("/E303", strings.Replace(request, ">A115<", ">A110<", 1))).To(HavePrefix("200"), "another request takes no turn")
	for _, due := range []string{
		"^503.*5$", "^502 <html>údržba$", "^500.*Server.*Kos &amp; syn", "^dropped", "APLIKACNI CHYBA.*NEPOVOLENY DATUM", "NENI K DISPOZICI",
		">CR58067<", ">CR7<.*>CR8<", ">CR1<.*>CR1<", ">CR1<",
	} {
		g.Expect(send("/E303", request)).To(MatchRegexp("(?s)" + due))
	}
}

func TestAScenarioOfAMockedService(t *testing.T) {
	g, bundle := NewWithT(t), testkit.Official(t, "bundle")
	send := serve(t, `scenarios:
  - service: E20
    when: {Ico: "7064"}
    answers: [{status: CHYBA, subcode: ICO NEEXISTUJE}, {set: {NazevOsoby: "Kos & syn"}}]
`, bundle)
	var request bytes.Buffer
	_, err := sample.Write(&request, &config.Config{Schemas: []string{bundle}}, "E20", sample.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(send("/E20", request.String())).To(And(ContainSubstring("ICO NEEXISTUJE"), Not(ContainSubstring("NazevOsoby"))))
	g.Expect(send("/E20", request.String())).To(ContainSubstring("Kos &amp; syn"))
}

func TestMistakesAreNamedWithTheirLines(t *testing.T) {
	for answer, due := range map[string]string{
		"{htpp: 503}":                                       `:4: unknown key "htpp".*http`,
		"{http: 99}":                                        ":4: 99 is no HTTP status",
		"{http: 503, fault: Server}":                        ":4: one answer cannot have both fault and http",
		"{drop: true, set: {A: b}}":                         ":4: one answer cannot have both drop and set",
		"{subcode: NENALEZENO}":                             ":4: subcode needs status",
		"{row: date-in-pats}":                               `:4: E303 has no row "date-in-pats".*date-in-past`,
		"{set: {KodCinosti: CR1}}":                          ":4: .* has no element KodCinosti.*KodCinnosti",
		"{set: {KodAis: many}}":                             `:4: the schema does not allow "many" in KodAis`,
		"{file: page.html}":                                 ":4: .*page.html:1: .*add http: 200",
		"{file: absent.xml}":                                ":4: .*absent.xml",
		"{delay: 2}":                                        ":4: .*duration",
		"{}\n  - {service: E303, answers: {}}":              ":5: no request can reach this scenario",
		"{}\n  - {service: E20, answers: {}}":               ":5: .*give its schema with --schemas",
		"{}\n  - {service: E105, answers: {file: own.xml}}": ":5: .*own.xml is no response of E105",
	} {
		_, _, err := load(t, "scenarios:\n  - service: E303\n    answers:\n      - "+answer+"\n")
		NewWithT(t).Expect(err).To(MatchError(MatchRegexp("s.yaml"+due)), answer)
	}
}
