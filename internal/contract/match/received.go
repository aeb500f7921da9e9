package match

import (
	"reflect"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
)

// Received carries a judged answer from suites.Send to the matchers of validate. Embedding it adds no field to a public type.
type Received struct {
	look   func() *judging.Message
	giveUp func(error)
}

// Receive takes the function that gives the answer, and the one that ends the spec at a mistake of its own, such as an unknown name.
func Receive(look func() *judging.Message, giveUp func(error)) Received {
	return Received{look, giveUp}
}

func (r Received) received() Received { return r }

// GomegaString keeps Gomega from printing the whole of the run that the answer leads to.
func (r Received) GomegaString() string { return "the answer " + r.look().Summary().String() }

// Open returns the answer in a value that embeds Received, or nil.
func Open(actual any) (answer *judging.Message, giveUp func(error)) {
	holder, isReceived := actual.(interface{ received() Received })
	if !isReceived || reflect.ValueOf(actual).IsZero() || holder.received().look == nil {
		return nil, nil
	}
	return holder.received().look(), holder.received().giveUp
}
