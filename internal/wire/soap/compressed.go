package soap

import (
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
