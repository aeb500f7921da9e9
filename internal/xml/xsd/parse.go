// Package xsd parses and validates XML with the system's libxml2. It is the only cgo in the module.
//
// Nothing here opens a file or a socket, and no C memory outlives a call except a compiled Schema and a few idle parsers.
package xsd

// #cgo pkg-config: libxml-2.0
// #include "bridge.h"
import "C"

import (
	"bytes"
	"math"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// MaxDepth is the deepest nesting of elements that is read.
const MaxDepth = C.EC_MAX_DEPTH

// Reasons for which Parse gives up on a document that may be well-formed. A SyntaxError wraps them.
var (
	ErrDoctype = say.Errorf("it has a DOCTYPE")
	ErrTooDeep = say.Errorf("its elements are nested deeper than the limit of %d", MaxDepth)
	ErrTooMany = say.Errorf("it has more elements and attributes than the size limit allows")

	ErrTooManyAttributes = say.Errorf("an element has more attributes than the limit of %d", maxAttributes)

	errNoMemory = say.Errorf("libxml2 ran out of memory")
)

var initialise = sync.OnceFunc(func() { C.ec_init() })

// SyntaxError says where and why parsing stopped.
type SyntaxError struct {
	Line  int
	Cause error
}

func (e *SyntaxError) Error() string { return e.Phrase().String() }

// Phrase says where and why.
func (e *SyntaxError) Phrase() say.Phrase { return say.That("line %d: %v", e.Line, e.Cause) }
func (e *SyntaxError) Unwrap() error      { return e.Cause }

// Document is a parsed document.
type Document struct {
	Root *xmltree.Node
	// InstructionLine is the line of the first processing instruction, or 0.
	InstructionLine int
	memory          *treeMemory
}

// treeMemory holds the nodes of one document.
type treeMemory struct {
	nodes      []xmltree.Node
	childSlots []*xmltree.Node
}

// spareTrees has a pool for each power of two, so that a small tree which is kept does not hold a large one's memory.
var spareTrees [13]sync.Pool

func memoryFor(elements int) *treeMemory {
	if class := bits.Len(uint(elements)); class < len(spareTrees) {
		if spare, found := spareTrees[class].Get().(*treeMemory); found {
			return spare
		}
	}
	return &treeMemory{}
}

// Release lets another document have the nodes, which saves a tenth of the time on many small ones. Strings stay valid.
func (d Document) Release() {
	if d.memory == nil {
		return
	}
	if class := bits.Len(uint(len(d.memory.nodes))); class < len(spareTrees) {
		spareTrees[class].Put(d.memory)
	}
}

// Parse reads UTF-8 text, whatever encoding it declares.
func Parse(text []byte) (*xmltree.Node, error) {
	doc, err := ParseDocument(text, math.MaxInt32)
	return doc.Root, err
}

// ParseDocument is Parse with a bound on the number of elements and attributes.
func ParseDocument(text []byte, maxNodes int) (Document, error) {
	if len(text) == 0 {
		return Document{}, &SyntaxError{1, say.Errorf("the document is empty")}
	}
	// libxml2 takes a NUL for the end of the input, and would never see what follows.
	if at := bytes.IndexByte(text, 0); at >= 0 {
		return Document{}, &SyntaxError{bytes.Count(text[:at], []byte("\n")) + 1, say.Errorf("it holds a NUL byte")}
	}
	if at := crowdedTag(text); at >= 0 {
		return Document{}, &SyntaxError{bytes.Count(text[:at], []byte("\n")) + 1, ErrTooManyAttributes}
	}
	p := takeParser()
	doc := p.doc
	if doc == nil {
		return Document{}, errNoMemory
	}
	defer p.giveBack(len(text))
	C.ec_parse(doc, (*C.char)(unsafe.Pointer(&text[0])), C.size_t(len(text)), C.size_t(maxNodes))
	if doc.status != C.EC_OK {
		return Document{}, &SyntaxError{max(int(doc.error_line), 1), causeOf(doc.status, C.GoString(&doc.error[0]))}
	}
	memory := memoryFor(int(doc.elements.len))
	return Document{buildTree(doc, &p.names, memory), int(doc.instruction_line), memory}, nil
}

func causeOf(status C.int32_t, message string) error {
	switch status {
	case C.EC_DOCTYPE:
		return ErrDoctype
	case C.EC_TOO_DEEP:
		return ErrTooDeep
	case C.EC_TOO_MANY:
		return ErrTooMany
	case C.EC_NO_MEMORY:
		return errNoMemory
	}
	return say.Errorf("%s", say.Foreign(strings.ToValidUTF8(strings.Join(strings.Fields(message), " "), "?"), say.Unparsed))
}

func buildTree(doc *C.ec_document, names *nameCache, memory *treeMemory) *xmltree.Node {
	elements := unsafe.Slice((*C.ec_element)(doc.elements.data), doc.elements.len)
	attrs := unsafe.Slice((*C.ec_attr)(doc.attrs.data), doc.attrs.len)
	text := string(unsafe.Slice((*byte)(doc.text.data), doc.text.len))
	nodes := slices.Grow(memory.nodes[:0], len(elements))[:len(elements)]
	childSlots := slices.Grow(memory.childSlots[:0], len(elements))[:len(elements)]
	memory.nodes, memory.childSlots = nodes, childSlots
	for i := range elements {
		element, node := &elements[i], &nodes[i]
		*node = xmltree.Node{
			Name: names.get(element.name), Prefix: names.get(element.prefix), Space: names.get(element.space),
			Text: text[element.text : element.text+element.text_len], Line: int(element.line),
		}
		if element.children > 0 {
			node.Children, childSlots = childSlots[:0:element.children], childSlots[element.children:]
		}
		if element.parent != C.EC_NONE {
			node.Parent = &nodes[element.parent]
			node.Parent.Children = append(node.Parent.Children, node)
		}
		if element.attrs > 0 {
			node.Attrs, attrs = convertAttrs(attrs[:element.attrs], text, names), attrs[element.attrs:]
		}
	}
	return &nodes[0]
}

// saxAmpersand is how SAX2 passes an ampersand in an attribute, in both directions.
const saxAmpersand = "&#38;"

func convertAttrs(attrs []C.ec_attr, text string, names *nameCache) []xmltree.Attr {
	converted := make([]xmltree.Attr, len(attrs))
	for i, attr := range attrs {
		space := strings.ReplaceAll(names.get(attr.space), saxAmpersand, "&")
		if attr.name == nil {
			converted[i] = xmltree.Attr{Space: xmltree.DeclarationSpace, Name: names.get(attr.prefix), Value: space}
			continue
		}
		value := strings.ReplaceAll(text[attr.value:attr.value+attr.value_len], saxAmpersand, "&")
		converted[i] = xmltree.Attr{Space: space, Prefix: names.get(attr.prefix), Name: names.get(attr.name), Value: value}
	}
	return converted
}

// nameCache copies each name once. The parser interns names, so an address stands for a name.
type nameCache [251]struct {
	address *C.xmlChar
	name    string
}

func (c *nameCache) get(address *C.xmlChar) string {
	if address == nil {
		return ""
	}
	slot := &c[uintptr(unsafe.Pointer(address))%uintptr(len(c))]
	if slot.address != address {
		slot.address, slot.name = address, C.GoString((*C.char)(unsafe.Pointer(address)))
	}
	return slot.name
}
