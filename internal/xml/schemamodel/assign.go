package schemamodel

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Value is a text for what a user has named: the end of a path, such as Ico, Ico[2], MapaAifo/@nacistData or Pocet/@nil.
type Value struct{ Name, Text string }

// ValuesOf lists the values of a YAML file, in which a name may have a list, or nothing at all for an empty text.
func ValuesOf(named map[string][]string) (values []Value) {
	for _, name := range slices.Sorted(maps.Keys(named)) {
		if len(named[name]) == 0 {
			values = append(values, Value{Name: name})
		}
		for _, text := range named[name] {
			values = append(values, Value{name, text})
		}
	}
	return values
}

// Place is what a name stands for.
type Place struct {
	path []string
	// items has, for each step, which of the like-named siblings is meant. It counts from 1, and is 0 where the name does not say.
	items     []int
	attribute string
	// list is the last step that may repeat, or -1.
	list int
	// Type is nil for an element that holds other elements.
	Type        *SimpleType
	Declaration *Element
}

const nilAttribute = "nil"

var numberedStep = lazy.Pattern(`^(.*)\[([1-9]\d{0,3})\]$`)

// Resolve finds what a name stands for. locate turns the end of a path into the whole path.
func (in Instance) Resolve(name string, locate func(end string) ([]string, error)) (Place, error) {
	elements, attribute, isAttribute := strings.Cut(name, "@")
	steps, numbers := strings.Split(strings.Trim(elements, "/"), "/"), map[int]int{}
	for i, step := range steps {
		if parts := numberedStep().FindStringSubmatch(step); parts != nil {
			steps[i] = parts[1]
			numbers[len(steps)-i], _ = strconv.Atoi(parts[2])
		}
	}
	path, err := locate(strings.Join(steps, "/"))
	if err != nil {
		return Place{}, err
	}
	p := Place{path: path, items: make([]int, len(path)), attribute: strings.TrimPrefix(attribute, "xsi:"), list: -1}
	p.Declaration = in.Declaration.At(path...)
	for i := range path {
		if in.Declaration.At(path[:i+1]...).Max != 1 {
			p.list = i
		}
		// A number on an element that cannot repeat counts the nearest list that holds it.
		if number := numbers[len(path)-i]; number > 1 && p.list < 0 {
			return Place{}, say.Errorf("%s is in no list, so it has no item %d", path[i], number)
		} else if number > 0 && p.list >= 0 {
			p.items[p.list] = number
		}
	}
	content := in.Declaration.At(path...).Content()
	if p.Type = content.Value; !isAttribute {
		return p, nil
	}
	var names []string
	for _, declared := range append(slices.Clip(content.Attributes), Attribute{Name: nilAttribute, Value: &SimpleType{Builtin: "boolean"}}) {
		if names = append(names, declared.Name); declared.Name == p.attribute {
			p.Type = declared.Value
			return p, nil
		}
	}
	return Place{}, say.Errorf("%s has no attribute %s%s", path[len(path)-1], attribute, suggest.Hint(attribute, names))
}

func (p Place) isSame(other Place) bool {
	isSameItem := func(a, b int) bool { return max(a, 1) == max(b, 1) }
	return slices.Equal(p.path, other.path) && p.attribute == other.attribute && slices.EqualFunc(p.items, other.items, isSameItem)
}

type assignment struct {
	Value
	Place
	// isLast marks the last of several values under one name. They are the whole list, so it ends there.
	isLast bool
}

// Assign gives a request its values, and adds what is missing. A name that comes several times fills a list.
func (in Instance) Assign(values []Value) error { return in.assign(values, in.Locate, false) }

// AssignEverywhere is Assign for a response, where a single value without a number goes into every record that has the element.
func (in Instance) AssignEverywhere(values []Value) error {
	return in.assign(values, in.LocateNearest, true)
}

func (in Instance) assign(values []Value, locate func(string) ([]string, error), everywhere bool) error {
	planned, err := in.plan(values, locate)
	if err != nil {
		return err
	}
	for _, a := range planned {
		var nodes []*xmltree.Node
		if end, _, _ := strings.Cut(a.Name, "@"); everywhere && slices.Max(a.items) == 0 {
			nodes = ElementsAt(in.Payload, end)
		}
		if nodes == nil {
			node, err := in.reach(a, everywhere)
			if err != nil {
				return err
			}
			nodes = append(nodes, node)
		}
		for _, node := range nodes {
			a.putInto(node)
		}
	}
	return nil
}

// plan gives each value a place of its own, so that none is overwritten by another.
func (in Instance) plan(values []Value, locate func(string) ([]string, error)) (planned []*assignment, err error) {
	latest := map[string]*assignment{}
	for _, value := range values {
		a := &assignment{Value: value}
		if a.Place, err = in.Resolve(value.Name, locate); err != nil {
			return nil, err
		}
		switch earlier := latest[value.Name]; {
		case earlier == nil:
		case a.Type != nil && a.Type.Builtin == "list":
			earlier.Text += " " + a.Text
			continue
		case a.list >= 0 && a.items[a.list] == 0:
			earlier.items[a.list] = max(earlier.items[a.list], 1)
			a.items[a.list], a.isLast, earlier.isLast = earlier.items[a.list]+1, true, false
		}
		if slices.ContainsFunc(planned, func(other *assignment) bool { return a.isSame(other.Place) }) {
			return nil, say.Errorf("%s is given twice, and takes only one value", value.Name)
		}
		for _, other := range planned {
			if err := in.checkBoth(other, a); err != nil {
				return nil, err
			}
		}
		planned, latest[value.Name] = append(planned, a), a
	}
	// An item can be added only after the one before it.
	slices.SortStableFunc(planned, func(a, b *assignment) int { return cmp.Compare(slices.Max(a.items), slices.Max(b.items)) })
	return planned, nil
}

// checkBoth refuses two values of which the later would take the earlier out: they lie in rival branches, or one inside the other.
func (in Instance) checkBoth(a, b *assignment) error {
	shared := 0
	for ; shared < min(len(a.path), len(b.path)) && a.path[shared] == b.path[shared]; shared++ {
		if max(a.items[shared], 1) != max(b.items[shared], 1) {
			return nil
		}
	}
	empties := func(x *assignment) bool { return shared == len(x.path) && (x.attribute == "" || x.isNil()) }
	hasContent := func(x *assignment) bool { return shared < len(x.path) || x.attribute == "" }
	areRivals := shared < min(len(a.path), len(b.path)) &&
		in.Declaration.At(a.path[:shared+1]...).Excludes(in.Declaration.At(b.path[:shared+1]...))
	// An element may be emptied first, to be filled anew.
	if areRivals || empties(a) && a.Text != "" && hasContent(b) || empties(b) && hasContent(a) {
		return say.Errorf("%s and %s cannot both be in one message", a.Name, b.Name)
	}
	return nil
}

// reach returns the element of an assignment. A new item of a list starts as a copy of the one before, with all that it needs.
func (in Instance) reach(a *assignment, fillsGaps bool) (*xmltree.Node, error) {
	at := in
	for i, name := range a.path {
		at.Ensure(name)
		items, wanted := at.Payload.Named(name), max(a.items[i], 1)
		if wanted > len(items)+1 && !fillsGaps {
			return nil, say.Errorf("%s cannot be set, since the list has no item %d yet", a.Name, len(items)+1)
		}
		for len(items) < wanted {
			items = append(items, items[len(items)-1].Duplicate())
		}
		for _, surplus := range items[wanted:] {
			if a.isLast && i == a.list {
				surplus.Remove()
			}
		}
		at = at.Part(items[wanted-1])
	}
	return at.Payload, nil
}

func (a *assignment) isNil() bool {
	return a.attribute == nilAttribute && (a.Text == "true" || a.Text == "1")
}

func (a *assignment) putInto(node *xmltree.Node) {
	switch a.attribute {
	case "":
		node.SetText(a.Text)
		node.Attrs = slices.DeleteFunc(node.Attrs, func(old xmltree.Attr) bool {
			return old.Space == xmltree.InstanceSpace && old.Name == nilAttribute
		})
	case nilAttribute:
		if node.SetAttr(xmltree.Attr{Space: xmltree.InstanceSpace, Name: nilAttribute, Value: a.Text}); a.isNil() {
			node.SetText("")
		}
	default:
		node.SetAttr(xmltree.Attr{Name: a.attribute, Value: a.Text})
	}
}

// LocateNearest is Locate for a response, where one name often stands in many places. It prefers one whose parent is there.
func (in Instance) LocateNearest(end string) ([]string, error) {
	hasParent := func(path []string) bool { return endsWith(path, end) && in.Payload.Child(path[:len(path)-1]...) != nil }
	if path := in.Declaration.PathTo(hasParent); path != nil {
		return path, nil
	} else if path := in.Declaration.PathTo(func(path []string) bool { return endsWith(path, end) }); path != nil {
		return path, nil
	}
	return in.Locate(end)
}

func endsWith(path []string, end string) bool {
	return strings.HasSuffix("/"+strings.Join(path, "/"), "/"+strings.Trim(end, "/"))
}

// ElementsAt returns the elements whose paths have this end.
func ElementsAt(payload *xmltree.Node, end string) (found []*xmltree.Node) {
	end = strings.Trim(end, "/")
	for _, candidate := range payload.FindAll(end[strings.LastIndex(end, "/")+1:]) {
		var names []string
		for node := candidate; node != nil; node = node.Parent {
			names = slices.Insert(names, 0, node.Name)
		}
		if endsWith(names, end) {
			found = append(found, candidate)
		}
	}
	return found
}
