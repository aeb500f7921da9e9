package inputs_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

func TestListing(t *testing.T) {
	g, folder := NewWithT(t), t.TempDir()
	for _, name := range []string{
		"b.TXT", "a žádost.XML", "a odpověď.XML", "x-request.xml", "x-response.xml", "sub/y-response.xml", "notes.pdf", ".git/c.xml",
	} {
		testkit.Write(t, folder, name, "")
	}
	in := func(name string) string { return filepath.Join(folder, name) }
	listing := inputs.List([]string{folder, in("notes.pdf"), in("gone.xml"), t.TempDir()}, false)
	g.Expect(listing.Units).To(Equal([]inputs.Unit{
		{Path: in("a žádost.XML"), Partner: in("a odpověď.XML")}, {Path: in("b.TXT")}, {Path: in("sub/y-response.xml")},
		{Path: in("x-request.xml"), Partner: in("x-response.xml")}, {Path: in("notes.pdf")},
	}))
	g.Expect(listing.PassedOver).To(Equal(1))
	g.Expect(listing.Problems).To(HaveExactElements(HaveField("Err", MatchError(ContainSubstring("gone.xml"))),
		HaveField("Err", MatchError(ContainSubstring("holds no log")))))
}

// However a tool or an editor has mangled a dump, the bodies come out as they went in.
func TestDumps(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		var dump string
		var bodies []string
		newline := rapid.SampledFrom([]string{"\r\n", "\n"}).Draw(t, "newline")
		for i := range 2 * rapid.IntRange(1, 3).Draw(t, "exchanges") {
			body := fmt.Sprintf("<a>\n%s\n</a>", rapid.StringMatching(`[a-zř:0-9\n]{0,40}`).Draw(t, "text"))
			bodies = append(bodies, body)
			start := "POST http://host.test/E105 HTTP/1.1"
			if i%2 == 1 {
				start = rapid.SampledFrom([]string{"HTTP/1.1 200 OK", "HTTP/2 200",
					"HTTP/1.1 100 Continue" + newline + newline + "HTTP/1.1 200 OK"}).Draw(t, "status")
			}
			packed := string(soap.Gzip([]byte(body)))
			form := rapid.SampledFrom([][2]string{
				{fmt.Sprint("Content-Length: ", len(body)), body}, {"Content-Length: 3", body}, {"Content-Length: 99999", body}, {"X-Other: 1", body},
				{"Transfer-Encoding: chunked", fmt.Sprintf("2\r\n%s\r\n%x;x=y\r\n%s\r\n0\r\n\r\n", body[:2], len(body)-2, body[2:])},
				{"Transfer-Encoding: chunked", body},
				{fmt.Sprint("Content-Encoding: gzip", newline, "Content-Length: ", len(packed)), packed}, {"Content-Encoding: gzip", body},
			}).Draw(t, "form")
			dump += start + newline + "content-type: text/xml;" + newline + " charset=utf-8" + newline +
				form[0] + newline + newline + form[1] + rapid.SampledFrom([]string{"", newline, newline + newline}).Draw(t, "gap")
		}

		g := NewWithT(t)
		found, err := inputs.Split([]byte(dump), soap.DefaultLimit)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(found).To(HaveLen(len(bodies) / 2))
		for i, body := range bodies {
			wire, place := found[i/2].Request, found[i/2].RequestAt
			if i%2 == 1 {
				wire, place = found[i/2].Response, found[i/2].ResponseAt
			}
			unpacked, err := wire.Unpack(soap.DefaultLimit)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect([]string{strings.TrimSpace(string(unpacked.Document)), unpacked.Charset}).To(Equal([]string{body, "utf-8"}))
			if !place.Packed {
				g.Expect(strings.Split(dump, "\n")[place.Line-1]).To(Equal("<a>"))
			}
		}
	})
}

func fuzzSplit(f *testing.F, prefix string) {
	f.Fuzz(func(t *testing.T, rest []byte) {
		data := append([]byte(prefix), rest...)
		found, _ := inputs.Split(data, 1<<16)
		for _, exchange := range found {
			if line := max(exchange.RequestAt.Line, exchange.ResponseAt.Line); line < 1 || line > strings.Count(string(data), "\n")+1 {
				t.Fatalf("line %d is not in the file", line)
			}
		}
	})
}

func FuzzDump(f *testing.F) {
	f.Add([]byte("Content-Length: 4\r\n\r\n<a/>HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n4\r\n<a/>\r\n0\r\n\r\n"))
	f.Add([]byte("Content-Type: multipart/related; boundary=b\n\n--b\n\n<a/>\n--b--\n"))
	fuzzSplit(f, "POST /E105 HTTP/1.1\r\n")
}

func FuzzHAR(f *testing.F) {
	f.Add([]byte(`{"entries": [{"request": {"method": "POST", "headers": [{"name": "SOAPAction", "value": ""}], "postData": {"text": "<a/>"}},
		"response": {"status": 200, "content": {"encoding": "base64", "text": "PGEvPg=="}}}]}}`))
	fuzzSplit(f, `{"log": `)
}
