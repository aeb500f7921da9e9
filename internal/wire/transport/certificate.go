package transport

import (
	"bytes"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// PasswordVariable holds the password of a key. It has no flag, since flags show in process lists.
const PasswordVariable = "EGONCHECK_CERT_PASSWORD"

// Credentials name the files of a TLS connection. Password counts where there is no PasswordFile.
type Credentials struct {
	Cert, Key, CA          string
	PasswordFile, Password string
}

var errPassword = say.Errorf("the password is wrong or missing; set %s or tls.password_file", PasswordVariable)

// ClientTLS returns the TLS settings for these files.
func ClientTLS(files Credentials) (*tls.Config, error) {
	// IIS asks for the client certificate by renegotiating, once it knows the path.
	settings := &tls.Config{MinVersion: tls.VersionTLS12, Renegotiation: tls.RenegotiateFreelyAsClient}
	if files.CA != "" {
		pool, err := x509.SystemCertPool()
		if err != nil {
			pool = x509.NewCertPool()
		}
		if err := AddAuthorities(pool, files.CA); err != nil {
			return nil, err
		}
		settings.RootCAs = pool
	}
	if files.Cert != "" {
		certificate, err := LoadCertificate(files)
		if err != nil {
			return nil, err
		}
		// Offer it whatever CAs the server lists, so that a refusal is the server's and says why.
		settings.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return certificate, nil }
	}
	return settings, nil
}

// AddAuthorities adds the certificates of a PEM or DER file to the pool.
func AddAuthorities(pool *x509.CertPool, path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return say.Errorf("cannot read the CA certificate: %w", err)
	}
	authorities := certificatesIn(data)
	if len(authorities) == 0 {
		return say.Errorf("%s holds no certificate in PEM or DER form", path)
	}
	for _, authority := range authorities {
		pool.AddCert(authority)
	}
	return nil
}

// LoadCertificate reads a certificate with its chain and key, from PEM, DER or PKCS#12.
func LoadCertificate(files Credentials) (*tls.Certificate, error) {
	data, err := os.ReadFile(files.Cert)
	if err != nil {
		return nil, say.Errorf("cannot read the certificate: %w", err)
	}
	password, err := passwordOf(files)
	if err != nil {
		return nil, err
	}
	var key any
	chain, keyPath := certificatesIn(data), files.Cert
	if len(chain) == 0 {
		key, chain, err = readPKCS12(data, password)
	} else {
		if files.Key != "" {
			keyPath = files.Key
			if data, err = os.ReadFile(keyPath); err != nil {
				return nil, say.Errorf("cannot read the key: %w", err)
			}
		}
		key, err = readKey(data, password)
	}
	if err != nil {
		return nil, say.Errorf("%s: %w", keyPath, err)
	}
	return assemble(chain, key, files.Cert)
}

func passwordOf(files Credentials) (string, error) {
	if files.PasswordFile == "" {
		return files.Password, nil
	}
	data, err := os.ReadFile(files.PasswordFile)
	if err == nil {
		data, err = charset.Text(data)
	}
	if err != nil {
		return "", say.Errorf("cannot read the password file %s: %w", files.PasswordFile, err)
	}
	return strings.TrimRight(string(data), "\r\n"), nil
}

func pemBlocks(data []byte) []*pem.Block {
	var blocks []*pem.Block
	text, _ := charset.Unmark(data)
	for block, rest := pem.Decode(bytes.TrimSpace(text)); block != nil; block, rest = pem.Decode(rest) {
		blocks = append(blocks, block)
	}
	return blocks
}

func certificatesIn(data []byte) []*x509.Certificate {
	found, _ := x509.ParseCertificates(data)
	for _, block := range pemBlocks(data) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			found = append(found, certificate)
		}
	}
	return found
}

func readPKCS12(data []byte, password string) (any, []*x509.Certificate, error) {
	key, first, others, err := pkcs12.DecodeChain(data, password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) {
		return nil, nil, errPassword
	} else if err != nil {
		return nil, nil, say.Errorf("it is neither a PEM certificate nor a PKCS#12 file with one key (%w)", err)
	}
	return key, append(others, first), nil
}

func readKey(data []byte, password string) (any, error) {
	for _, block := range pemBlocks(data) {
		if !strings.HasSuffix(block.Type, "PRIVATE KEY") {
			continue
		}
		if block.Type == "ENCRYPTED PRIVATE KEY" {
			key, err := pkcs8.ParsePKCS8PrivateKey(block.Bytes, []byte(password))
			if err != nil {
				return nil, errPassword
			}
			return key, nil
		}
		der, failure := block.Bytes, say.Errorf("its private key cannot be read")
		if x509.IsEncryptedPEMBlock(block) { //nolint:staticcheck // Old OpenSSL wrote such keys, and users still have them.
			der, _ = x509.DecryptPEMBlock(block, []byte(password)) //nolint:staticcheck // As above.
			failure = errPassword
		}
		if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
			return key, nil
		} else if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
			return key, nil
		} else if key, err := x509.ParseECPrivateKey(der); err == nil {
			return key, nil
		}
		return nil, failure
	}
	return nil, say.Errorf("it holds no private key; give the key's PEM file with --key or tls.key")
}

// assemble puts the key's own certificate first and its issuers after it, since exports come in any order.
func assemble(certificates []*x509.Certificate, key any, path string) (*tls.Certificate, error) {
	signer, canSign := key.(crypto.Signer)
	next := slices.IndexFunc(certificates, func(candidate *x509.Certificate) bool {
		public, canCompare := candidate.PublicKey.(interface{ Equal(crypto.PublicKey) bool })
		return canSign && canCompare && public.Equal(signer.Public())
	})
	if next < 0 {
		return nil, say.Errorf("the private key does not belong to the certificate in %s", path)
	}
	assembled := &tls.Certificate{PrivateKey: key, Leaf: certificates[next]}
	for next >= 0 {
		current := certificates[next]
		assembled.Certificate = append(assembled.Certificate, current.Raw)
		certificates = slices.Delete(certificates, next, next+1)
		next = slices.IndexFunc(certificates, func(issuer *x509.Certificate) bool { return bytes.Equal(issuer.RawSubject, current.RawIssuer) })
	}
	return assembled, nil
}
