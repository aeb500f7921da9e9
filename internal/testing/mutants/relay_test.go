package mutants

import (
	"bytes"
	"cmp"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strconv"
	"sync"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// relay stands in front of the reference endpoint, and makes one mutant's change.
type relay struct {
	lock     sync.Mutex
	endpoint http.Handler
	mutant   *mutant
	chances  int
	// heard, where there is no mutant, is given every exchange.
	heard func(passing)
}

// passing is an exchange on its way through.
type passing struct {
	code              string
	request, response *xmltree.Node
	status            int
}

func (r *relay) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	r.lock.Lock()
	if endpoint := r.endpoint; r.mutant == nil && r.heard == nil {
		r.lock.Unlock()
		endpoint.ServeHTTP(w, request)
		return
	}
	defer r.lock.Unlock()
	body, _ := io.ReadAll(request.Body)
	request.Body = io.NopCloser(bytes.NewReader(body))
	reply := httptest.NewRecorder()
	r.endpoint.ServeHTTP(reply, request)
	maps.Copy(w.Header(), reply.Header())

	p, answer := passing{code: path.Base(request.URL.Path), status: reply.Code}, reply.Body.Bytes()
	p.request, _ = xsd.Parse(body)
	p.response, _ = xsd.Parse(answer)
	if r.mutant == nil {
		r.heard(p)
	} else if places := r.mutant.places(p); places != nil && r.isDue() {
		reply.Code = r.mutant.apply(places, w.Header(), reply.Code)
		answer = p.response.Bytes()
	}
	w.WriteHeader(reply.Code)
	_, _ = w.Write(answer)
}

func (r *relay) isDue() bool {
	r.chances++
	return r.mutant.when != sometimes || r.chances%3 == 2
}

// places returns the elements that the mutant would change in this exchange.
func (m *mutant) places(p passing) []*xmltree.Node {
	payload, isOwn := p.response.Find(m.service.Response), p.code == m.service.Code
	isConditional := m.when != always && m.when != sometimes
	switch {
	case payload == nil, m.when == inQueue && isOwn, m.when != inQueue && isConditional && (!isOwn || p.request.Find(m.when) == nil):
		return nil
	}
	places := []*xmltree.Node{payload}
	for _, step := range m.path {
		var next []*xmltree.Node
		for _, parent := range places {
			next = append(next, parent.Named(step)...)
		}
		places = next
	}
	if m.kind == "swapped" {
		places = slices.DeleteFunc(places, func(node *xmltree.Node) bool { return node.Value() != m.from })
	}
	if len(places) == 0 {
		return nil
	}
	return places
}

func (m *mutant) apply(places []*xmltree.Node, header http.Header, status int) int {
	switch {
	case m.kind == "http" && m.from == "status":
		status, _ = strconv.Atoi(m.to)
	case m.kind == "http":
		header.Set(m.from, m.to)
	case m.kind == "dropped":
		places[0].Remove()
	case m.kind == "repeated":
		places[0].Duplicate()
	default:
		for _, node := range places {
			node.SetText(cmp.Or(m.to, another(m.declaration.Content().Value, node.Value())))
		}
	}
	return status
}
