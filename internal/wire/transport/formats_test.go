package transport_test

import (
	"cmp"
	"encoding/asn1"
	"encoding/base64"
	"encoding/pem"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// asBER writes values without lengths, and strings in two pieces.
func asBER(packet *ber.Packet) []byte {
	encoded, content := packet.Bytes(), packet.Data.Bytes()
	var inner []byte
	switch {
	case packet.TagType == ber.TypeConstructed:
		for _, child := range packet.Children {
			inner = append(inner, asBER(child)...)
		}
	case packet.Tag == ber.TagOctetString && len(content) > 100:
		first, _ := asn1.Marshal(content[:100])
		second, _ := asn1.Marshal(content[100:])
		inner = slices.Concat(first, second)
	default:
		return encoded
	}
	return slices.Concat([]byte{encoded[0] | 0x20, 0x80}, inner, []byte{0, 0})
}

func TestCertificatesAsOtherToolsWriteThem(t *testing.T) {
	g, folder, root := NewWithT(t), t.TempDir(), testkit.Issue(t, "root", nil, time.Hour)
	client, url := testkit.Issue(t, "ais", root, time.Hour), tlsServer(t, root.ServerTLS(root)).URL
	write := func(content string) string { return testkit.Write(t, t.TempDir(), "file", content) }
	openssl := func(line string, arguments ...string) string {
		out := filepath.Join(t.TempDir(), "file")
		command := exec.Command(testkit.Tool(t, "openssl"), slices.Concat(strings.Fields(line), arguments, []string{"-out", out})...)
		command.Dir = folder
		output, err := command.CombinedOutput()
		g.Expect(err).NotTo(HaveOccurred(), string(output))
		return out
	}
	t.Setenv(transport.PasswordVariable, password)
	const secret = "env:" + transport.PasswordVariable
	store := testkit.Read(t, openssl("pkcs12 -export -passout "+secret, "-in", client.CertFile, "-inkey", client.KeyFile))
	armoured, inBER := base64.StdEncoding.EncodeToString([]byte(store)), write(string(asBER(ber.DecodePacket([]byte(store)))))
	request := openssl("req -new -subj /CN=ais", "-key", client.KeyFile)
	negative := openssl("x509 -req -set_serial -5", "-in", request, "-CA", root.CertFile, "-CAkey", root.KeyFile)
	pbes1 := openssl("pkcs8 -topk8 -v1 PBE-SHA1-3DES -passout "+secret, "-in", client.KeyFile)
	// This is the command that the error names.
	converted := openssl("pkcs8 -topk8 -v2 aes256 -provider legacy -provider default -passin "+secret+" -passout "+secret, "-in", pbes1)

	for name, files := range map[string]transport.Credentials{
		"BER":               {Cert: inBER},
		"BER inside too":    {Cert: write(string(transport.WithBERInside([]byte(store), password, asBER)))},
		"base64":            {Cert: write(armoured[:64] + "\r\n" + armoured[64:] + "\r\n")},
		"certutil -encode":  {Cert: write(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: []byte(store)})))},
		"p7b in DER":        {Cert: inBER, CA: openssl("crl2pkcs7 -nocrl -outform DER", "-certfile", root.CertFile)},
		"p7b in PEM":        {Cert: inBER, CA: openssl("crl2pkcs7 -nocrl", "-certfile", root.CertFile)},
		"a negative serial": {Cert: negative, Key: client.KeyFile},
		"a key in DER":      {Cert: client.CertFile, Key: openssl("pkey -outform DER", "-in", client.KeyFile)},
		"PBES1, converted":  {Cert: client.CertFile, Key: converted},
	} {
		files.CA = cmp.Or(files.CA, root.CertFile)
		g.Expect(post(t, files, url)).To(Equal("HTTP/1.1 ais"), name)
	}
	for advice, files := range map[string]transport.Credentials{
		"JKS.*keytool -importkeystore": {Cert: write("\xfe\xed\xfe\xed\x00\x00\x00\x02")},
		"JKS.*keytool -list":           {CA: write("\xfe\xed\xfe\xed\x00\x00\x00\x02")},
		"PBES1.*openssl pkcs8":         {Cert: client.CertFile, Key: pbes1},
		"convert it with: openssl": {Cert: client.CertFile,
			Key: openssl("pkcs8 -topk8 -v2 camellia128 -passout "+secret, "-in", client.KeyFile)},
	} {
		g.Expect(post(t, files, url)).Error().To(MatchError(And(MatchRegexp(advice), Not(ContainSubstring("password is wrong")))))
	}
	t.Setenv(transport.PasswordVariable, "wrong")
	g.Expect(post(t, transport.Credentials{Cert: inBER}, url)).Error().To(MatchError(ContainSubstring("password is wrong")))
}
