// Package answers loads the user's own responses, for serve to answer with.
package answers

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Answers holds responses by service and by the payload of their requests.
type Answers struct {
	byKey map[key]*scenario.Turns
	// Notes say what was loaded, and what was not.
	Notes []say.Phrase
}

// key identifies a request by its service and the digest of its parameters. The key of a service's default answer has no digest.
type key struct {
	request schemaset.Name
	digest  [sha256.Size]byte
}

// keyOf leaves out the header, and all that a parser would not tell apart.
func keyOf(payload *xmltree.Node) key {
	var text bytes.Buffer
	var write func(*xmltree.Node)
	write = func(node *xmltree.Node) {
		var attrs []string
		for _, attr := range node.Attrs {
			if attr.Space == "" {
				attrs = append(attrs, attr.Name+"="+attr.Value)
			}
		}
		slices.Sort(attrs)
		fmt.Fprintf(&text, "(%q%q%q", node.Name, attrs, node.Value())
		for _, child := range node.Children {
			if node != payload || !catalog.IsRequestHeader(child.Name) {
				write(child)
			}
		}
		text.WriteByte(')')
	}
	write(payload)
	return key{schemaset.Name{Space: payload.Space, Local: payload.Name}, sha256.Sum256(text.Bytes())}
}

// Hook makes an endpoint answer a valid request with the next response to the same payload, or else its service's default.
// If there is neither, it tells standsIn the service's route.
func (a *Answers) Hook(standsIn func(route string)) reference.Hook {
	return reference.Hook{Stage: reference.Rendered, Apply: func(c *reference.Call) {
		if !c.IsValid() || c.IsForQueue() || c.IsPrepared {
			return
		}
		exact := keyOf(c.Payload)
		if turns := cmp.Or(a.byKey[exact], a.byKey[key{request: exact.request}]); turns != nil {
			turns.Next().Play(c)
		} else {
			standsIn(c.Code)
		}
	}}
}
