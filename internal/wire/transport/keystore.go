package transport

import (
	"bytes"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"strings"

	ber "github.com/go-asn1-ber/asn1-ber"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

func isJavaKeyStore(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\xfe\xed\xfe\xed")) || bytes.HasPrefix(data, []byte("\xce\xce\xce\xce"))
}

// isPKCS12 looks for the version, 3, at the start of the outer sequence.
func isPKCS12(data []byte) bool {
	return len(data) > 9 && data[0] == 0x30 && bytes.Contains(data[:9], []byte("\x02\x01\x03"))
}

func readKeyStore(data []byte, password string) (any, []*x509.Certificate, error) {
	if blocks := pemBlocks(data); blocks != nil {
		data = blocks[0].Bytes
	}
	switch data = withoutArmour(data); {
	case isJavaKeyStore(data):
		return nil, nil, say.Errorf("it is a Java key store (JKS); convert it with: %s",
			"keytool -importkeystore -srckeystore FILE -destkeystore client.p12 -deststoretype PKCS12")
	case !isPKCS12(data):
		return nil, nil, say.Errorf("it is neither a PEM certificate nor a PKCS#12 file")
	}
	// Java's and Firefox's libraries write BER, where Go reads only DER.
	outer := asDER(data, false)
	key, first, others, err := pkcs12.DecodeChain(outer, password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) {
		return nil, nil, errPassword
	}
	if syntax := new(asn1.SyntaxError); err != nil && (errors.As(err, syntax) || strings.Contains(err.Error(), "asn1")) {
		key, first, others, err = pkcs12.DecodeChain(withNewMAC(asDER(data, true), password), password)
	}
	if err != nil {
		return nil, nil, say.Errorf("it is a PKCS#12 file that cannot be read (%w); convert it with: %s", err,
			"openssl pkcs12 -legacy -in FILE -out client.pem")
	}
	return key, append(others, first), nil
}

// asDER gives every value a length and joins strings that come in pieces. deep also does so in the strings that hold values.
func asDER(data []byte, deep bool) []byte {
	source := bytes.NewReader(data)
	packet, err := ber.ReadPacket(source)
	if err != nil || deep && source.Len() > 0 {
		return data
	}
	return encodeDER(packet, false, deep)
}

func encodeDER(packet *ber.Packet, isImplicitString, deep bool) []byte {
	value := asn1.RawValue{Class: int(packet.ClassType >> 6), Tag: int(packet.Tag), IsCompound: packet.TagType == ber.TypeConstructed}
	isString := isImplicitString || packet.ClassType == ber.ClassUniversal && packet.Tag == ber.TagOctetString
	switch {
	case isString:
		if value.IsCompound, value.Bytes = false, joined(packet); deep && !isImplicitString && bytes.HasPrefix(value.Bytes, []byte{0x30}) {
			value.Bytes = asDER(value.Bytes, true)
		}
	case value.IsCompound:
		for i, child := range packet.Children {
			// Encrypted content comes third, after its type and its algorithm.
			isContent := i == 2 && child.ClassType == ber.ClassContext && packet.Children[0].Tag == ber.TagObjectIdentifier
			value.Bytes = append(value.Bytes, encodeDER(child, isContent, deep)...)
		}
	default:
		value.Bytes = packet.Data.Bytes()
	}
	// A raw value always encodes.
	encoded, _ := asn1.Marshal(value)
	return encoded
}

func joined(packet *ber.Packet) (content []byte) {
	if packet.TagType != ber.TypeConstructed {
		return packet.Data.Bytes()
	}
	for _, piece := range packet.Children {
		content = append(content, joined(piece)...)
	}
	return content
}

// withNewMAC seals content that was encoded anew, whose own MAC has been checked, with PBMAC1 (RFC 9579).
func withNewMAC(data []byte, password string) []byte {
	type digest struct {
		Algorithm pkix.AlgorithmIdentifier
		Value     []byte
	}
	var file struct {
		Version int
		Content struct {
			Type asn1.ObjectIdentifier
			Data []byte `asn1:"explicit,tag:0"`
		}
		MAC struct {
			Digest digest
			Salt   []byte
		} `asn1:"optional"`
	}
	if _, err := asn1.Unmarshal(data, &file); err != nil {
		return data
	}
	algorithm := func(parameters any, id ...int) pkix.AlgorithmIdentifier {
		encoded, _ := asn1.Marshal(parameters)
		return pkix.AlgorithmIdentifier{
			Algorithm: append(asn1.ObjectIdentifier{1, 2, 840, 113549}, id...), Parameters: asn1.RawValue{FullBytes: encoded},
		}
	}
	hmacSHA256, salt := algorithm(asn1.NullRawValue, 2, 9), make([]byte, 16)
	derivation := algorithm([]any{salt, 1, sha256.Size, hmacSHA256}, 1, 5, 12)
	key, _ := pbkdf2.Key(sha256.New, password, salt, 1, sha256.Size)
	mac := hmac.New(sha256.New, key)
	mac.Write(file.Content.Data)
	file.MAC.Digest = digest{algorithm([]any{derivation, hmacSHA256}, 1, 5, 14), mac.Sum(nil)}
	sealed, _ := asn1.Marshal(file)
	return sealed
}
