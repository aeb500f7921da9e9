package charset_test

import (
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/egoncheck/egoncheck/internal/text/charset"
)

const czech = "<a>\nPříliš žluťoučký kůň</a>"

func document(declared string, as encoding.Encoding) []byte {
	text := czech
	if declared != "" {
		text = `<?xml version="1.0" encoding='` + declared + `'?>` + text
	}
	data, _ := as.NewEncoder().Bytes([]byte(text))
	return data
}

func TestXML(t *testing.T) {
	littleEndian, bigEndianUnmarked := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, test := range []struct {
		declared, header string
		actual           encoding.Encoding
		problem          string
	}{
		{"", "", unicode.UTF8, ""},
		{"UTF-8", "utf-8", unicode.UTF8BOM, ""},
		{"", "", littleEndian, ""},
		{"UTF-16", "utf-16", bigEndianUnmarked, ""},
		{"windows-1250", "", charmap.Windows1250, ""},
		{"cp1250", "windows-1250", charmap.Windows1250, ""},
		{"ISO-8859-2", "", charmap.ISO8859_2, ""},
		{"", "latin2", charmap.ISO8859_2, ""},
		{"utf-8", "", charmap.Windows1250, "it declares utf-8, but byte 0xF8 is not UTF-8"},
		{"", "", charmap.Windows1250, "with no declaration it must be UTF-8"},
		{"windows-1250", "", unicode.UTF8, "it declares windows-1250, but its bytes are UTF-8"},
		{"windows-1250", "", unicode.UTF8BOM, "but its bytes are UTF-8"},
		{"utf-8", "", littleEndian, "but its bytes are UTF-16"},
		{"utf-16", "", unicode.UTF8, "8-bit"},
		{"ISO-8859-2", "", charmap.Windows1250, "saved in another one"},
		{"us-ascii", "", unicode.UTF8, "not ASCII"},
		{"windows-1250", "utf-8", charmap.Windows1250, "its Content-Type says utf-8"},
		{"klingon", "", unicode.UTF8, "not supported"},
	} {
		g := NewWithT(t)
		text, err := charset.XML(document(test.declared, test.actual), test.header)
		if test.problem == "" {
			g.Expect(err).NotTo(HaveOccurred(), "%+v", test)
			g.Expect(string(text)).To(HaveSuffix(czech))
		} else {
			g.Expect(err).To(MatchError(ContainSubstring(test.problem)), "%+v", test)
		}
	}
}

func TestTextDoesNotGuessACodePage(t *testing.T) {
	_, err := charset.Text(document("", charmap.Windows1250))
	NewWithT(t).Expect(err).To(And(HaveField("Line", 2), MatchError(ContainSubstring("save it as UTF-8"))))
}
