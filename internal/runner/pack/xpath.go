package pack

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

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

func compileQuery(path string, namespaces map[string]string) (compiled *query, err error) {
	defer func() {
		// The library finds some mistakes only when it evaluates, and then panics.
		if mistake := recover(); mistake != nil {
			compiled, err = nil, say.Errorf("%q is not a valid XPath: %v", path, mistake)
		}
	}()
	if namespaces == nil {
		// With no map at all, the library would take any prefix and match nothing.
		namespaces = map[string]string{}
	}
	expression, err := xpath.CompileWithNS(path, namespaces)
	if err != nil {
		return nil, say.Errorf("%q is not a valid XPath: %w", path, err)
	}
	compiled = &query{expression}
	compiled.evaluate(documentOf(xmltree.New("", "trial")))
	return compiled, nil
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

type assertion struct {
	Assertion
	query   *query
	pattern *regexp.Regexp
}

// compileAssertion names the field at fault along with an error.
func compileAssertion(declared Assertion, namespaces map[string]string, variables []string) (compiled assertion, field string, err error) {
	compiled.Assertion = declared
	if reference().MatchString(declared.Path) {
		return compiled, "path", say.Errorf("a captured value cannot stand inside an XPath; compare it with equals")
	}
	if compiled.query, err = compileQuery(declared.Path, namespaces); err != nil {
		return compiled, "path", err
	}
	_, isNumber := compiled.query.Evaluate(xmlquery.CreateXPathNavigator(documentOf(nil).root)).(float64)
	if isNumber && declared.Equals == nil && declared.Matches == "" {
		return compiled, "path", say.Errorf(
			"this XPath gives a number, which proves nothing alone; add equals, or compare it as in count(//X) > 0")
	}
	if declared.Matches != "" {
		if compiled.pattern, err = regexp.Compile("^(?:" + declared.Matches + ")$"); err != nil {
			return compiled, "matches", err
		}
	}
	if declared.Equals != nil {
		err = checkVariables(*declared.Equals, variables)
	}
	return compiled, "equals", err
}

// check says what is wrong, and at which element if there is one.
func (a assertion) check(d document, values map[string]string) (*xmltree.Node, say.Phrase) {
	found, isCondition := a.query.evaluate(d)
	switch {
	case len(found) == 0 && (a.Count == nil || *a.Count > 0):
		return nil, say.That("selects nothing")
	case a.Count != nil && len(found) != *a.Count:
		return found[0].node, say.That("selects %d {node|nodes}, expected %d", len(found), *a.Count)
	case isCondition && a.Equals == nil && found[0].value == "false":
		return nil, say.That("is false")
	}
	for _, one := range found {
		if a.Equals != nil && one.value != expand(*a.Equals, values) {
			return one.node, say.That("gives %q, expected %q", say.Shorten(one.value), say.Shorten(expand(*a.Equals, values)))
		}
		if a.pattern != nil && !a.pattern.MatchString(one.value) {
			return one.node, say.That("gives %q, which does not match %s", say.Shorten(one.value), a.Matches)
		}
	}
	return nil, say.Phrase{}
}
