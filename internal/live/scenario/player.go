package scenario

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Player holds the scenarios of a file.
type Player []*script

type script struct {
	Target
	Turns
	// when holds the values that a request has to have, by the ends of their elements' paths.
	when map[string]string
}

// Hook makes an endpoint answer a valid request with the next turn of the first scenario that fits it.
func (p Player) Hook() reference.Hook {
	return reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
		if at := slices.IndexFunc(p, func(s *script) bool { return s.fits(c) }); at >= 0 {
			p[at].Next().Play(c)
		}
	}}
}

func (s *script) fits(c *reference.Call) bool {
	if !s.Gets(c) {
		return false
	}
	for name, value := range s.when {
		if !slices.ContainsFunc(elementsAt(c.Payload, name), func(node *xmltree.Node) bool { return isSame(node.Value(), value) }) {
			return false
		}
	}
	return true
}

// isSame ignores the leading zeros of a number, which a client may leave out of an IČO.
func isSame(one, other string) bool { return keys.Plain(one) == keys.Plain(other) }

func (s *script) isHiddenBy(earlier *script) bool {
	for name, value := range earlier.when {
		if own, isGiven := s.when[name]; !isGiven || !isSame(own, value) {
			return false
		}
	}
	return s.Service == earlier.Service
}

func endsWith(path []string, end string) bool {
	return strings.HasSuffix("/"+strings.Join(path, "/"), "/"+strings.Trim(end, "/"))
}

// elementsAt returns the elements whose paths have this end.
func elementsAt(payload *xmltree.Node, end string) []*xmltree.Node {
	return slices.DeleteFunc(payload.FindAll(path.Base(end)), func(node *xmltree.Node) bool {
		var names []string
		for ; node != nil; node = node.Parent {
			names = slices.Insert(names, 0, node.Name)
		}
		return !endsWith(names, end)
	})
}

// set gives each named element its value, wherever it stands. An element that the response lacks is added.
func set(response schemamodel.Instance, values map[string]string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		found := elementsAt(response.Payload, name)
		if len(found) == 0 {
			isIt := func(path []string) bool { return endsWith(path, name) }
			at := response.Declaration.PathTo(func(path []string) bool { return isIt(path) && response.Payload.Child(path[:len(path)-1]...) != nil })
			if at == nil {
				at = response.Declaration.PathTo(isIt)
			}
			found = append(found, response.Ensure(at...))
		}
		for _, element := range found {
			element.SetText(values[name])
		}
	}
}
