package transport

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"strings"

	"github.com/youmark/pkcs8"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

var pbes2 = asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 5, 13}

const convertKey = "openssl pkcs8 -topk8 -v2 aes256 -provider legacy -provider default -in FILE -out new.key"

func readKey(data []byte, password string) (any, error) {
	for _, block := range pemBlocks(data) {
		switch {
		case !strings.HasSuffix(block.Type, "PRIVATE KEY"):
		case x509.IsEncryptedPEMBlock(block): //nolint:staticcheck // Old OpenSSL wrote such keys, and users still have them.
			der, err := x509.DecryptPEMBlock(block, []byte(password)) //nolint:staticcheck // As above.
			if err != nil && !errors.Is(err, x509.IncorrectPasswordError) {
				return nil, say.Errorf("its key is encrypted in a way that cannot be read (%w); convert it with: %s", err, convertKey)
			}
			return parseKey(der, password, errPassword)
		default:
			return parseKey(block.Bytes, password, say.Errorf("its private key cannot be read"))
		}
	}
	noKey := say.MendedBy(say.Errorf("it holds no private key; give the key's PEM file with --key or tls.key"), "cert",
		say.That("this file has no private key; choose the .pfx or .p12 file, or add the key under More"))
	return parseKey(withoutArmour(data), password, noKey)
}

// parseKey returns the failure if der is no key at all.
func parseKey(der []byte, password string, failure error) (any, error) {
	if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		return key, nil
	} else if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key, nil
	} else if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key, nil
	}
	var encrypted struct {
		Algorithm pkix.AlgorithmIdentifier
		Data      []byte
	}
	if _, err := asn1.Unmarshal(der, &encrypted); err != nil {
		return nil, failure
	}
	if !encrypted.Algorithm.Algorithm.Equal(pbes2) {
		return nil, say.Errorf("its key is encrypted with PBES1; convert it with: %s", convertKey)
	}
	key, err := pkcs8.ParsePKCS8PrivateKey(der, []byte(password))
	if err != nil && strings.Contains(err.Error(), "supported") {
		return nil, say.Errorf("its key is encrypted in a way that cannot be read (%w); convert it with: %s", err, convertKey)
	} else if err != nil {
		return nil, errPassword
	}
	return key, nil
}
