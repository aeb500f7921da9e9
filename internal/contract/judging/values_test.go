package judging_test

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

func TestValuesThatNobodyCanHaveMeant(t *testing.T) {
	const name = "Správa referenčních údajů RPP"
	for value, want := range map[string]string{
		"SprĂˇva": "wrong encoding", "SprÃ¡va": "wrong encoding", "Ĺ™idiÄŤ": "wrong encoding", "Spr\uFFFDva": "wrong encoding",
		"referen?ních": "question marks", "A &amp;amp; B": "escaped twice", "null": "program's word", "[object Object]": "program's word",
		"System.String[]": "program's word", "SprávaSpráva": "written twice",
		"Čí je to? ŽÁDOST Ä Å": "", "Věda &amp; výzkum": "", "https://a.test/?b=1": "", "111111": "", "Nullius": "",
	} {
		m := judged(sample(t, "E208-response", name, value))
		if want == "" {
			expectFindings(t, m)
		} else {
			expectFindings(t, m, "^should values/damaged.*"+want)
		}
	}
}

func TestTheFormsOfCodes(t *testing.T) {
	for _, row := range [][4]string{
		{"E208", "KodOs>00007064", "KodOs>7064", "without its leading zeros"},
		{"E208", "KodOs>00007064", "KodOs>8195604.9999", "without its leading zeros"},
		{"E208", "KodOs>00007064", "KodOs>xyz", "neither an OVM"},
		{"E208", "KodOs>00007064", "KodOs>28195604.0x", "neither an OVM"},
		{"E208", "KodOs>00007064", "KodOs>28195604.9999"},
		{"E208", "KodOs>00007064", "KodOs>00007064.12"},
		{"E208", "KodOs>00007064", "KodOs>KU20"},
		{"E208", ">R<", ">X<", "not made of R, W and H"},
		{"E208", ">R<", ">RH<"},
		{"E105", "KodOvm>00007064", "KodOvm>7064", "without its leading zeros"},
		{"E105", ">A345<", ">345<", "the code of an agenda"},
		{"E303", ">CR816<", ">816<", "the code of an activity"},
		{"E303", ">CR816<", ">PC0001<"},
	} {
		if m := judged(sample(t, row[0]+"-response", row[1], row[2])); row[3] == "" {
			expectFindings(t, m)
		} else {
			expectFindings(t, m, "^should values/damaged.*"+row[3])
		}
	}
}

func TestWhoseRightsAnAnswerMayList(t *testing.T) {
	for _, row := range [][3]string{
		{"28195604.9999", "28195604.9999"}, {"28195604.9999", "28195604"}, {"28195604", "28195604.9999"}, {"28195604.9999", "KU20"},
		{"28195604.9999", "41197518.9999", "must"}, {"28195604.9999", "41197518", "must"}, {"28195604", "41197518.9999", "must"},
		{"28195604", "28195604.12", "should"},
	} {
		request := strings.ReplaceAll(sample(t, "E208-request", "KodOvm>00007064", "KodOvm>"+row[0]), "KodOvm", "KodSpuu")
		response := strings.ReplaceAll(sample(t, "E208-response"), "KodOs>00007064", "KodOs>"+row[1])
		x := &soap.Exchange{Request: &soap.Message{Body: []byte(request)}, Response: &soap.Message{Body: []byte(response)}}
		level := ""
		for _, finding := range judge.Exchange(x, judging.Context{}).Response.Findings {
			if finding.Rule == "exchange/filter" {
				level = string(finding.Level)
			}
		}
		NewWithT(t).Expect(level).To(Equal(row[2]), "%v", row)
	}
}

func fault(header, parts string) *judging.Message {
	return judged(`<s:Envelope xmlns:s="` + soap.Space + `"><s:Header>` + header +
		`</s:Header><s:Body><s:Fault>` + parts + `</s:Fault></s:Body></s:Envelope>`)
}

func TestHeadersAndFaults(t *testing.T) {
	const code, text = "<faultcode>s:Client</faultcode>", "<faultstring>x</faultstring>"
	expectFindings(t, fault(`<a xmlns="urn:a" s:mustUnderstand="0"/><a xmlns="urn:a" s:mustUnderstand="1" s:actor="urn:b"/>`, code+text))
	expectFindings(t, fault(`<a/>`, code+text), "^must soap/header.*no namespace")
	expectFindings(t, fault(`text`, code+text), "^must soap/envelope.*Header holds text")
	expectFindings(t, fault(`<a xmlns="urn:a" s:mustUnderstand="true"/>`, code+text), "^must soap/header.*must be 0 or 1")
	expectFindings(t, fault(`<a xmlns="urn:a" s:mustUnderstand="1"/>`, code+text), "^should soap/header")
	expectFindings(t, fault("", code+code+text), "^must soap/fault.*more than one faultcode")
	expectFindings(t, fault("", "<faultcode>s:Chyba klienta</faultcode>"+text), "^must soap/fault.*qualified name")
	expectFindings(t, fault("", "<faultcode>Client</faultcode>"+text), "^should soap/fault")
	for _, trace := range []string{
		"at cz.a.B.run(B.java:12)", "   v Firma.Sluzba.Cti(String x) v C:\\a.cs:řádek 7", "Traceback (most recent call last):",
		"#0 /srv/a.php(12): f()", "at Object.f (/srv/a.js:12:3)",
	} {
		expectFindings(t, fault("", code+text+"<detail><t>x\n"+trace+"</t></detail>"), "^should values/stack-trace")
	}
	expectFindings(t, fault("", code+"<faultstring>Invalid content at line 3 (column 7) v elementu a.b (c)</faultstring>"))
}

func TestWhatTheSourcesAllowOfG15AndOfTheNewerList(t *testing.T) {
	warning := func(subcode, text string) *judging.Message {
		detail := "VAROVANI</VysledekKod><VysledekDetail><VysledekSubKod>" + subcode +
			"</VysledekSubKod><VysledekPopis>" + text + "</VysledekPopis></VysledekDetail>"
		response := sample(t, "G15-response", "OK</VysledekKod>", detail)
		return judged(regexp.MustCompile(`(?s)<GsbOdpoved>.*</GsbOdpoved>`).ReplaceAllString(response, "<GsbOdpoved/>"))
	}
	expectFindings(t, warning("NENALEZENO", "IPA:OPR02"))
	NewWithT(t).Expect(warning("SPECIFIKACE V POPISU", "IPA:OPR01").RowMeaning(catalog.Environment)).NotTo(BeNil())
	NewWithT(t).Expect(warning("SPECIFIKACE V POPISU", "Jiný důvod").RowMeaning(catalog.Environment)).To(BeNil())
	NewWithT(t).Expect(warning("SPECIFIKACE V POPISU", "Jiný důvod").Findings).To(HaveEach(HaveField("Source", "G15 §7.2")))

	newer := judged(strings.ReplaceAll(sample(t, "E303-request"), "SeznamUdaju", "SeznamUdajuKodRpp"))
	expectFindings(t, newer, "^should xsd/valid.*known only from E339")
	NewWithT(t).Expect(newer.Payload.Find("SeznamUdajuKodRpp")).NotTo(BeNil())
}

func TestHalfACharacterInUTF16(t *testing.T) {
	whole := charset.UTF16([]byte(sample(t, "E208-response", "Správa", "Spr\uFFFDva")))
	expectFindings(t, judged(string(bytes.Replace(whole, []byte("\xfd\xff"), []byte("\x00\xd8"), 1))),
		"^must xml/encoding.*lone surrogate", "values/damaged")
}
