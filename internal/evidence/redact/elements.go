package redact

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// surroundings is what an element inherits from those around it.
type surroundings int

const (
	plain surroundings = iota
	// freeText is where programs quote what they were sent: a Fault, the description of a status, the SOAP header.
	freeText
	masked
)

func (r *Redactor) learnBelow(node *xmltree.Node, isMasked bool) {
	if isMasked = isMasked || r.Masks(node.Name) || r.followed[node]; isMasked {
		for _, spelling := range spellingsOf(node.Text) {
			r.known.learn(spelling, shortestValue)
		}
	}
	for _, attr := range node.Attrs {
		// The attribute stav is one of a few fixed words. Hiding those would hide it on every other element too.
		if holdsValue(attr) && (isMasked && attr.Name != "stav" || r.Masks(attr.Name)) {
			r.known.learn(attr.Value, shortestValue)
		}
	}
	for _, child := range node.Children {
		r.learnBelow(child, isMasked)
	}
}

func holdsValue(attr xmltree.Attr) bool {
	isOfSchema := attr.Space == xmltree.InstanceSpace && (attr.Name == "nil" || attr.Name == "type")
	return attr.Space != xmltree.DeclarationSpace && !isOfSchema
}

// hideBelow reports whether the element has to be written anew.
func (r *Redactor) hideBelow(node *xmltree.Node, around surroundings) (isChanged bool) {
	switch {
	case r.Masks(node.Name), r.followed[node]:
		around = masked
		r.noteMasked(node)
	case around == masked:
	case isPackedResult(node):
		return r.hideAttributes(node, around)
	case node.Name == "faultcode":
		around = plain
	case node.Name == "Fault", strings.HasSuffix(node.Name, "Popis"), node.Is(soap.Space, "Header"):
		around = freeText
	}
	if safe := r.valueIn(node.Text, around); safe != node.Text && (around == masked || !isStatus(node)) {
		if node.Text, isChanged = safe, true; around != masked {
			r.noteMasked(node)
		}
	}
	// The tree holds only the first piece of text beside children, so the others go by being left out.
	isChanged = r.hideAttributes(node, around) || isChanged || r.isMasking() && node.Text != "" && len(node.Children) > 0
	for _, child := range node.Children {
		isChanged = r.hideBelow(child, around) || isChanged
	}
	return isChanged
}

func (r *Redactor) hideAttributes(node *xmltree.Node, around surroundings) (isChanged bool) {
	for i, attr := range node.Attrs {
		where := around
		if r.Masks(attr.Name) {
			where = masked
		}
		if !holdsValue(attr) {
			continue
		}
		if safe := r.valueIn(attr.Value, where); safe != attr.Value {
			node.Attrs[i].Value, isChanged = safe, true
			r.noteMasked(node)
		}
	}
	return isChanged
}

func (r *Redactor) valueIn(text string, around surroundings) string {
	switch {
	case strings.TrimSpace(text) == "":
		return text
	case around == masked:
		return say.Hidden
	case r.isMasking() && isEncodedFile(text):
		return say.Hidden
	case around == freeText && r.isBlind:
		// Findings may quote this text, so it becomes a value to hide.
		r.known.learn(text, shortestValue)
		return say.Hidden
	}
	return r.text(text)
}

// isEncodedFile is true of base64 that is too long for an id, and so may be a document that nobody has searched.
func isEncodedFile(text string) bool {
	const longestID = 48
	lines := strings.Fields(text)
	if len(text) <= longestID || len(lines[0]) <= longestID {
		return false
	}
	_, err := base64.StdEncoding.DecodeString(strings.Join(lines, ""))
	return err == nil
}

// isStatus spares a status that merely has a masked value as one of its words, such as DATA in NEVALIDNI DATA.
func isStatus(node *xmltree.Node) bool {
	isOfStatus := node.Name == "VysledekKod" || strings.HasSuffix(node.Name, "SubKod")
	return isOfStatus && judging.IsKnownStatus(node.Value())
}

func (r *Redactor) noteMasked(node *xmltree.Node) {
	if !slices.Contains(r.Elements, node.Name) && !slices.Contains(r.alsoMasked, node.Name) {
		r.alsoMasked = append(r.alsoMasked, node.Name)
	}
}

// isPackedResult is true of the base64 that repack has dealt with.
func isPackedResult(node *xmltree.Node) bool {
	carrier := node.Parent
	return node.Name == "Base64Data" && len(node.Children) == 0 && len(carrier.Elements()) == 1 && carrier.Name == "KomprimovanaData"
}
