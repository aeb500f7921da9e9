package score

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// nginxSettings wants a client certificate. While the service is gone, it shows a maintenance page with HTTP 200.
const nginxSettings = `daemon off; master_process off; pid %[1]s/pid; error_log %[1]s/errors;
events {}
http {
  access_log off;
  client_body_temp_path %[1]s; proxy_temp_path %[1]s; fastcgi_temp_path %[1]s; uwsgi_temp_path %[1]s; scgi_temp_path %[1]s;
  server {
    listen 127.0.0.1:%[2]s ssl;
    ssl_certificate %[3]s; ssl_certificate_key %[4]s; ssl_client_certificate %[5]s; ssl_verify_client on;
    location /publikace/ { proxy_pass http://%[6]s/; proxy_http_version 1.1; error_page 502 = @maintenance; }
    location @maintenance { default_type text/html; return 200 "<html><title>Odstavka</title></html>"; }
  }
}`

// behindNginx returns the flags that reach an address through a real nginx.
func behindNginx(t *testing.T, address string) map[string][]string {
	folder, authority := t.TempDir(), testkit.Issue(t, "authority", nil, time.Hour)
	server, client := testkit.Issue(t, "server", authority, time.Hour), testkit.Issue(t, "client", authority, time.Hour)
	gateway := testkit.Serve(t, func(port string) []string {
		settings := fmt.Sprintf(nginxSettings, folder, port, server.CertFile, server.KeyFile, authority.CertFile, address)
		return []string{testkit.Tool(t, "nginx"), "-p", folder, "-e", "stderr", "-c", testkit.Write(t, folder, "nginx.conf", settings)}
	})
	return map[string][]string{
		"endpoint": {"https://" + gateway + "/publikace"}, "ca": {authority.CertFile}, "cert": {client.CertFile}, "key": {client.KeyFile},
	}
}

func outcomesOf(report *reports.Report) (lines []string) {
	for _, result := range report.Cases {
		lines = append(lines, fmt.Sprint(result.ID, " ", result.Outcome))
	}
	return lines
}

func TestTheVendorsEndpointBehindNginx(t *testing.T) {
	testkit.Exhaustive(t)
	g := NewWithT(t)
	flags := behindNginx(t, startVendor(t, ""))
	clean := runWith(t, flags)
	fmt.Printf("score: a full run sends %d requests to the vendor's endpoint behind nginx\n", requestsOf(clean))
	g.Expect(clean).To(And(HaveField("Causes", BeEmpty()), HaveField("Counts.Errors", 0), HaveField("Trouble", BeNil())))
	g.Expect(requestsOf(clean)).To(BeNumerically("<", 2500))

	delete(flags, "cert")
	delete(flags, "key")
	g.Expect(runWith(t, flags).Cases).To(HaveEach(Or(
		HaveField("Outcome", reports.Skipped), And(HaveField("Outcome", reports.Error), HaveField("Reason", ContainSubstring("--cert"))))))

	var calls atomic.Int64
	relay := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: startVendor(t, "")})
	restarting := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if call := calls.Add(1); call > 1000 && call <= 1020 {
			panic(http.ErrAbortHandler)
		}
		relay.ServeHTTP(w, r)
	}))
	defer restarting.Close()
	disturbed := runWith(t, behindNginx(t, restarting.Listener.Addr().String()))
	g.Expect(outcomesOf(disturbed)).To(Equal(outcomesOf(clean)))
	g.Expect(withOutcome(clean, reports.Passed)).To(ContainElements("E105/certificate", "G15/registered", "E303/own-results"))
	g.Expect(disturbed.Trouble.Outages).To(HaveExactElements(HaveField("Reason", ContainSubstring("Odstavka"))))
}

func TestSixOfTheVendorsDefectsAtOnceBehindNginx(t *testing.T) {
	testkit.Exhaustive(t)
	shownBy := map[string]string{
		"swapped_range": "E105/status/interval-reversed", "bom_refused": "E105/protocol/byte-order-mark", "spuu_as_ovm": "E208/status/unknown-spuu",
		"today_refused": "E303/meaning/date-today", "id_inclusive": "E339/meaning/ids-from-data", "cached_gsb_id": "G15/header/fresh-transaction-id",
	}
	var switches []string
	for name := range shownBy {
		switches = append(switches, name)
	}
	report := runWith(t, behindNginx(t, startVendor(t, strings.Join(switches, ","))))
	NewWithT(t).Expect(report).To(And(HaveField("Verdict", reports.Nonconformant), HaveField("Counts.Errors", 0)))
	causes := map[int]bool{}
	for name, id := range shownBy {
		at := slices.IndexFunc(report.Causes, func(cause reports.Cause) bool { return slices.Contains(cause.Cases, id) })
		NewWithT(t).Expect(at).NotTo(Equal(-1), name)
		causes[at] = true
	}
	NewWithT(t).Expect(causes).To(HaveLen(len(shownBy)), "each defect has a cause of its own")
}
