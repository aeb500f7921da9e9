package madeup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// These say how many levels of optional elements Make fills in. Answer is enough for the data of a response.
const (
	Answer     = 4
	Everything = 12
)

// mostOptional keeps a message of a vast schema, such as one with GML in it, to a size that can be read.
const mostOptional, mostElements = 1500, 20_000

// Message is a made-up request or response.
type Message struct {
	schemamodel.Instance
	// Holes lists its elements that are empty since their types are missing.
	Holes []schemaset.Hole
}

type maker struct {
	// own names the parts that may hold a response's answer.
	own                    []string
	reach, optional, count int
	// fallbacks holds, for each element, the values to try if the schema refuses its own.
	fallbacks map[*xmltree.Node][]string
	isSpare   map[*xmltree.Node]bool
	// replier is set for the answer to a request.
	replier *replier
}

// Make returns a valid message with plausible values. Its error names the construct for which nothing could be made up.
func Make(schema *schemaset.Schema, root schemaset.Name, reach int) (Message, error) {
	made, err := (&maker{reach: reach}).make(schema, root)
	if err == nil {
		CompleteLists(made.Instance, nil)
	}
	return made, err
}

func (m *maker) make(schema *schemaset.Schema, root schemaset.Name) (Message, error) {
	declaration := schema.Model.Root(root.Space, root.Local)
	if declaration == nil {
		return Message{}, say.Errorf("the schema does not declare %s", root.Local)
	}
	m.fallbacks, m.isSpare = map[*xmltree.Node][]string{}, map[*xmltree.Node]bool{}
	payload := xmltree.New(root.Space, root.Local)
	m.own = keys.OwnParts(declaration)
	if m.grow(payload, declaration, nil); m.replier != nil {
		m.replier.trim(schemamodel.Instance{Payload: payload, Declaration: declaration})
	}
	for {
		violations, _, holes := schema.Inspect(payload)
		if len(violations) == 0 {
			return Message{schemamodel.Instance{Payload: payload, Declaration: declaration}, holes}, nil
		}
		if first := violations[0]; !m.mend(first.Node) {
			return Message{}, unmade(first, declaration.For(payload, first.Node))
		}
	}
}

func unmade(violation xsd.Violation, declaration *schemamodel.Element) error {
	construct := say.Join(", ", declaration.Content().LeftOut...).Or(say.Raw(violation.Message))
	return say.Errorf("no valid content can be made up for %s: %s", violation.Node.XPath(), construct)
}

func (m *maker) grow(node *xmltree.Node, declaration *schemamodel.Element, around []*schemamodel.Content) {
	content := declaration.Content()
	if content.Value != nil {
		values := append(plausible(declaration.Name, content.Value), Value(content.Value), "1", "A")
		if declaration.IsOfType(keys.Ico.Type) {
			values = append(plausible("Ico", content.Value), values...)
		}
		if m.replier != nil && node.Parent != nil {
			values = append(m.replier.valuesFor(node, declaration), values...)
		}
		node.Text, m.fallbacks[node] = cmp.Or(declaration.Fixed(), values[0]), values[1:]
	}
	for _, attribute := range content.Attributes {
		if m.reach == Everything && attribute.Value != nil && !strings.HasPrefix(attribute.Name, schemamodel.HoleMark) {
			node.SetAttr(xmltree.Attr{Name: attribute.Name, Value: Value(attribute.Value)})
		}
	}
	for _, attribute := range content.Foreign {
		// These are ids, which have to differ within a message.
		attribute.Value = fmt.Sprint("id", m.count)
		node.SetAttr(attribute)
	}
	fill(node, declaration, 0)
	around = append(slices.Clip(around), content)
	for _, child := range content.Children {
		isSpare := child.Min == 0
		isEndless := len(around) > 2*Everything || m.count > mostElements
		if isEndless || declaration.IsExcluded(child, node) || isSpare && !m.wants(child, around) || hasEasierRival(child, content, around) {
			continue
		}
		for range max(child.Min, 1) {
			m.count++
			added := xmltree.New(child.Space, child.Name)
			node.Append(added)
			m.isSpare[added] = isSpare
			m.grow(added, child, around)
		}
	}
}

// hasEasierRival reports whether another branch of the choice should be taken, because this one is a hole, is recursive, or has a
// construct that the model lacks.
func hasEasierRival(child *schemamodel.Element, parent *schemamodel.Content, around []*schemamodel.Content) bool {
	isHard := func(element *schemamodel.Element) bool {
		content := element.Content()
		return content.Hole != "" || content.LeftOut != nil || slices.Contains(around, content) || element.Name == "KomprimovanaData"
	}
	return isHard(child) &&
		slices.ContainsFunc(parent.Children, func(rival *schemamodel.Element) bool { return child.Excludes(rival) && !isHard(rival) })
}

// wants reports whether to give an optional element. Those about errors or compression are given only if Everything was asked for.
func (m *maker) wants(child *schemamodel.Element, around []*schemamodel.Content) bool {
	content := child.Content()
	const wrappers = 2
	// Some clients, zeep for one, misread a choice, so below the wrappers none is given unasked.
	isAside := m.reach < Everything && (aside().MatchString(child.Name) || len(around) > wrappers && hasChoice(content))
	if m.replier != nil {
		isAside = !m.replier.wants(child, len(around)) && !slices.Equal(m.own, []string{child.Name})
	}
	if len(around) > m.reach || m.optional >= mostOptional || isAside || content.Hole != "" || slices.Contains(around, content) {
		return false
	}
	m.optional++
	return true
}

func hasChoice(content *schemamodel.Content) bool {
	return slices.ContainsFunc(content.Children, func(child *schemamodel.Element) bool {
		return slices.ContainsFunc(content.Children, child.Excludes)
	})
}

var aside = lazy.Pattern(`Detail|Chyb|Varovani|Komprim|SubKod|Popis|Kontrola|MapaAifo|SeznamIdAdres|Stop|Umrti|Zanik`)

// mend tries another value, or else gives up the nearest optional element.
func (m *maker) mend(node *xmltree.Node) bool {
	if others := m.fallbacks[node]; len(others) > 0 {
		node.Text, m.fallbacks[node] = others[0], others[1:]
		return true
	}
	for ; node != nil; node = node.Parent {
		if m.isSpare[node] {
			node.Remove()
			return true
		}
	}
	return false
}
