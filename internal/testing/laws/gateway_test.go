package laws

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
)

// page is what a gateway sends in place of the service's answer.
type page struct {
	status            int
	contentType, body string
}

func (p page) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", p.contentType)
	w.WriteHeader(p.status)
	fmt.Fprint(w, p.body)
}

func inEnvelope(child string) string {
	return `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>` + child + `</s:Body></s:Envelope>`
}

func fault(code string) string {
	return inEnvelope(`<s:Fault><faultcode>s:` + code + `</faultcode><faultstring>Runtime Error</faultstring></s:Fault>`)
}

// drawPage pairs any status with any body.
func drawPage(random *rand.Rand) page {
	const xml = "text/xml; charset=utf-8"
	pages := []page{
		{0, "text/html", "<html><title>Maintenance</title></html>"}, {0, "application/json", `{"error": "upstream"}`}, {0, "text/plain", ""},
		{0, "text/plain", "no healthy upstream"}, {0, xml, fault("Server")}, {0, xml, fault("Client")},
		{0, xml, inEnvelope(`<am:fault xmlns:am="http://wso2.org/apimanager"><am:code>101503</am:code></am:fault>`)},
	}
	drawn := pages[random.IntN(len(pages))]
	drawn.status = []int{200, 500, 500, 201 + random.IntN(3), 400 + random.IntN(30), 500 + random.IntN(12)}[random.IntN(6)]
	if drawn.status == http.StatusProxyAuthRequired {
		// That one comes from the tester's own proxy.
		drawn.status = http.StatusRequestTimeout
	}
	return drawn
}

// outage replaces the answers to some calls in a row.
type outage struct {
	first, calls int
	page
}

// gateway stands before an endpoint. Its outages are counted in calls, so that they fall at the same place on any machine.
type gateway struct {
	endpoint http.Handler
	outages  []outage
	lock     sync.Mutex
	calls    int
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	g.lock.Lock()
	g.calls++
	answering := g.endpoint
	for _, down := range g.outages {
		if g.calls >= down.first && g.calls < down.first+down.calls {
			answering = down.page
		}
	}
	g.lock.Unlock()
	answering.ServeHTTP(w, r)
}
