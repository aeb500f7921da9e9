package testkit

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"math/big"
	"net"
	"testing"
	"time"
)

// Issued is a certificate with its key, also as PEM files.
type Issued struct {
	Certificate       *x509.Certificate
	Key               *rsa.PrivateKey
	CertFile, KeyFile string
}

// Issue makes a certificate for loopback that is valid for so long from now, and may sign others.
// Without an issuer it signs itself.
func Issue(tb testing.TB, name string, issuer *Issued, validity time.Duration) *Issued {
	tb.Helper()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		tb.Fatal(err)
	}
	template := &x509.Certificate{
		SerialNumber: big.NewInt(time.Now().UnixNano()), Subject: pkix.Name{CommonName: name},
		NotBefore: time.Now().AddDate(-1, 0, 0), NotAfter: time.Now().Add(validity),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, DNSNames: []string{"egon.test"},
	}
	if issuer == nil {
		issuer = &Issued{Certificate: template, Key: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Certificate, &key.PublicKey, issuer.Key)
	if err == nil {
		template, err = x509.ParseCertificate(der)
	}
	if err != nil {
		tb.Fatal(err)
	}
	folder := tb.TempDir()
	return &Issued{
		Certificate: template, Key: key,
		CertFile: Write(tb, folder, name+".pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))),
		KeyFile: Write(tb, folder, name+".key",
			string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}))),
	}
}

// ServerTLS returns the settings of a server with this certificate. With a CA, it requires clients to come from it.
func (i *Issued) ServerTLS(clientCA *Issued) *tls.Config {
	settings := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{i.Certificate.Raw}, PrivateKey: i.Key}}}
	if clientCA != nil {
		settings.ClientAuth, settings.ClientCAs = tls.RequireAndVerifyClientCert, x509.NewCertPool()
		settings.ClientCAs.AddCert(clientCA.Certificate)
	}
	return settings
}
