package transport

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"os"
	"slices"
	"strings"

	"github.com/smallstep/pkcs7"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// PasswordVariable holds the password of a key. It has no flag, since flags show in process lists.
const PasswordVariable = "EGONCHECK_CERT_PASSWORD"

// Credentials name the files of a TLS connection. Password counts where there is no PasswordFile.
type Credentials struct {
	Cert, Key, CA          string
	PasswordFile, Password string
	// MaxVersion is "1.2", "1.3" or nothing, which lets the client choose.
	MaxVersion string
}

// withSystemAuthorities returns nil, which means the system's alone, for no path.
func withSystemAuthorities(path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	return pool, say.MendedBy(AddAuthorities(pool, path), "ca", say.Phrase{})
}

var errPassword = say.MendedBy(say.Errorf("the password is wrong or missing; set %s or tls.password_file", PasswordVariable),
	"password", say.That("this password does not open the certificate; type it again"))

// AddAuthorities adds the certificates of a file to the pool.
func AddAuthorities(pool *x509.CertPool, path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return say.Errorf("cannot read the CA certificate: %w", err)
	}
	authorities, err := certificatesIn(data)
	switch {
	case err != nil:
		return say.Errorf("%s: %w", path, err)
	case isJavaKeyStore(data):
		return say.Errorf("%s is a Java key store (JKS); convert it with: %s", path, "keytool -list -rfc -keystore FILE > ca.pem")
	case len(authorities) == 0:
		return say.Errorf("%s holds no certificate in PEM, DER or PKCS#7 form", path)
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
	keyPath := files.Cert
	chain, err := certificatesIn(data)
	if err == nil && len(chain) == 0 {
		key, chain, err = readKeyStore(data, password)
	} else if err == nil {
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

// FormOf tells by its content how a certificate file is written: PEM, DER or P12, as curl names them.
func FormOf(path string) (form string, inBase64 bool) {
	// A file that cannot be read has been refused when the client was made.
	data, _ := os.ReadFile(path)
	content := withoutArmour(data)
	if blocks := pemBlocks(data); blocks != nil {
		if content = blocks[0].Bytes; !isPKCS12(content) {
			return "PEM", false
		}
	}
	if isPKCS12(content) {
		return "P12", !isPKCS12(data)
	}
	return "DER", !bytes.Equal(content, data)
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

// certificatesIn reads PEM, DER, bare base64 and PKCS#7. It fails only if there is no certificate but one that cannot be read.
func certificatesIn(data []byte) (found []*x509.Certificate, err error) {
	add := func(der []byte) error {
		certificates, err := x509.ParseCertificates(der)
		if bundle, isOther := pkcs7.Parse(der); err != nil && isOther == nil {
			certificates, err = bundle.Certificates, nil
		}
		found = append(found, certificates...)
		return err
	}
	if problem := add(withoutArmour(data)); problem != nil && strings.Contains(problem.Error(), "negative serial") {
		err = problem
	}
	for _, block := range pemBlocks(data) {
		// certutil -encode calls whatever it encodes a certificate.
		if problem := add(block.Bytes); strings.HasSuffix(block.Type, "CERTIFICATE") && !isPKCS12(block.Bytes) {
			err = cmp.Or(err, problem)
		}
	}
	if found != nil || err == nil {
		return found, nil
	}
	if strings.Contains(err.Error(), "negative serial") {
		return nil, say.Errorf("its certificate has a negative serial number; set GODEBUG=x509negativeserial=1")
	}
	return nil, say.Errorf("its certificate cannot be read: %w", err)
}

// withoutArmour decodes a file that is all base64. Any other comes back as it is.
func withoutArmour(data []byte) []byte {
	text, _ := charset.Unmark(data)
	if decoded, err := base64.StdEncoding.DecodeString(string(bytes.Join(bytes.Fields(text), nil))); err == nil {
		return decoded
	}
	return data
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
