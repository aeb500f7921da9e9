package soap

import (
	"cmp"
	"encoding/base64"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// UnpackQueued returns the document inside a KomprimovanaData element.
func UnpackQueued(carrier *xmltree.Node, message *Unpacked, limit Limit) ([]byte, error) {
	var data []byte
	err := say.Errorf("it holds neither Base64Data nor Include")
	if include := carrier.Child("Include"); include != nil {
		data, err = message.Attachment(include.Attr("href"))
	} else if text := carrier.Child("Base64Data"); text != nil {
		data, err = base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text.Text), ""))
	}
	if err != nil || carrier.Attr("metoda") != "gzip" {
		return data, err
	}
	return Gunzip(data, limit)
}

// PackQueued puts a document into a KomprimovanaData element, in place of what that held.
func PackQueued(carrier *xmltree.Node, document []byte) {
	if carrier.Attr("metoda") == "gzip" {
		document = Gzip(document)
	}
	data := xmltree.Leaf(cmp.Or(carrier.First(), carrier).Space, "Base64Data", base64.StdEncoding.EncodeToString(document))
	carrier.SetText("")
	carrier.Append(data)
}
