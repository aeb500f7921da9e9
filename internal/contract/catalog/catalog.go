package catalog

import (
	"bytes"
	"cmp"
	"embed"
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// The queue's services. The code of deletion is unknown, so it goes by its name.
const (
	FetchResult = "E100"
	ListQueue   = "E99"
	DeleteQueue = "IszrAsyncSmazatFrontu"
)

// The head subcodes with which E100 says that it has no result to give.
const (
	InProgress = "PROBIHA ZPRACOVANI"
	NotFound   = "NENALEZENO"
)

//go:embed services/*.yaml
var files embed.FS

// entry decodes a built-in service when it is first needed, so judging one message pays for one service.
type entry struct {
	code    string
	text    []byte
	service func() *Service
}

var entries = sync.OnceValue(func() []entry {
	listing, _ := files.ReadDir("services")
	all := make([]entry, len(listing))
	for i, file := range listing {
		text, _ := files.ReadFile(path.Join("services", file.Name()))
		all[i] = entry{strings.TrimSuffix(file.Name(), ".yaml"), text, sync.OnceValue(func() *Service {
			service := &Service{}
			if _, err := yamlfile.Decode(file.Name(), text, service); err != nil {
				panic(err)
			}
			for i := range service.Rows {
				service.Rows[i].builtin = true
			}
			service.Action = cmp.Or(service.Action, service.Name)
			service.Response, service.ResponseSpace = service.Request+"Response", service.Namespace
			return service
		})}
	}
	return all
})

// Builtin returns a built-in service by its code, or nil.
func Builtin(code string) *Service {
	for _, known := range entries() {
		if known.code == code {
			return known.service()
		}
	}
	return nil
}

// All returns the built-in services, those of the queue included.
func All() []*Service {
	var services []*Service
	for _, known := range entries() {
		services = append(services, known.service())
	}
	return services
}

// WithSuites returns the built-in services that have a suite of their own, which those of the queue do not.
func WithSuites() []*Service {
	return slices.DeleteFunc(All(), func(service *Service) bool { return service.Queue })
}

// SuiteCodes returns the codes of those services.
func SuiteCodes() (codes []string) {
	for _, service := range WithSuites() {
		codes = append(codes, service.Code)
	}
	return codes
}

// Routes returns the last step of the URL of each built-in service that has a code.
func Routes() []string { return append(SuiteCodes(), ListQueue, FetchResult) }

// Catalog finds the service that a message belongs to. All goroutines may share one.
type Catalog struct {
	schemas   *schemaset.Library
	byElement sync.Map
	unknown   atomic.Int64
}

// New returns a catalog of the built-in services and of whatever else the schemas declare.
func New(schemas *schemaset.Library) *Catalog {
	return &Catalog{schemas: schemas}
}

// Put makes the catalog answer with this service, as a pack describes it.
func (c *Catalog) Put(service *Service) {
	c.byElement.Store(schemaset.Name{Space: service.Namespace, Local: service.Request}, service)
	c.byElement.Store(schemaset.Name{Space: service.ResponseSpace, Local: service.Response}, service)
}

// For returns the service whose request or response is this element. schema must declare the element.
func (c *Catalog) For(schema *schemaset.Schema, space, element string) *Service {
	name := schemaset.Name{Space: space, Local: element}
	known, found := c.byElement.Load(name)
	if !found {
		// A request and its response have to come to the very same service.
		service := c.find(schema, name)
		known, _ = c.byElement.LoadOrStore(schemaset.Name{Space: service.Namespace, Local: service.Request}, service)
		c.byElement.Store(name, known)
	}
	return known.(*Service)
}

func (c *Catalog) find(schema *schemaset.Schema, name schemaset.Name) *Service {
	for _, known := range entries() {
		if name.Space == "" || !bytes.Contains(known.text, []byte(name.Space)) {
			continue
		}
		service := known.service()
		if service.Namespace == name.Space && (service.Request == name.Local || service.Response == name.Local) {
			return service
		}
	}
	operation, found := c.schemas.OperationOf(name.Space, name.Local)
	if !found {
		operation.Request = schemaset.Name{Space: name.Space, Local: strings.TrimSuffix(name.Local, "Response")}
		operation.Name = operation.Request.Local
		if response := operation.Name + "Response"; schema.Model.Root(name.Space, response) != nil {
			operation.Response = schemaset.Name{Space: name.Space, Local: response}
		}
	}
	return &Service{
		Description: Description{Code: operation.Code},
		Name:        operation.Name, Action: operation.Action,
		Namespace: operation.Request.Space, Request: operation.Request.Local,
		ResponseSpace: operation.Response.Space, Response: operation.Response.Local,
		System: systemOf(schema.Model.Root(name.Space, name.Local)),
	}
}

// Unknown returns a service that has no schema, of which only the system and the name are known. It returns nil for an element of neither
// system, and for one that looks like a mistyped built-in service.
func (c *Catalog) Unknown(space, element, system string) *Service {
	const most, longest = 1000, 200
	request := schemaset.Name{Space: space, Local: strings.TrimSuffix(element, "Response")}
	isSlip := func(service *Service) bool { return service.Namespace == space || service.Request == request.Local }
	if system == "" || len(space+element) > longest || strings.ContainsAny(space, " \t\n") || slices.ContainsFunc(All(), isSlip) {
		return nil
	}
	known, found := c.byElement.Load(request)
	if !found && c.unknown.Add(1) > most {
		return nil
	} else if !found {
		known, _ = c.byElement.LoadOrStore(request, &Service{
			Name: request.Local, System: system, Namespace: space, Request: request.Local, ResponseSpace: space,
			Response: request.Local + "Response",
		})
	}
	return known.(*Service)
}

func systemOf(root *schemamodel.Element) string {
	for _, child := range root.Content().Children {
		switch {
		case !strings.HasPrefix(child.Space, "urn:cz:isvs:"):
		case child.Name == iszrFrame.Identity[0] || child.Name == iszrFrame.Status[0]:
			return ISZR
		case child.Name == isssFrame.Identity[0] || child.Name == isssFrame.Status[0]:
			return ISSS
		}
	}
	return ""
}

// Label is the service's code, or its name where the code is unknown.
func (s *Service) Label() string {
	if s == nil {
		return ""
	}
	return cmp.Or(s.Code, s.Name)
}
