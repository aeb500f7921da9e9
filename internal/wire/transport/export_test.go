package transport

import (
	"bytes"

	ber "github.com/go-asn1-ber/asn1-ber"
)

// WithBERInside encodes the sealed content of a PKCS#12 file anew, and seals it again.
func WithBERInside(store []byte, password string, encode func(*ber.Packet) []byte) []byte {
	file := ber.DecodePacket(store)
	content := file.Children[1].Children[1].Children[0]
	inside := encode(ber.DecodePacket(content.Data.Bytes()))
	content.Data = bytes.NewBuffer(inside)
	return withNewMAC(encodeDER(file, false, false), password)
}
