package soap_test

import (
	"bytes"
	"compress/flate"
	"compress/zlib"
	"io"
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

const (
	mtomType = `multipart/related; boundary=b; type=application/xop+xml; start="<root>"`
	mtomRoot = `<a><d> <x:Include xmlns:x="` + soap.XOPSpace + `" href="cid:p%40q"/> </d></a>`
	mtom     = "--b\r\nContent-ID: <p@q>\r\nContent-Transfer-Encoding: base64\r\n\r\naGk=\r\n--b\r\nContent-ID: <root>\r\nContent-Type: application/xop+xml; charset=utf-8\r\n\r\n" +
		mtomRoot + "\r\n--b--\r\n"
)

func message(header, value, body string) *soap.Message {
	return &soap.Message{Header: http.Header{header: {value}}, Body: []byte(body)}
}

func TestMTOM(t *testing.T) {
	g := NewWithT(t)
	unpacked, err := message("Content-Type", mtomType, mtom).Unpack(soap.DefaultLimit)
	g.Expect(err).NotTo(HaveOccurred())
	root, _ := xsd.Parse(unpacked.Document)
	g.Expect(unpacked.Inline(root, soap.DefaultLimit)).To(BeNil())
	g.Expect(root.Child("d").Text).To(Equal("aGk="))

	g.Expect(message("Content-Type", mtomType, strings.TrimSuffix(mtom, "--b--\r\n")).Unpack(soap.DefaultLimit)).
		Error().To(MatchError(ContainSubstring("cut short")))
	g.Expect(message("Content-Type", mtomType, strings.Replace(mtom, "<root>", "<other>", 1)).Unpack(soap.DefaultLimit)).
		Error().To(MatchError(ContainSubstring("no root part")))
	g.Expect(message("Content-Type", "multipart/related", mtom).Unpack(soap.DefaultLimit)).Error().
		To(MatchError(ContainSubstring("no boundary")))
}

func TestCompression(t *testing.T) {
	const text = "<a>0123456789</a>"
	deflated := func(open func(io.Writer) io.WriteCloser) string {
		var packed bytes.Buffer
		writer := open(&packed)
		_, _ = writer.Write([]byte(strings.Repeat(text, 100)))
		_ = writer.Close()
		return packed.String()
	}
	for _, wire := range []*soap.Message{
		message("Content-Encoding", "GZIP", string(soap.Gzip([]byte(strings.Repeat(text, 100))))),
		message("Content-Encoding", "deflate", deflated(func(out io.Writer) io.WriteCloser { return zlib.NewWriter(out) })),
		message("Content-Encoding", "deflate", deflated(func(out io.Writer) io.WriteCloser { raw, _ := flate.NewWriter(out, 1); return raw })),
	} {
		exact := soap.Limit(100 * len(text))
		NewWithT(t).Expect(wire.Unpack(exact)).To(HaveField("Document", HaveLen(int(exact))))
		NewWithT(t).Expect(wire.Unpack(exact - 1)).Error().To(Satisfy(soap.IsTooLarge))
	}
}

func TestEditsKeepARequestValid(t *testing.T) {
	g := NewWithT(t)
	root, _ := xsd.Parse([]byte(testkit.Sample(t, "E105-request")))
	payload := root.Child("Body").First()
	schema, _ := schemaset.Builtin().For(payload.Space, payload.Name)
	request := soap.NewRequest(payload, schema.Model.Root(payload.Space, payload.Name))

	g.Expect(request.Set("IdZpravy", "7")).To(Succeed())
	g.Expect(request.Set("DuvodUcel", "a < b")).To(Succeed())
	g.Expect(request.Set("SeznamUdaju", "Agenda")).To(Succeed())
	g.Expect(request.Payload.Find("CasZmenyOd")).To(BeNil(), "the other branch of the choice gives way")
	g.Expect(payload.Find("CasZmenyOd")).NotTo(BeNil(), "the original is untouched")
	sent, _ := xsd.Parse(request.Envelope.Bytes())
	g.Expect(schema.Accepts(sent.Child("Body").First())).To(BeTrue())
	g.Expect(request.Set("TypVipisu", "A")).To(MatchError(ContainSubstring("did you mean TypVypisu?")))
}

func FuzzMTOM(f *testing.F) {
	f.Add(mtomType, []byte(mtom))
	f.Add("", []byte(mtom))
	f.Fuzz(func(t *testing.T, contentType string, body []byte) {
		const limit = 1 << 16
		wire := &soap.Message{Body: body}
		if contentType != "" {
			wire.Header = http.Header{"Content-Type": {contentType}}
		}
		unpacked, err := wire.Unpack(limit)
		if err == nil && len(unpacked.Document) > limit {
			t.Fatalf("%d bytes came through the limit", len(unpacked.Document))
		}
		if root, err := xsd.Parse(unpacked.Document); err == nil {
			if reference, err := unpacked.Inline(root, limit); (reference == nil) != (err == nil) {
				t.Fatalf("the error %v is at %v", err, reference)
			}
		}
	})
}
