package xmltree

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Style chooses among ways of writing that all mean the same to an XML parser.
type Style struct {
	// OneLine leaves out line breaks and indentation.
	OneLine bool
	// KeepLines starts each element on the line that it was read from, so that findings still point to it.
	KeepLines bool
	// Comment stands before every element when it is not empty.
	Comment string
	// Remarks holds comments, each for the line before its element.
	Remarks map[*Node]string
	// CDATA wraps text in CDATA sections. BareNumbers leaves numbers and booleans outside them.
	CDATA, BareNumbers bool
	// References writes text as decimal and hexadecimal character references.
	References bool
	// InValues is put after the first character of every text. It is markup that means nothing, such as a comment.
	InValues string
	// SpacedTags puts white space before the end of every tag.
	SpacedTags bool
	// DefaultNamespaces gives no element a prefix.
	DefaultNamespaces bool
	// FreshPrefixes gives every element a prefix that the tree does not use.
	FreshPrefixes bool
}

// Declaration is the XML declaration of a UTF-8 document.
const Declaration = `<?xml version="1.0" encoding="utf-8"?>` + "\n"

// Bytes writes the element as indented UTF-8 without an XML declaration.
func (n *Node) Bytes() []byte {
	return n.Styled(Style{})
}

// Styled writes the element in the given style, declaring any namespace that is not yet in scope.
func (n *Node) Styled(style Style) []byte {
	w := writer{Style: style}
	w.element(n, 0)
	return w.out.Bytes()
}

type binding struct{ prefix, space string }

type writer struct {
	Style
	out   bytes.Buffer
	scope []binding
	// breaks counts the line breaks so far. nextLine is that of the first element after the one at hand, or 0.
	breaks, nextLine int
}

func (w *writer) element(n *Node, depth int) {
	outer := len(w.scope)
	for _, attr := range n.Attrs {
		if attr.Space == DeclarationSpace {
			w.scope = append(w.scope, binding{attr.Name, attr.Value})
		}
	}
	tag := qualify(w.elementPrefix(n, outer), n.Name)
	var attrs []Attr
	for _, attr := range n.Attrs {
		if attr.Space != DeclarationSpace {
			attrs = append(attrs, Attr{Name: qualify(w.attrPrefix(attr), attr.Name), Value: attr.Value})
		}
	}

	if remark := w.Remarks[n]; remark != "" {
		w.indent(depth)
		w.write("<!-- ", strings.ReplaceAll(remark, "--", "- -"), " -->")
		w.newline()
	}
	for w.KeepLines && w.breaks+1 < n.Line {
		w.write("\n")
	}
	w.indent(depth)
	if w.Comment != "" {
		w.write("<!-- ", w.Comment, " -->")
	}
	w.write("<", tag)
	for _, bound := range w.scope[outer:] {
		w.attribute(strings.TrimSuffix("xmlns:"+bound.prefix, ":"), bound.space)
	}
	for _, attr := range attrs {
		w.attribute(attr.Name, attr.Value)
	}
	w.content(n, tag, depth)
	w.scope = w.scope[:outer]
}

func (w *writer) content(n *Node, tag string, depth int) {
	if n.Text == "" && len(n.Children) == 0 {
		w.write(w.tagSpace(), "/>")
		w.newline()
		return
	}
	w.write(w.tagSpace(), ">")
	w.text(n.Text)
	if len(n.Children) > 0 {
		w.newline()
		after := w.nextLine
		for i, child := range n.Children {
			if w.nextLine = after; i+1 < len(n.Children) {
				w.nextLine = n.Children[i+1].Line
			}
			w.element(child, depth+1)
		}
		if hasRoom := after == 0 || w.breaks+2 < after; w.KeepLines && hasRoom && w.breaks+1 > n.Line {
			w.write("\n")
		}
		w.indent(depth)
	}
	w.write("</", tag, w.tagSpace(), ">")
	w.newline()
}

func (w *writer) elementPrefix(n *Node, outer int) string {
	if w.FreshPrefixes && n.Space != "" {
		return w.prefixFor(n.Space, "q")
	}
	if !w.DefaultNamespaces && n.Space != "" {
		if w.lookup(n.Prefix) == n.Space {
			return n.Prefix
		}
		if prefix, found := w.boundPrefix(n.Space, ""); found {
			return prefix
		}
	}
	if w.lookup("") != n.Space {
		own := slices.DeleteFunc(w.scope[outer:], func(bound binding) bool { return bound.prefix == "" })
		w.scope = append(w.scope[:outer+len(own)], binding{"", n.Space})
	}
	return ""
}

func (w *writer) attrPrefix(attr Attr) string {
	switch {
	case attr.Space == "":
		return ""
	case attr.Space == xmlSpace:
		return "xml"
	case attr.Prefix != "" && w.lookup(attr.Prefix) == attr.Space:
		return attr.Prefix
	}
	return w.prefixFor(attr.Space, "")
}

// prefixFor returns a prefix for the namespace that starts with stem, and binds a new one if there is none.
func (w *writer) prefixFor(space, stem string) string {
	if prefix, found := w.boundPrefix(space, stem); found {
		return prefix
	}
	for number := len(w.scope); ; number++ {
		if prefix := stem + "n" + strconv.Itoa(number); w.lookup(prefix) == "" {
			w.scope = append(w.scope, binding{prefix, space})
			return prefix
		}
	}
}

func (w *writer) boundPrefix(space, stem string) (string, bool) {
	for _, bound := range slices.Backward(w.scope) {
		if bound.space == space && bound.prefix != "" && strings.HasPrefix(bound.prefix, stem) && w.lookup(bound.prefix) == space {
			return bound.prefix, true
		}
	}
	return "", false
}

func (w *writer) lookup(prefix string) string {
	for _, bound := range slices.Backward(w.scope) {
		if bound.prefix == prefix {
			return bound.space
		}
	}
	return ""
}

func (w *writer) attribute(name, value string) {
	w.write(" ", name, `="`)
	w.escape(value, "&<\"\t\r\n")
	w.write(`"`)
}

func (w *writer) escape(text, special string) {
	for {
		at := strings.IndexAny(text, special)
		if at < 0 {
			w.write(text)
			return
		}
		w.write(text[:at], reference(text[at]))
		text = text[at+1:]
	}
}

func reference(char byte) string {
	switch char {
	case '&':
		return "&amp;"
	case '<':
		return "&lt;"
	case '>':
		return "&gt;"
	}
	return "&#" + strconv.Itoa(int(char)) + ";"
}

func (w *writer) indent(depth int) {
	if w.KeepLines && !bytes.HasSuffix(w.out.Bytes(), []byte("\n")) {
		return
	}
	for i := 0; i < depth && !w.OneLine; i++ {
		w.write("  ")
	}
}

func (w *writer) newline() {
	if !w.OneLine && !w.KeepLines {
		w.write("\n")
	}
}

func (w *writer) write(parts ...string) {
	for _, part := range parts {
		if w.out.WriteString(part); w.KeepLines {
			w.breaks += strings.Count(part, "\n")
		}
	}
}

func qualify(prefix, name string) string {
	if prefix == "" {
		return name
	}
	return prefix + ":" + name
}

func (w *writer) tagSpace() string {
	if w.SpacedTags {
		return "\n "
	}
	return ""
}

func (w *writer) text(text string) {
	const special = "&<>\r"
	isBare := w.BareNumbers && (strings.Trim(text, "+-.0123456789") == "" || text == "true" || text == "false")
	switch {
	case text == "":
	case w.CDATA && !isBare && !strings.Contains(text, "]]>") && !strings.Contains(text, "\r"):
		w.write("<![CDATA[", text, "]]>")
	case w.References:
		for i, char := range []rune(text) {
			fmt.Fprintf(&w.out, []string{"&#%d;", "&#x%X;"}[i%2], char)
		}
	default:
		_, first := utf8.DecodeRuneInString(text)
		w.escape(text[:first], special)
		w.write(w.InValues)
		w.escape(text[first:], special)
	}
}
