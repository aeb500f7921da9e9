package transport_test

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

func TestMain(m *testing.M) { testkit.Main(m) }

const password = "tajné heslo"

func post(t *testing.T, files transport.Credentials, url string) (string, error) {
	files.Password = os.Getenv(transport.PasswordVariable)
	client, err := transport.New(transport.Options{Credentials: files, Timeout: 20 * time.Second, Limit: soap.DefaultLimit, Rate: new(0.0)})
	if err != nil {
		return "", err
	}
	defer client.Close()
	x := &soap.Exchange{Method: http.MethodPost, URL: url, Request: &soap.Message{Header: http.Header{}, Body: []byte("end of request\n")}}
	if err := client.Do(t.Context(), x); err != nil {
		return "", err
	}
	return string(x.Response.Body), nil
}

func tlsServer(t *testing.T, settings *tls.Config) *httptest.Server {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Proto, " ", r.TLS.PeerCertificates[0].Subject.CommonName)
	}))
	server.TLS, server.EnableHTTP2, server.Config.ErrorLog = settings, true, log.New(io.Discard, "", 0)
	server.TLS.NextProtos = []string{"h2", "http/1.1"}
	server.StartTLS()
	t.Cleanup(server.Close)
	return server
}

func TestClientCertificates(t *testing.T) {
	root := testkit.Issue(t, "root", nil, time.Hour)
	middle := testkit.Issue(t, "middle", root, time.Hour)
	client, stranger := testkit.Issue(t, "ais", middle, time.Hour), testkit.Issue(t, "stranger", nil, time.Hour)
	// The server knows only the root, so a handshake works only if the chain is sent.
	url, folder := tlsServer(t, testkit.Issue(t, "server", root, time.Hour).ServerTLS(root)).URL, t.TempDir()
	write := func(name, content string) string { return testkit.Write(t, folder, name, content) }
	openssl := func(out string, arguments ...string) string {
		output, err := exec.Command(testkit.Tool(t, "openssl"),
			append(arguments, "-passout", "pass:"+password, "-out", filepath.Join(folder, out))...).CombinedOutput()
		NewWithT(t).Expect(err).NotTo(HaveOccurred(), string(output))
		return filepath.Join(folder, out)
	}
	export := []string{"pkcs12", "-export", "-in", client.CertFile, "-inkey", client.KeyFile, "-certfile", middle.CertFile}
	chain, modern := write("chain.pem", testkit.Read(t, middle.CertFile)+testkit.Read(t, client.CertFile)), openssl("modern.p12", export...)

	t.Setenv(transport.PasswordVariable, password)
	for name, files := range map[string]transport.Credentials{
		"PEM, issuer first": {Cert: chain, Key: client.KeyFile},
		"one file from Notepad": {
			Cert: write("all.txt", charset.BOM+strings.ReplaceAll(testkit.Read(t, client.KeyFile)+testkit.Read(t, chain), "\n", "\r\n")),
		},
		"encrypted PKCS#8": {Cert: chain, Key: openssl("8.key", "pkcs8", "-topk8", "-in", client.KeyFile)},
		"encrypted PKCS#1": {Cert: chain, Key: openssl("1.key", "rsa", "-traditional", "-aes128", "-in", client.KeyFile)},
		"PKCS#12 with AES": {Cert: modern},
		"PKCS#12 with RC2 and 3DES, as old Windows exports it": {
			Cert: openssl("legacy.pfx", append(export, "-legacy", "-CSP", "Microsoft Enhanced Cryptographic Provider v1.0", "-LMK")...),
		},
		"password file, and a CA in DER": {
			Cert: modern, PasswordFile: write("password", password+"\r\n"), CA: write("ca.cer", string(root.Certificate.Raw)),
		},
	} {
		if files.CA == "" {
			files.CA = root.CertFile
		}
		NewWithT(t).Expect(post(t, files, url)).To(Equal("HTTP/1.1 ais"), name)
	}

	t.Setenv(transport.PasswordVariable, "wrong")
	for advice, files := range map[string]transport.Credentials{
		"password is wrong or missing":   {Cert: modern},
		"give its certificate with --ca": {Cert: chain, Key: client.KeyFile},
		"wants a client certificate":     {CA: root.CertFile},
		"refused the client certificate": {CA: root.CertFile, Cert: stranger.CertFile, Key: stranger.KeyFile},
		"does not belong":                {Cert: chain, Key: stranger.KeyFile},
		"holds no private key":           {Cert: chain},
		"neither a PEM certificate":      {Cert: write("junk", "junk")},
	} {
		NewWithT(t).Expect(post(t, files, url)).Error().To(MatchError(ContainSubstring(advice)))
	}
}

// Like IIS, the server asks for the certificate only after it has read the request. Go's server cannot do that.
func TestRenegotiation(t *testing.T) {
	g, root := NewWithT(t), testkit.Issue(t, "root", nil, time.Hour)
	own, client := testkit.Issue(t, "server", root, time.Hour), testkit.Issue(t, "ais", root, time.Hour)
	server := exec.CommandContext(t.Context(), testkit.Tool(t, "openssl"), "s_server", "-accept", "127.0.0.1:0", "-naccept", "1", "-tls1_2",
		"-cert", own.CertFile, "-key", own.KeyFile, "-CAfile", root.CertFile, "-no_resumption_on_reneg", "-state")
	commands, _ := server.StdinPipe()
	output, _ := server.StdoutPipe()
	server.Stderr = server.Stdout
	g.Expect(server.Start()).To(Succeed())
	t.Cleanup(func() { _ = server.Wait() })
	lines := bufio.NewScanner(output)
	await := func(text string) string {
		for lines.Scan() {
			if strings.Contains(lines.Text(), text) {
				break
			}
		}
		return lines.Text()
	}

	address, presented := strings.TrimPrefix(await("ACCEPT"), "ACCEPT "), make(chan string, 1)
	go func() {
		await("end of request")
		fmt.Fprint(commands, "R\n")
		presented <- await("depth=0")
		await("write finished")
		fmt.Fprint(commands, "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok")
	}()
	g.Expect(post(t, transport.Credentials{CA: root.CertFile, Cert: client.CertFile, Key: client.KeyFile}, "https://"+address+"/E105")).
		To(Equal("ok"))
	g.Expect(<-presented).To(ContainSubstring("ais"))
}

func TestProxyFromTheEnvironment(t *testing.T) {
	root := testkit.Issue(t, "root", nil, time.Hour)
	server := tlsServer(t, root.ServerTLS(root))
	// The name egon.test is never resolved: the proxy joins every tunnel to the server on loopback.
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		onward, err := net.Dial("tcp", server.Listener.Addr().String())
		if err != nil || r.Method != http.MethodConnect || r.Host != "egon.test:443" {
			http.Error(w, "unexpected", http.StatusBadGateway)
			return
		}
		defer onward.Close()
		back, _, _ := http.NewResponseController(w).Hijack()
		defer back.Close()
		fmt.Fprint(back, "HTTP/1.1 200 Connection established\r\n\r\n")
		go func() { _, _ = io.Copy(back, onward) }()
		_, _ = io.Copy(onward, back)
	}))
	defer proxy.Close()
	for name, value := range map[string]string{"HTTPS_PROXY": proxy.URL, "https_proxy": proxy.URL, "NO_PROXY": "", "no_proxy": ""} {
		t.Setenv(name, value)
	}
	NewWithT(t).Expect(post(t, transport.Credentials{CA: root.CertFile, Cert: root.CertFile, Key: root.KeyFile}, "https://egon.test/E105")).
		To(Equal("HTTP/1.1 root"))
}

func TestRetryAfter(t *testing.T) {
	read := func(value string) []any {
		wait, asked := transport.RetryAfter(http.Header{"Retry-After": {value}})
		return []any{wait.Round(time.Minute), asked}
	}
	g := NewWithT(t)
	g.Expect(read("120")).To(Equal([]any{2 * time.Minute, true}))
	g.Expect(read(time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))).To(Equal([]any{time.Hour, true}))
	g.Expect(read("-1")).To(Equal([]any{time.Duration(0), false}))
}

// droppingFirst closes the first connection unread, as a gateway under load does.
type droppingFirst struct {
	net.Listener
	once *sync.Once
}

func (d droppingFirst) Accept() (net.Conn, error) {
	connection, err := d.Listener.Accept()
	d.once.Do(func() { connection.Close() })
	return connection, err
}

func TestOneDroppedHandshakeIsNoWeakCipher(t *testing.T) {
	g, own := NewWithT(t), testkit.Issue(t, "server", nil, time.Hour)
	for hasGoodOne, notes := range map[bool]int{true: 0, false: 1} {
		server := httptest.NewUnstartedServer(nil)
		server.TLS, server.Config.ErrorLog = own.ServerTLS(nil), log.New(io.Discard, "", 0)
		// Like an old IIS, it prefers the weak cipher whenever that is on offer.
		server.TLS.GetConfigForClient = func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			settings := own.ServerTLS(nil)
			settings.MaxVersion = tls.VersionTLS12
			if weak := tls.TLS_RSA_WITH_AES_128_GCM_SHA256; !hasGoodOne || slices.Contains(hello.CipherSuites, weak) {
				settings.CipherSuites = []uint16{weak}
			}
			return settings, nil
		}
		server.Listener = droppingFirst{server.Listener, &sync.Once{}}
		server.StartTLS()
		defer server.Close()
		client, _ := transport.New(transport.Options{Credentials: transport.Credentials{CA: own.CertFile}})
		connection, err := client.Connect(t.Context(), server.Listener.Addr().String())
		g.Expect(err).NotTo(HaveOccurred())
		connection.Close()
		g.Expect(client.Notes()).To(HaveLen(notes))
	}
}
