package judging

import (
	"cmp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Fault is a SOAP Fault.
type Fault struct {
	// Code is the faultcode without its prefix, and Space the namespace of that prefix.
	Code, Space, Text string
	Node              *xmltree.Node
}

// Is reports whether the Fault has one of SOAP's own codes, or a refinement such as Client.Validation.
func (f *Fault) Is(code string) bool {
	return f != nil && f.Space == soap.Space && (f.Code == code || strings.HasPrefix(f.Code, code+"."))
}

var qualifiedName = lazy.Pattern(`^(?:[\pL_][\pL\pN._-]*:)?[\pL_][\pL\pN._-]*$`)

func (m *Message) readFault(fault *xmltree.Node) {
	code := fault.Child("faultcode")
	space, local, declared := code.Resolve(code.Value())
	m.Direction, m.Fault = Response, &Fault{Code: local, Space: space, Text: fault.Child("faultstring").Value(), Node: cmp.Or(code, fault)}
	for _, name := range []string{"faultcode", "faultstring"} {
		switch parts := fault.Named(name); {
		case len(parts) == 0:
			m.report(rules.FaultShape.About(name), fault, "the Fault has no %s", name)
		case len(parts) > 1:
			m.report(rules.FaultShape, parts[1], "the Fault has more than one %s", name)
		case parts[0].Space != "":
			m.report(rules.FaultShape.At(should).From("WS-I R1001"), parts[0], "%s", wrongNamespace(parts[0], ""))
		}
	}
	switch {
	case code == nil:
	case !declared || local == "":
		m.report(rules.FaultShape, code, "faultcode is no qualified name: it is empty or its prefix is not declared")
	case !qualifiedName().MatchString(code.Value()):
		m.report(rules.FaultShape, code, "faultcode is %q, and must be a qualified name such as soap:Client", say.Shorten(code.Value()))
	case space == "":
		m.report(rules.FaultShape.At(should).From("WS-I R1004"), code, "faultcode %s is in no namespace, so it is not SOAP's own",
			say.Shorten(local))
	}
	fault.Walk(func(node *xmltree.Node) { m.checkFreeText(node) })
}
