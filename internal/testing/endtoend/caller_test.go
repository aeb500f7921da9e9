package endtoend

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/sample"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// asked is the sample request of a service, with each old text replaced by the new one after it, and the mock's answer to it.
func asked(t *testing.T, library *schemaset.Library, code string, oldAndNew ...string) judging.Outcome {
	t.Helper()
	var text bytes.Buffer
	_, err := sample.Write(&text, &config.Config{Schemas: officialLayers(t)}, code, sample.Options{})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	body := text.String()
	for pair := range slices.Chunk(oldAndNew, 2) {
		changed := regexp.MustCompile(pair[0]).ReplaceAllString(body, pair[1])
		NewWithT(t).Expect(changed).NotTo(Equal(body), pair[0])
		body = changed
	}
	endpoint, reply := reference.New(), httptest.NewRecorder()
	endpoint.Mock(library)
	request := httptest.NewRequest(http.MethodPost, "/"+code, strings.NewReader(body))
	request.Header.Set("Content-Type", soap.ContentType)
	endpoint.ServeHTTP(reply, request)
	return judging.NewJudge(library, 0).Exchange(&soap.Exchange{
		Status: reply.Code, Request: &soap.Message{Body: []byte(body)}, Response: &soap.Message{Header: reply.Header(), Body: reply.Body.Bytes()},
	}, judging.Context{})
}

func official(t *testing.T) *schemaset.Library {
	library, err := schemaset.Open(officialLayers(t)...)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return library
}

func broken(message *judging.Message) (found []string) {
	for _, finding := range message.Findings {
		found = append(found, finding.Symptom+" "+string(finding.Level))
	}
	return found
}

const threeFields = `<ia:AutorizaceInfo><ia:SeznamUdaju>Jmeno Prijmeni DatumNarozeni</ia:SeznamUdaju></ia:AutorizaceInfo>$0`

func TestWhatACallerOwes(t *testing.T) {
	library := official(t)
	for _, c := range []struct {
		code, old, changed string
		due                []string
	}{
		{"E03", `<rt:Uzivatel>.*`, "", []string{"caller/named must"}},
		{"E278", `<rt:DuvodUcel>.*`, "", []string{"caller/named must"}},
		{"E20", `<rt:Subjekt>.*`, "", []string{"caller/named should"}},
		{"E03", `:Aifo>1<`, ":Aifo>2<", []string{"caller/aifo-map must"}},
		{"E03", `:Aifo>1<`, ":Aifo>01<", nil},
		{"E03", `(?s)<rt:PrevodAifo>.*</rt:PrevodAifo>`, "$0$0", []string{"caller/lists:twice should"}},
		{"E20", `:Ico>00007064<`, ":Ico>00007065<", []string{"caller/ico should"}},
		{"E20", `:Ico>00007064<`, ":Ico>7064<", nil},
	} {
		NewWithT(t).Expect(broken(asked(t, library, c.code, c.old, c.changed).Request)).To(Equal(c.due), "%+v", c)
	}
}

func TestTheMockAnswersTheQuestion(t *testing.T) {
	testkit.Exhaustive(t)
	g, library := NewWithT(t), official(t)
	for code, shown := range map[string]string{
		"E03": "Prijmeni", "E276": "Prijmeni", "E05": "Prijmeni", "E278": "Prijmeni", "E20": "NazevOsoby", "E256": "NazevOsoby",
		"E36": "ObecNazev", "E251": "ObecNazev",
	} {
		first, second := asked(t, library, code), asked(t, library, code)
		g.Expect(slices.Concat(broken(first.Request), broken(first.Response))).To(BeEmpty(), code)
		g.Expect(first.Response.Payload.Find(shown).Value()).To(And(Not(BeEmpty()), Equal(second.Response.Payload.Find(shown).Value())), code)
		g.Expect(first.Response.Payload.Find("VysledekSubKod")).To(BeNil(), code)
	}
	g.Expect(asked(t, library, "E20", `:Ico>00007064<`, ":Ico>00838420<").Response.Payload.Find("Ico").Value()).To(Equal("00838420"))
	var fields []string
	for _, field := range asked(t, library, "E03", `<ia:MapaAifo>`, threeFields).Response.Payload.Child("RobOdpoved").First().Children {
		fields = append(fields, field.Name)
	}
	g.Expect(fields).To(ConsistOf("RobAplikacniStatus", "Jmeno", "Prijmeni", "DatumNarozeni"))
}

func TestAnAnswerToAnotherQuestionIsAFinding(t *testing.T) {
	library := official(t)
	for _, c := range [][4]string{
		{"E20", `:Ico>00007064<`, ":Ico>00838420<", "exchange/subject must"},
		{"E03", `GlobalniAifo>a`, "GlobalniAifo>b", "exchange/subject should"},
		{"E03", `<ia:MapaAifo>`, threeFields, "exchange/fields should"},
	} {
		question, other := asked(t, library, c[0], c[1], c[2]), asked(t, library, c[0])
		other.Response.Payload.Find("AgendaZadostId").SetText(question.Request.RequestID().Value())
		pair := judging.NewJudge(library, 0).Exchange(&soap.Exchange{
			Request:  &soap.Message{Body: question.Request.Payload.Clone().Bytes()},
			Response: &soap.Message{Body: other.Response.Payload.Clone().Bytes()},
		}, judging.Context{})
		NewWithT(t).Expect(broken(pair.Response)).To(HaveEach(c[3]), "%v", c)
	}
}
