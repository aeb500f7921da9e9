package logs

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

const message = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">` + "\n<s:Body><a>%s</a></s:Body></s:Envelope>"

func firstReading(envelope Envelope) Text {
	for text := range envelope.Readings {
		return text
	}
	panic("no reading")
}

func TestNoMessageIsLostWhereTheChunksMeet(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		var log strings.Builder
		var lines []int
		for range rapid.IntRange(1, 4).Draw(r, "messages") {
			log.WriteString(strings.Repeat("x\n", rapid.SampledFrom([]int{0, chunk / 2, (chunk - after) / 2}).Draw(r, "gap")))
			log.WriteString(strings.Repeat(" ", rapid.IntRange(0, 2*after).Draw(r, "shift")))
			lines = append(lines, strings.Count(log.String(), "\n")+1)
			fmt.Fprintf(&log, message, strings.Repeat("v", rapid.SampledFrom([]int{1, chunk}).Draw(r, "size")))
		}
		var found []int
		for envelope := range NewScanner(iotest.HalfReader(strings.NewReader(log.String())), soap.DefaultLimit).All {
			NewWithT(r).Expect(string(firstReading(envelope).XML)).To(And(HavePrefix("<s:Envelope "), HaveSuffix("v</a></s:Body></s:Envelope>")))
			found = append(found, envelope.Line)
		}
		NewWithT(r).Expect(found).To(Equal(lines))
	})
}

func TestTheLimitHoldsForEachMessage(t *testing.T) {
	small := fmt.Sprintf(message, strings.Repeat("v", 700<<10))
	log := small + fmt.Sprintf(message, strings.Repeat("v", 3<<20)) + small + small
	var unread []string
	for envelope := range NewScanner(strings.NewReader(log), 1<<20).All {
		unread = append(unread, envelope.Unread.String())
	}
	NewWithT(t).Expect(unread).To(HaveExactElements("", ContainSubstring("larger than the limit"), "", ""))
}

func FuzzScanner(f *testing.F) {
	plain := fmt.Sprintf(message, "***")
	for _, seed := range []string{plain, strconv.Quote(plain), html.EscapeString(plain), plain[:70] + "\n12:00:00 " + plain} {
		f.Add([]byte(seed))
	}
	for _, seed := range []string{
		strings.ReplaceAll("1| "+plain, "\n", "[\\n]\"\n2| "), strings.ReplaceAll(plain, "\n", "\r\n1f\r\n\x1b[0m#012"),
		strings.ReplaceAll(`{"log":`+strconv.Quote(plain)+"}", `\n`, "\"}\n{\"log\":\""),
		strings.ReplaceAll(strconv.Quote(plain), " ", "\\\n \\ "),
		base64.StdEncoding.EncodeToString([]byte(plain + plain)), string(charset.UTF16([]byte(plain))), `<p:A xmlns:p="urn:cz:isvs:a"></p:A>`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, log []byte) {
		for envelope := range NewScanner(bytes.NewReader(log), 1<<12).All {
			// Colour shifts the offsets, and UTF-16 has lines of its own.
			if line := bytes.Count(log[:envelope.Offset], []byte("\n")) + 1; line != envelope.Line && !bytes.ContainsAny(log, "\x00\x1b") {
				t.Errorf("the message at line %d is said to be at %d", line, envelope.Line)
			}
			if !envelope.Unread.IsZero() {
				continue
			}
			for text := range envelope.Readings {
				if text.Lines != nil && len(text.Lines) != bytes.Count(text.XML, []byte("\n"))+1 || !utf8.Valid(text.XML) {
					t.Errorf("%q has the lines %v", text.XML, text.Lines)
				}
			}
		}
	})
}
