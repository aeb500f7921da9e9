package pack

import (
	"encoding/xml"
	"maps"
	"math"
	"strconv"
	"strings"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// document is a message as xmlquery reads it. Its elements have no prefixes, so a plain name matches any namespace.
type document struct {
	root      *xmlquery.Node
	originals map[*xmlquery.Node]*xmltree.Node
}

func documentOf(root *xmltree.Node) document {
	d := document{&xmlquery.Node{Type: xmlquery.DocumentNode}, map[*xmlquery.Node]*xmltree.Node{}}
	if root != nil {
		d.add(d.root, root)
	}
	return d
}

func (d document) add(parent *xmlquery.Node, original *xmltree.Node) {
	element := &xmlquery.Node{Type: xmlquery.ElementNode, Data: original.Name, NamespaceURI: original.Space}
	for _, attr := range original.Attrs {
		if attr.Space != xmltree.DeclarationSpace {
			element.Attr = append(element.Attr, xmlquery.Attr{Name: xml.Name{Local: attr.Name}, Value: attr.Value, NamespaceURI: attr.Space})
		}
	}
	xmlquery.AddChild(parent, element)
	if d.originals[element] = original; original.Text != "" {
		xmlquery.AddChild(element, &xmlquery.Node{Type: xmlquery.TextNode, Data: original.Text})
	}
	for _, child := range original.Children {
		d.add(element, child)
	}
}

type query struct{ *xpath.Expr }

var (
	// prologue is how SoapUI declares a prefix.
	prologue = lazy.Pattern(`^\s*declare\s+namespace\s+([^\s=]+)\s*=\s*(?:'([^']*)'|"([^"]*)")\s*;?`)
	// anyNamespace finds the *: of a name, and each string, whose text is to stay as it is.
	anyNamespace = lazy.Pattern(`'[^']*'|"[^"]*"|\*:[\pL_]`)
)

func compileQuery(written string, namespaces map[string]string) (compiled *query, err error) {
	defer func() {
		// The library finds some mistakes only when it evaluates, and then panics.
		if mistake := recover(); mistake != nil {
			compiled, err = nil, say.Errorf("%q is not valid XPath 1.0: %v", written, mistake)
		}
	}()
	path, prefixes := fromSoapUI(written, namespaces)
	expression, err := xpath.CompileWithNS(path, prefixes)
	if err != nil {
		return nil, say.Errorf("%q is not valid XPath 1.0: %w", written, err)
	}
	// The library stops in silence at the first word that it does not expect. Inside brackets it cannot,
	// and no stray bracket can close both kinds.
	for _, enclosed := range []string{"(" + path + ")", "*[" + path + "]"} {
		if _, err := xpath.CompileWithNS(enclosed, prefixes); err != nil {
			return nil, say.Errorf("%q is not valid XPath 1.0, since its end cannot be read; compare with = and !=, not with eq and ne", written)
		}
	}
	compiled = &query{expression}
	compiled.evaluate(documentOf(xmltree.New("", "trial")))
	return compiled, nil
}

// fromSoapUI turns the two forms of XPath 2.0 that SoapUI's users write into 1.0.
func fromSoapUI(path string, namespaces map[string]string) (string, map[string]string) {
	// With no map at all, the library would take any prefix and match nothing.
	prefixes := map[string]string{}
	maps.Copy(prefixes, namespaces)
	for declared := prologue().FindStringSubmatch(path); declared != nil; declared = prologue().FindStringSubmatch(path) {
		prefixes[declared[1]], path = declared[2]+declared[3], path[len(declared[0]):]
	}
	path = anyNamespace().ReplaceAllStringFunc(path, func(found string) string { return strings.TrimPrefix(found, "*:") })
	return strings.TrimSpace(path), prefixes
}

type selected struct {
	value string
	node  *xmltree.Node
}

// evaluate returns the values that the query gives. A condition gives "true" or "false".
func (q *query) evaluate(d document) (found []selected, isCondition bool) {
	switch result := q.Evaluate(xmlquery.CreateXPathNavigator(d.root)).(type) {
	case *xpath.NodeIterator:
		for result.MoveNext() {
			current := result.Current().(*xmlquery.NodeNavigator)
			found = append(found, selected{strings.TrimSpace(current.Value()), d.originals[current.Current()]})
		}
	case bool:
		return []selected{{value: strconv.FormatBool(result)}}, true
	case float64:
		if !math.IsNaN(result) {
			found = []selected{{value: strconv.FormatFloat(result, 'f', -1, 64)}}
		}
	case string:
		if result != "" {
			found = []selected{{value: result}}
		}
	}
	return found, false
}

func (q *query) givesNumber() bool {
	_, isNumber := q.Evaluate(xmlquery.CreateXPathNavigator(documentOf(nil).root)).(float64)
	return isNumber
}
