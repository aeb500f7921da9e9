// Package match holds Gomega matchers that know how to say what they expected, in any language.
package match

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/matchers"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Miss is how an actual value departs from what a matcher wants.
type Miss struct {
	// Node is where. Without one, it is the answer's status.
	Node *xmltree.Node
	// Expected and Got default to what the matcher wants and to the answer's summary. Problem replaces the message.
	Expected, Got, Problem say.Phrase
	// Rule replaces the one that the kind of case implies.
	Rule rules.Rule
}

// Matcher tests a value of one type. It keeps no state, so one may serve many assertions at once.
type Matcher[T any] struct {
	Wants say.Phrase
	// Check returns nil for a match.
	Check func(T) *Miss
}

// That makes a matcher from a condition.
func That[T any](holds func(T) bool, wording string, args ...any) Matcher[T] {
	return Matcher[T]{say.That(wording, args...), func(actual T) *Miss {
		if holds(actual) {
			return nil
		}
		return &Miss{}
	}}
}

// Match is Gomega's.
func (m Matcher[T]) Match(actual any) (bool, error) {
	typed, fits := actual.(T)
	if !fits {
		return false, fmt.Errorf("the matcher for %q takes a %s, not a %T", m.Wants, reflect.TypeFor[T](), actual)
	}
	return m.Check(typed) == nil, nil
}

// FailureMessage is Gomega's.
func (m Matcher[T]) FailureMessage(actual any) string {
	return "Expected " + m.explain(actual).Expected.String()
}

// NegatedFailureMessage is Gomega's.
func (m Matcher[T]) NegatedFailureMessage(any) string {
	return "Expected anything but " + m.Wants.String()
}

func (m Matcher[T]) explain(actual any) Miss {
	miss := *cmp.Or(m.Check(actual.(T)), &Miss{})
	miss.Expected = miss.Expected.Or(m.Wants)
	return miss
}

// Explain says why a matcher has failed, also through Gomega's And and Or. It says nothing for a foreign matcher.
func Explain(matcher gomega.OmegaMatcher, actual any) Miss {
	switch typed := matcher.(type) {
	case interface{ explain(any) Miss }:
		return typed.explain(actual)
	case *matchers.AndMatcher:
		for _, part := range typed.Matchers {
			if matched, _ := part.Match(actual); !matched {
				return Explain(part, actual)
			}
		}
	case *matchers.OrMatcher:
		var options []say.Phrase
		for _, part := range typed.Matchers {
			options = append(options, Explain(part, actual).Expected)
		}
		last := len(options) - 1
		return Miss{Expected: say.That("%s or %s", say.Join(", ", options[:last]...), options[last])}
	}
	return Miss{}
}

// Otherwise makes the matcher say this problem in place of what it expected and got.
func (m Matcher[T]) Otherwise(wording string, args ...any) Matcher[T] {
	return m.amended(func(miss *Miss) { miss.Problem = say.That(wording, args...) })
}

// At makes the matcher point at this element.
func (m Matcher[T]) At(node *xmltree.Node) Matcher[T] {
	return m.amended(func(miss *Miss) { miss.Node = node })
}

func (m Matcher[T]) amended(amend func(*Miss)) Matcher[T] {
	return Matcher[T]{m.Wants, func(actual T) *Miss {
		miss := m.Check(actual)
		if miss != nil {
			amend(miss)
		}
		return miss
	}}
}

// Lack is the opposite of a matcher.
func Lack[T any](m Matcher[T]) Matcher[T] {
	return That(func(actual T) bool { return m.Check(actual) != nil }, "anything but %s", m.Wants)
}

// Wanting gives the matcher other words for what it expects.
func (m Matcher[T]) Wanting(wording string, args ...any) Matcher[T] {
	return Matcher[T]{say.That(wording, args...), m.Check}
}
