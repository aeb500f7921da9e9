package schemaset

import (
	"cmp"
	"path"
	"regexp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

const soapBindingSpace = "http://schemas.xmlsoap.org/wsdl/soap/"

// Name is the qualified name of an element.
type Name struct{ Space, Local string }

// Operation is a SOAP 1.1 operation of a WSDL.
type Operation struct {
	// Name is the operation's name, such as IszrRosCtiIco.
	Name string
	// Code is the service code that the WSDL's documentation gives, such as E20, or "".
	Code              string
	Action            string
	Request, Response Name
}

func (b *bundle) readOperations() []Operation {
	codePattern := regexp.MustCompile(`(?:^|[^\pL\d])([EeG]\d+[A-Za-z]?)(?:$|[^\pL\d])`)
	var operations []Operation
	for _, f := range b.files {
		if path.Ext(normalise(f.path)) != ".wsdl" {
			continue
		}
		wsdl, _ := f.parse()
		found := operationsOf(wsdl)
		if code := codePattern.FindStringSubmatch(wsdl.Child("documentation").Value()); code != nil && len(found) == 1 {
			found[0].Code = strings.ToUpper(code[1][:1]) + code[1][1:]
		}
		operations = append(operations, found...)
	}
	return operations
}

func operationsOf(wsdl *xmltree.Node) []Operation {
	var operations []Operation
	for _, binding := range wsdl.Named("binding") {
		if !binding.Child("binding").Is(soapBindingSpace, "binding") {
			continue
		}
		portType := cmp.Or(byName(wsdl, "portType", binding.Attr("type")), wsdl.Child("portType"))
		for _, bound := range binding.Named("operation") {
			abstract := byName(portType, "operation", bound.Attr("name"))
			operation := Operation{
				Name:     bound.Attr("name"),
				Action:   bound.Child("operation").Attr("soapAction"),
				Request:  elementOf(wsdl, abstract.Child("input")),
				Response: elementOf(wsdl, abstract.Child("output")),
			}
			if operation.Request.Local != "" {
				operations = append(operations, operation)
			}
		}
	}
	return operations
}

func elementOf(wsdl, use *xmltree.Node) Name {
	part := byName(wsdl, "message", use.Attr("message")).Child("part")
	space, local, _ := part.Resolve(part.Attr("element"))
	return Name{space, local}
}

func byName(parent *xmltree.Node, kind, reference string) *xmltree.Node {
	_, name, _ := parent.Resolve(reference)
	for _, candidate := range parent.Named(kind) {
		if candidate.Attr("name") == name {
			return candidate
		}
	}
	return nil
}
