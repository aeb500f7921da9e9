package redact_test

import (
	"fmt"
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

func saved(r *redact.Redactor, header http.Header, body string) (*soap.Message, []string) {
	r.Limit = soap.DefaultLimit
	safe, masked := r.Exchange(&soap.Exchange{Request: &soap.Message{Header: header, Body: []byte(body)}})
	return safe.Request, masked
}

func TestMaskedValuesGoAndLinesStay(t *testing.T) {
	for body, want := range map[string]string{
		"<a><Uzivatel x='1'>Jana\nNová</Uzivatel>\n<b/></a>":     "<a><Uzivatel x=\"***\">***</Uzivatel>\n\n  <b/>\n</a>",
		"<Uzivatel><![CDATA[<Jana>]]><!-- Jana --></Uzivatel>":   "<Uzivatel>***</Uzivatel>",
		"<a><Uzivatel><b>Jana</b></Uzivatel><c>Jiný</c></a>":     "<a><Uzivatel><b>***</b></Uzivatel><c>Jiný</c></a>",
		"<a><UZIVATEL>Jan</UZIVATEL><c>pan JAN, Janov</c></a>":   "<a><UZIVATEL>***</UZIVATEL><c>pan ***, Janov</c></a>",
		"<a><Uzivatel>2024</Uzivatel><c>2024-05-01 2024</c></a>": "<a><Uzivatel>***</Uzivatel><c>2024-05-01 ***</c></a>",
		"<a><c>&lt;x:uzivatel>Y&lt;/x:uzivatel></c></a>":         "<a><c>***</c></a>",
		"<Uzivatel/><UzivatelId>7</UzivatelId><Uzivatel>cut sh":  "***",
	} {
		safe, masked := saved(&redact.Redactor{Elements: []string{"Uzivatel"}}, http.Header{}, body)
		NewWithT(t).Expect(string(safe.Body)).To(Equal(want))
		NewWithT(t).Expect(masked).To(ContainElement("Uzivatel"))
	}
}

func TestAMaskedDateIsHiddenInItsUsualSpellings(t *testing.T) {
	for _, spelling := range []string{
		"4.10.1961", "04. 10. 1961", "04.10.61", "1961-10-04T00:00", "19611004", "10/4/1961", "4. října 1961", "04-OCT-61", "Wed Oct 04",
	} {
		safe, _ := saved(&redact.Redactor{Elements: []string{"Datum"}}, nil, "<a><Datum>1961-10-04+01:00</Datum><b>born "+spelling+", 5.10.1961</b></a>")
		NewWithT(t).Expect(string(safe.Body)).To(MatchRegexp(`born \*\*\*(T00:00)?, 5.10.1961`), spelling)
	}
}

func TestAMaskedKeyIsFollowedToItsRecord(t *testing.T) {
	entry := "<PrevodAifo><LokalniAifo>%s</LokalniAifo><GlobalniAifo>%s</GlobalniAifo></PrevodAifo>"
	address := "<PolozkovaAdresa><UliceNazev>%s</UliceNazev><AdresniMistoKod>%s</AdresniMistoKod></PolozkovaAdresa>"
	body := fmt.Sprintf("<a>"+entry+entry+"<Aifo>1</Aifo><AdresaPobytu>21</AdresaPobytu>"+address+address+"<b>tajnyklic</b></a>",
		"1", "tajnyklic", "2", "jinyklic", "Tajná", "21", "Jiná", "22")
	safe, _ := saved(&redact.Redactor{Elements: []string{"Aifo", "AdresaPobytu"}}, nil, body)
	NewWithT(t).Expect(string(safe.Body)).To(And(Not(MatchRegexp("(?i)tajn")), ContainSubstring("jinyklic"), ContainSubstring("Jiná")))
}

func TestWhatCannotBeSearchedIsNotKept(t *testing.T) {
	safe, _ := saved(&redact.Redactor{Elements: []string{"Uzivatel"}}, http.Header{"Content-Encoding": {"br"}}, "Jana")
	NewWithT(t).Expect(string(safe.Body)).To(Equal(say.Hidden))
}

func TestAnUntouchedBodyIsTheExactBytes(t *testing.T) {
	packed := string(soap.Gzip([]byte("<a>1</a>")))
	safe, masked := saved(&redact.Redactor{Elements: []string{"Uzivatel"}}, http.Header{"Content-Encoding": {"gzip"}}, packed)
	NewWithT(t).Expect(string(safe.Body)).To(Equal(packed))
	NewWithT(t).Expect(masked).To(BeNil())
}

func TestWhatWasHiddenOnceIsHiddenWhereverItIsQuoted(t *testing.T) {
	g, r := NewWithT(t), &redact.Redactor{Elements: []string{"Uzivatel"}}
	safe, _ := saved(r, http.Header{"Authorization": {"Bearer tok-123456"}}, `<Uzivatel>Jana "N" &amp; spol.</Uzivatel>`)
	g.Expect(safe.Header.Get("Authorization")).To(Equal(say.Hidden))
	quoting := say.That("got %s", say.That("%q", `Jana "N" & spol.`)).Advise("%s or %s", "tok-123456", `Jana "…`)
	g.Expect(r.Phrase(quoting).String()).To(Equal(`got "***."; *** or *** "…`))
	inside := r.Finding(model.Finding{XPath: "/a/Uzivatel[2]", Text: "Ja", Message: say.Raw("Ja is too short")})
	g.Expect(inside.In(say.English)).To(And(HaveField("Text", say.Hidden), HaveField("Message", Not(ContainSubstring("Ja")))))
}
