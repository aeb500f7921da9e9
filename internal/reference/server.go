// Package reference is a real implementation of the five services and the queue, over a small data set.
//
// It is written from the service descriptions and knows nothing of the rules, the specs or their status tables.
// Otherwise the suite would only agree with itself.
package reference

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"io/fs"
	"maps"
	"net"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/schemas"
)

// DeleteRoute is where the reference endpoint deletes queued results. The real route is unknown.
const DeleteRoute = "IszrAsyncSmazatFrontu"

// MaxRequest is the largest request that is read.
const MaxRequest soap.Limit = 4 << 20

// Server is the endpoint. A service answers at any path that ends in its code.
type Server struct {
	// Now is the endpoint's clock.
	Now func() time.Time

	hooks   []Hook
	schemas *schemaset.Library
	queue   *Queue
	// mocks holds more services by their routes.
	mocks map[string]*service
}

// New returns an endpoint. Hooks make it deviate; without them it is correct.
func New(hooks ...Hook) *Server {
	return &Server{Now: time.Now, hooks: hooks, schemas: schemaset.Builtin(), queue: &Queue{}}
}

const markHeader = "X-Egoncheck-Reference"

// Marked makes every answer say that it is egoncheck's own, so that no report can pass it off as a real system's.
func Marked(handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		Mark(w.Header())
		handler.ServeHTTP(w, r)
	})
}

// Mark gives one answer that mark.
func Mark(header http.Header) { header.Set(markHeader, "no real system") }

// IsOwn reports whether a response, which may be nil, has that mark.
func IsOwn(response *soap.Message) bool {
	return response != nil && response.Header.Get(markHeader) != ""
}

// Listen serves a handler on a free loopback port until stop is called.
func Listen(handler http.Handler) (base string, stop func(), err error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", nil, say.Errorf("cannot start the reference endpoint: %w", err)
	}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute}
	// Serve ends with an error when the server is closed.
	go func() { _ = server.Serve(listener) }()
	return "http://" + listener.Addr().String(), func() { _ = server.Close() }, nil
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	code := path.Base(r.URL.Path)
	service := cmp.Or(s.mocks[code], services[code])
	switch {
	case r.Method == http.MethodGet && strings.HasPrefix(r.URL.Path, mockSchemaRoute):
		s.serveMockSchema(w, r)
		return
	case r.Method == http.MethodGet && strings.HasPrefix(r.URL.Path, schemaRoute):
		serveSchema(w, r)
		return
	case service == nil:
		http.Error(w, "No service is here. Try /"+strings.Join(slices.Sorted(maps.Keys(services)), ", /")+".", http.StatusNotFound)
		return
	case r.Method == http.MethodGet && strings.EqualFold(r.URL.RawQuery, "wsdl") && service.mocked != nil:
		service.mocked.serveWSDL(w, r)
		return
	case r.Method == http.MethodGet && strings.EqualFold(r.URL.RawQuery, "wsdl"):
		serveWSDL(w, r, service)
		return
	}

	body, err := soap.ReadAll(r.Body, MaxRequest)
	if err != nil {
		http.Error(w, fmt.Sprintf("The request is cut short, or larger than %d MiB.", MaxRequest>>20), http.StatusRequestEntityTooLarge)
		return
	}
	call := &Call{
		Code: code, Method: r.Method, Async: r.URL.Query().Has("async") && service.async,
		Wire: &soap.Message{Header: r.Header.Clone(), Body: body},
		HTTP: r, Now: s.Now(), Data: standardData(), Queue: s.queue, server: s, service: service,
	}
	if call.process(); call.Reply.Dropped {
		panic(http.ErrAbortHandler)
	}
	maps.Copy(w.Header(), call.Reply.Header)
	w.WriteHeader(call.Reply.Status)
	// A client that has gone cannot be told.
	_, _ = w.Write(call.Reply.Body)
}

const schemaRoute = "/schemas/"

func serveSchema(w http.ResponseWriter, r *http.Request) {
	content, err := fs.ReadFile(schemas.FS, strings.TrimPrefix(r.URL.Path, schemaRoute))
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", soap.ContentType)
	_, _ = w.Write(content)
}

func originOf(r *http.Request) string {
	if r.TLS != nil {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

// serveWSDL points the WSDL's import and address at this server, so that a client can be generated from it.
func serveWSDL(w http.ResponseWriter, r *http.Request, service *service) {
	folder := cmp.Or(service.folder, "egon")
	content, _ := fs.ReadFile(schemas.FS, folder+"/wsdl/"+service.name+".wsdl")
	origin := html.EscapeString(originOf(r))
	content = bytes.Replace(content, []byte("../xsd/"), []byte(origin+schemaRoute+folder+"/xsd/"), 1)
	w.Header().Set("Content-Type", soap.ContentType)
	_, _ = w.Write(bytes.Replace(content, []byte("http://127.0.0.1:8080"), []byte(origin), 1))
}
