package ginkgorun_test

import (
	"encoding/base64"
	"encoding/pem"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
)

// Each CI system hands over the certificate in a file that has no telling name, and that is gone after the job.
func TestEvidenceCanBeReplayedAfterACIJob(t *testing.T) {
	testkit.Tool(t, "curl")
	root := testkit.Issue(t, "root", nil, time.Hour)
	client, server := testkit.Issue(t, "ais", root, time.Hour), httptest.NewUnstartedServer(reference.New())
	server.TLS = root.ServerTLS(root)
	server.StartTLS()
	defer server.Close()
	store, err := pkcs12.Modern.Encode(client.Key, client.Certificate, nil, "heslo")
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	encoded := base64.StdEncoding.EncodeToString(store)
	forms := map[string]string{
		"binary": string(store), "base64": encoded[:64] + "\r\n" + encoded[64:], "UTF-16": string(charset.UTF16([]byte(encoded))),
		"certutil": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: store})),
	}
	t.Setenv("EGONCHECK_CERT_PASSWORD", "heslo")
	for name, content := range forms {
		g, out, ofJob := NewWithT(t), t.TempDir(), testkit.Write(t, t.TempDir(), "project.tmp/EGONCHECK_CERT", content)
		t.Setenv("EGONCHECK_CERT", ofJob)
		got := run(t, "endpoint", server.URL, "ca", root.CertFile, "case", example, "out", out)
		g.Expect(got.Reproduce).To(And(ContainSubstring("--ca "), Not(ContainSubstring("--cert"))))
		replay := func(ownFile string) string {
			command := exec.Command("sh", filepath.Join(out, got.Cases[0].Exchanges[0].Path+"-replay.sh"), "--noproxy", "*")
			command.Dir, command.Env = filepath.Dir(ofJob), append(os.Environ(), "EGONCHECK_CERT="+ownFile)
			output, _ := command.CombinedOutput()
			return string(output)
		}
		g.Expect(replay("")).To(ContainSubstring("RppCtiZmenyResponse"), name)
		g.Expect(os.Remove(ofJob)).To(Succeed())
		g.Expect(replay("")).To(ContainSubstring("EGONCHECK_CERT: set it"), name)
		testkit.Write(t, filepath.Dir(ofJob), "mine.pfx", forms["binary"])
		g.Expect(replay("mine.pfx")).To(ContainSubstring("RppCtiZmenyResponse"), name)
	}
}
