package xsd

// #include "bridge.h"
import "C"

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// stringPool holds C strings in Go memory. C gets offsets, since it may not be given Go pointers inside structs.
type stringPool []byte

func (p *stringPool) add(text string) C.int32_t {
	offset := len(*p)
	*p = append(append(*p, text...), 0)
	return C.int32_t(offset)
}

func (p *stringPool) address() *C.char {
	return (*C.char)(unsafe.Pointer(unsafe.SliceData(*p)))
}

// flatTree is a tree in document order, in the form that ec_validate replays.
type flatTree struct {
	items   []C.ec_item
	attrs   []C.ec_item_attr
	strings stringPool
	names   [61]pooledName
}

// pooledName is a slot in a small cache of names. A name that is not found there is simply stored again.
type pooledName struct {
	name   string
	offset C.int32_t
}

func (f *flatTree) fill(root *xmltree.Node, trimmed map[value]bool) {
	elements, textSize := 0, 0
	root.Walk(func(node *xmltree.Node) { elements, textSize = elements+1, textSize+len(node.Text)+1 })
	const roomForNames = 4096
	f.items, f.attrs = slices.Grow(f.items[:0], elements), f.attrs[:0]
	f.strings = slices.Grow(f.strings[:0], textSize+roomForNames)
	f.add(root, 0, root.Declarations(), trimmed)
	clear(f.names[:])
}

func (f *flatTree) add(node *xmltree.Node, depth C.int32_t, declarations []xmltree.Attr, trimmed map[value]bool) {
	item := C.ec_item{name: f.name(node.Name), space: f.name(node.Space), depth: depth}
	text := node.Text
	if trimmed != nil && trimmed[value{node, ownText}] {
		text = node.Value()
	}
	item.text, item.text_len = f.strings.add(text), C.int32_t(len(text))
	for _, attr := range declarations {
		if attr.Space == xmltree.DeclarationSpace {
			f.attrs = append(f.attrs, C.ec_item_attr{name: f.name(attr.Name), value: f.strings.add(attr.Value)})
			item.declarations++
		}
	}
	for i, attr := range node.Attrs {
		if attr.Space != xmltree.DeclarationSpace {
			if trimmed[value{node, i}] {
				attr.Value = trim(attr.Value)
			}
			value := strings.ReplaceAll(attr.Value, "&", saxAmpersand)
			f.attrs = append(f.attrs,
				C.ec_item_attr{name: f.name(attr.Name), space: f.name(attr.Space), value: f.strings.add(value), value_len: C.int32_t(len(value))})
			item.attrs++
		}
	}
	f.items = append(f.items, item)
	for _, child := range node.Children {
		f.add(child, depth+1, child.Attrs, trimmed)
	}
}

func (f *flatTree) name(name string) C.int32_t {
	if name == "" {
		return C.EC_NONE
	}
	slot := &f.names[(len(name)*31+int(name[len(name)/2])*7+int(name[len(name)*3/4]))%len(f.names)]
	if slot.name != name {
		*slot = pooledName{name, f.strings.add(name)}
	}
	return slot.offset
}
