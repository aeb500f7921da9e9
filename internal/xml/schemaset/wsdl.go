package schemaset

import (
	"cmp"
	"path"
	"regexp"
	"slices"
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

	wsdl *file
}

// WSDL returns the operation's WSDL for a client: with this address, and with the schema at this location.
func (o Operation) WSDL(address, schemaLocation string) []byte {
	// It was read to find the operation.
	original, _ := o.wsdl.parse()
	wsdl := original.Clone()
	if types := wsdl.Child("types"); types != nil {
		types.SetText("")
		types.Append(part("schema").Append(part("import", "namespace", o.Request.Space, "schemaLocation", schemaLocation)))
	}
	for _, port := range wsdl.FindAll("address") {
		port.SetAttr(xmltree.Attr{Name: "location", Value: address})
	}
	return wsdl.Bytes()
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
		for _, operation := range found {
			// The highest layer comes first, and Visual Studio's copy of a WSDL may have lost the code.
			at := slices.IndexFunc(operations, func(known Operation) bool {
				return known.Request == operation.Request && known.wsdl.layer != f.layer
			})
			if operation.wsdl = f; at < 0 {
				operations = append(operations, operation)
			} else {
				operations[at].Code = cmp.Or(operations[at].Code, operation.Code)
			}
		}
	}
	slices.SortStableFunc(operations, func(a, b Operation) int { return strings.Compare(a.Name, b.Name) })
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
