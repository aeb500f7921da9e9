package say_test

import (
	"os"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// The real parsers are called, so a library that rewords a message fails this test.
func TestCommonParserErrorsAreCzech(t *testing.T) {
	for text, czech := range map[string]string{
		"<a>\n<b></a>":                 "element b z řádku 2 je ukončen značkou a",
		"<a><b/>":                      "dokument končí uvnitř elementu a",
		"<a/><b/>":                     "za koncem dokumentu",
		"<x:a/>":                       "prefix x elementu a",
		`<a x:b="1"/>`:                 "prefix x atributu b v elementu a",
		"<a>Kos & syn</a>":             "samotný znak &",
		"<a>R&D</a>":                   "chybí středník",
		"<a>&nbsp;</a>":                "entita 'nbsp'",
		"<a>1 < 2</a>":                 "platný název elementu",
		"<a></a":                       "chybí znak >",
		"<a b=1/>":                     "v uvozovkách",
		`<a b="1" b="2"/>`:             "atribut b je uveden dvakrát",
		"<a b/>":                       "atribut b nemá hodnotu",
		`<a b="<"/>`:                   "nesmí obsahovat znak <",
		"<a>\x07</a>":                  "znak s kódem 7",
		"<a>&#1;</a>":                  "odkaz na znak s kódem 1",
		`<a><?xml version="1.0"?></a>`: "deklarace XML",
	} {
		_, err := xsd.Parse([]byte(text))
		NewWithT(t).Expect(say.Reason(err).In(say.Czech)).To(ContainSubstring(czech), text)
	}
	for text, czech := range map[string]string{
		"a: b: c":           "text s dvojtečkou",
		"a:\n  b: 1\n c: 2": "zkontrolujte odsazení",
		"a: 1\nb\nc: 2":     "s mezerou za dvojtečkou",
		`a: "b`:             "koncová uvozovka",
		`a: 'b`:             "koncový apostrof",
		"a: 1\na: 2":        `klíč "a" už je uveden`,
		"a:\n\tb: 1":        "nesmí být znak",
		`a: "C:\data"`:      "za zpětným lomítkem",
	} {
		_, err := yamlfile.Decode("e.yaml", []byte(text), new(map[string]string))
		NewWithT(t).Expect(say.Reason(err).In(say.Czech)).To(ContainSubstring(czech), text)
	}
	_, err := os.Open("nothing")
	NewWithT(t).Expect(say.Reason(err).In(say.Czech)).To(HavePrefix("open nothing: takový soubor"))
}

func TestAForeignMessageKeepsItsEnglishAndCanBeMasked(t *testing.T) {
	for message, masked := range map[string]string{"Entity 'Novak' not defined": "Entity '***' not defined", "Novak is odd": "***"} {
		phrase := say.Foreign(message, say.Unparsed)
		NewWithT(t).Expect(phrase.String()).To(Equal(message))
		NewWithT(t).Expect(phrase.WithoutUnparsed().String()).To(Equal(masked))
	}
}
