package scenario

import (
	"slices"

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
		if !slices.ContainsFunc(schemamodel.ElementsAt(c.Payload, name), func(node *xmltree.Node) bool { return isSame(node.Value(), value) }) {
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
