package doctor_test

import (
	"bytes"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/doctor"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func examine(t *testing.T, yaml string) (exit int, output string) {
	var console bytes.Buffer
	file := testkit.Write(t, t.TempDir(), "egoncheck.yaml", "rate: 0\nselect: {services: [E208]}\n"+yaml)
	c, err := config.Load(config.Call{Flags: map[string][]string{"config": {file}}})
	if err == nil {
		exit, err = doctor.Examine(t.Context(), c, &console)
	}
	if err != nil {
		return model.ExitUsage, err.Error()
	}
	return exit, console.String()
}

// expectCure wants the advice in a situation, and nothing in the way once it is followed.
func expectCure(t *testing.T, advice, situation, cure string) {
	t.Helper()
	exit, output := examine(t, situation)
	NewWithT(t).Expect([]any{exit, output}).To(HaveExactElements(Not(BeZero()), MatchRegexp(advice)))
	exit, output = examine(t, cure)
	NewWithT(t).Expect(exit).To(BeZero(), output)
}

type site struct {
	*testing.T
	root, client *testkit.Issued
}

func newSite(t *testing.T) site {
	root := testkit.Issue(t, "root", nil, 1000*time.Hour)
	return site{t, root, testkit.Issue(t, "ais", root, 1000*time.Hour)}
}

func (s site) serve(handler http.Handler, adjust func(*tls.Config)) string {
	server := httptest.NewUnstartedServer(handler)
	server.TLS, server.Config.ErrorLog = s.root.ServerTLS(s.root), log.New(io.Discard, "", 0)
	adjust(server.TLS)
	server.StartTLS()
	s.Cleanup(server.Close)
	return server.URL
}

func (s site) with(adjust func(*tls.Config)) string { return s.serve(reference.New(), adjust) }

func (s site) calling(url string, more ...string) string {
	return s.callingAs(s.client, url, more...)
}

func (s site) callingAs(client *testkit.Issued, url string, more ...string) string {
	return fmt.Sprintf("endpoint: %s\ntls: {ca: %s, cert: %s, key: %s, %s}", url, s.root.CertFile,
		client.CertFile, client.KeyFile, strings.Join(more, ", "))
}

func (s site) reissued(change func(*x509.Certificate)) string {
	template := *s.client.Certificate
	change(&template)
	der, err := x509.CreateCertificate(rand.Reader, &template, s.root.Certificate, s.client.Key.Public(), s.root.Key)
	NewWithT(s).Expect(err).NotTo(HaveOccurred())
	return s.with(func(c *tls.Config) {
		c.Certificates = []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: s.client.Key}}
	})
}

func only(cipher uint16) func(*tls.Config) {
	return func(c *tls.Config) { c.MaxVersion, c.CipherSuites = tls.VersionTLS12, []uint16{cipher} }
}

func TestEachAdviceCuresItsSituation(t *testing.T) {
	testkit.Exhaustive(t)
	s := newSite(t)
	url, older := s.with(func(*tls.Config) {}), s.with(func(c *tls.Config) { c.MaxVersion = tls.VersionTLS12 })
	plain := httptest.NewServer(reference.New())
	defer plain.Close()
	good, stranger := s.calling(url), testkit.Issue(t, "stranger", nil, time.Hour)
	answering := func(status int) string {
		return s.calling(s.serve(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }), func(*tls.Config) {}))
	}
	for _, test := range [][2]string{
		{"check the port, that the endpoint is running", s.calling("https://127.0.0.1:1")},
		{"give its certificate with --ca", "endpoint: " + url},
		{"wants a client certificate; give it with --cert", "endpoint: " + url + "\ntls: {ca: " + s.root.CertFile + "}"},
		{"wants a client certificate; give it with --cert", "endpoint: " + older + "\ntls: {ca: " + s.root.CertFile + "}"},
		{"refused the client certificate", s.callingAs(stranger, url)},
		{"refused the client certificate", s.callingAs(stranger, older)},
		{"get a new certificate", s.callingAs(testkit.Issue(t, "old", s.root, -time.Hour), url)},
		{"use http://", s.calling(strings.Replace(plain.URL, "http", "https", 1))},
		{"no subjectAltName.*must be reissued", s.calling(s.reissued(func(c *x509.Certificate) { c.DNSNames, c.IPAddresses = nil, nil }))},
		{"for another name", s.calling(s.reissued(func(c *x509.Certificate) { c.IPAddresses, c.DNSNames = nil, []string{"egon.test"} }))},
		{"not valid today", s.calling(s.reissued(func(c *x509.Certificate) { c.NotAfter = time.Now().Add(-time.Hour) }))},
		{"cannot be used; it must be reissued", s.calling(s.reissued(func(c *x509.Certificate) {
			c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageEmailProtection}
		}))},
		{"does not offer TLS 1.2 or later",
			s.calling(s.with(func(c *tls.Config) { c.MinVersion, c.MaxVersion = tls.VersionTLS10, tls.VersionTLS11 }))},
		{"take out tls.max_version", s.calling(s.with(func(c *tls.Config) { c.MinVersion = tls.VersionTLS13 }), "max_version: 1.2")},
		{"no cipher in common", s.calling(s.with(only(tls.TLS_RSA_WITH_3DES_EDE_CBC_SHA)))},
		{"check the client certificate and the identity", answering(http.StatusForbidden)},
		{"configure the final URL", answering(http.StatusFound)},
		{"services.E208.url sets another", s.calling(url) + "\nservices: {E208: {url: " + url + "/nowhere}}"},
		{"set services.E208.test_data.ovm", good + "\nservices: {E208: {test_data: {ovm: '11111111'}}}"},
	} {
		expectCure(t, test[0], test[1], good)
	}
}

func TestWhatCurlConnectsToIsNotedAndConnectedTo(t *testing.T) {
	s := newSite(t)
	var requests atomic.Int64
	// Like IIS, it drops a TLS 1.3 connection that cannot give a certificate afterwards.
	iis := s.serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); len(r.TLS.PeerCertificates) == 0 {
			panic(http.ErrAbortHandler)
		}
		reference.New().ServeHTTP(w, r)
	}), func(c *tls.Config) {
		later := c.Clone()
		later.ClientAuth = tls.NoClientCert
		c.GetConfigForClient = func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			if slices.Contains(hello.SupportedVersions, tls.VersionTLS13) {
				return later, nil
			}
			return nil, nil
		}
	})
	for note, yaml := range map[string]string{
		"so TLS 1.2 was used":                       s.calling(iis),
		`weak cipher, TLS_RSA_WITH_AES_128_GCM`:     s.calling(s.with(only(tls.TLS_RSA_WITH_AES_128_GCM_SHA256))),
		`weak cipher, TLS_ECDHE_RSA_\w+_CBC_SHA256`: s.calling(s.with(only(tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256))),
		`client certificate \(brief\) expires soon`: s.callingAs(testkit.Issue(t, "brief", s.root, 29*24*time.Hour),
			s.with(func(*tls.Config) {})),
		`TLS 1.3, and the server's certificate is trus`: s.calling(s.with(func(c *tls.Config) {
			c.MinVersion, c.ClientAuth = tls.VersionTLS13, 0
		})),
	} {
		exit, output := examine(t, yaml)
		NewWithT(t).Expect([]any{exit, output}).To(HaveExactElements(BeZero(), MatchRegexp(note)))
	}
	NewWithT(t).Expect(requests.Load()).To(BeEquivalentTo(1))
	expectCure(t, "broke off the connection", s.calling(iis, "max_version: 1.3"), s.calling(iis, "max_version: 1.2"))
	expectCure(t, "not trusted", "endpoint: "+s.with(only(tls.TLS_RSA_WITH_AES_128_GCM_SHA256)), s.calling(iis))
}

func TestEachAdviceOnAProxyCuresItsSituation(t *testing.T) {
	s := newSite(t)
	endpoint := strings.TrimPrefix(s.reissued(func(c *x509.Certificate) { c.DNSNames = []string{"egon.test"} }), "https://")
	// The name egon.test is never resolved: the proxy joins the tunnel to the server on loopback.
	offering := func(schemes string) string {
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte(`URAD\jan:1#%`)) {
				w.Header().Set("Proxy-Authenticate", schemes)
				w.WriteHeader(http.StatusProxyAuthRequired)
				return
			} else if r.Host != "egon.test:443" {
				w.WriteHeader(http.StatusForbidden)
				return
			}
			onward, _ := net.Dial("tcp", endpoint)
			back, _, _ := http.NewResponseController(w).Hijack()
			defer onward.Close()
			defer back.Close()
			fmt.Fprint(back, "HTTP/1.1 200 Connection established\r\n\r\n")
			go func() { _, _ = io.Copy(back, onward) }()
			_, _ = io.Copy(onward, back)
		}))
		t.Cleanup(proxy.Close)
		return proxy.Listener.Addr().String()
	}
	through := func(proxy, url string) []any {
		for name, value := range map[string]string{"HTTPS_PROXY": proxy, "https_proxy": proxy, "NO_PROXY": "", "no_proxy": ""} {
			t.Setenv(name, value)
		}
		exit, output := examine(t, s.calling(url))
		return []any{exit, output}
	}
	g, basic := NewWithT(t), offering(`Negotiate, Basic realm="a, b", charset="UTF-8"`)
	for proxy, advice := range map[string]string{
		basic:                        "(?s)it offers Negotiate and Basic, and egoncheck speaks Basic.*put them in the proxy's URL",
		"http://jan:x@" + basic:      "refused the user name and password",
		"http://" + offering("NTLM"): "(?s)it offers NTLM.*local relay",
		"http://127.0.0.1:1":         "check HTTPS_PROXY",
	} {
		g.Expect(through(proxy, "https://egon.test")).To(HaveExactElements(model.ExitCannotJudge, MatchRegexp(advice)))
	}
	for _, credentials := range []string{`URAD\jan:tajne`, "jan:1#tajne", "jan:tajne%", "jan:1/tajne", "jan#:tajne"} {
		g.Expect(through("http://"+credentials+"@"+basic, "https://egon.test")).
			To(HaveExactElements(model.ExitUsage, And(ContainSubstring("# = %23"), Not(ContainSubstring("tajne")))))
	}
	cured := "http://URAD%5Cjan:1%23%25@" + basic
	g.Expect(through(cured, "https://other.test")).To(HaveExactElements(model.ExitCannotJudge, ContainSubstring("allow that host")))
	g.Expect(through(cured, "https://egon.test")).To(HaveExactElements(0, ContainSubstring("is reached through")))
}

func TestAGatewaysPageIsNoWorkingConnection(t *testing.T) {
	for _, status := range []int{200, 400, 500} {
		gateway := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(status)
			_, _ = io.WriteString(w, "<html><title>No required SSL certificate was sent</title></html>")
		}))
		defer gateway.Close()
		exit, output := examine(t, "endpoint: "+gateway.URL)
		NewWithT(t).Expect(exit).To(Equal(model.ExitCannotJudge))
		NewWithT(t).Expect(output).To(And(ContainSubstring("To fix it: the server wants a client"), Not(ContainSubstring("connection works"))))
	}
}
