package testcase

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Where the parameters' type is reconstructed, we have guessed their order, the names that no example shows, and how long a value may be.
// When the endpoint calls a request invalid, controls that change only such a guess show whether the guess is the reason.

// parameter is a name with its value.
type parameter struct{ name, value string }

// guesser makes those controls for one case.
type guesser struct {
	*T
	declaration *schemamodel.Element
	plain       []parameter
}

// skipIfGuessIsWrong ends the case if the answer says more about our schema than about the service.
func (t *T) skipIfGuessIsWrong(o order, a *sender.Attempt) {
	// Under another order, the request that we take for disordered is the valid one.
	isUnrefused := a.Response != nil && o.expect.Kind == judging.Refused && !a.Response.IsError()
	if !isUnrefused && !a.Response.CallsInvalid() || a.Request.Service != t.Service {
		return
	}
	_, plain := t.draft(order{to: o.to})
	g := guesser{t, plain.Declaration.For(plain.Payload, catalog.Parameters(plain.Payload)), parametersOf(plain.Payload)}
	if g.declaration == nil || !slices.ContainsFunc(g.declaration.Content().Children, isReconstructed) {
		return
	}
	guess := g.findWrong(a)
	if guess.IsZero() {
		return
	}
	reason := say.That("our schema may be wrong about %s", guess).Advise("give the official schemas with --schemas")
	a.Of.Discard(a, reason, false)
	t.result.Guesses = append(t.result.Guesses, WrongGuess{t.Code, a.Listed.Path, guess})
	t.Skip("%s", reason)
}

func isReconstructed(element *schemamodel.Element) bool { return element.Reconstructed }

func parametersOf(request *xmltree.Node) (all []parameter) {
	for _, node := range catalog.Parameters(request).Elements() {
		all = append(all, parameter{node.Name, node.Value()})
	}
	return all
}

func (g guesser) findWrong(a *sender.Attempt) (guess say.Phrase) {
	sent, expect := parametersOf(a.Request.Payload), a.Of.Expect
	if due := a.Request.Due; !a.Request.Valid || due != nil && due.Code == catalog.Error {
		// The refusal proves nothing unless each of the parameters is taken in a valid request.
		for _, p := range sent {
			if g.isUnshown(p.name) {
				guess = guess.Or(g.findWrongShape(g.plainWith(p.name)))
			}
		}
		return guess
	}
	var ordinary []parameter
	for _, p := range sent {
		ordinary = append(ordinary, g.ordinary(p.name))
	}
	if slices.Equal(ordinary, g.plain) && g.session.hasServedBaseline(g.Subject) || g.takes(ordinary) {
		// A SHOULD case only warns of a refused value anyway, and a user knows the values of their own cases.
		mayBeRefused := expect.Kind == judging.Anything && !a.Exchange.IsAsync()
		if expect.Level == reports.Should || mayBeRefused || requirements.IsUsers(g.result.Kind) {
			return guess
		}
		return g.findWrongValue(sent, g.Row(expect.Row))
	}
	return g.findWrongShape(ordinary)
}

// isUnshown reports whether the schema has a parameter that the plain request does not show.
func (g guesser) isUnshown(name string) bool {
	return g.declaration.Child(name) != nil && !slices.ContainsFunc(g.plain, func(p parameter) bool { return p.name == name })
}

// ordinary gives a parameter a value that depends on no case, so that every case comes to the same controls.
func (g guesser) ordinary(name string) parameter {
	if at := slices.IndexFunc(g.plain, func(p parameter) bool { return p.name == name }); at >= 0 {
		return g.plain[at]
	}
	value := ""
	for _, datum := range g.TestData {
		if datum.Element == name {
			value = cmp.Or(value, g.Datum(datum.Name))
		}
	}
	return parameter{name, cmp.Or(catalog.PlainSubject(value), madeup.Value(g.declaration.Child(name).Content().Value))}
}

// plainWith adds a parameter to the plain ones, in the place of any that the status table does not allow beside it.
func (g guesser) plainWith(name string) []parameter {
	isRival := func(p parameter) bool {
		return slices.ContainsFunc(g.Rivals(), func(set []string) bool { return slices.Contains(set, name) && slices.Contains(set, p.name) })
	}
	all := append(slices.DeleteFunc(slices.Clone(g.plain), isRival), g.ordinary(name))
	slices.SortFunc(all, func(a, b parameter) int { return g.declaration.Position(a.name) - g.declaration.Position(b.name) })
	return all
}

// findWrongShape looks at the order and the names. An endpoint that takes the plain parameters in no order has a fault of its own.
func (g guesser) findWrongShape(sent []parameter) say.Phrase {
	switch {
	case g.takes(sent):
		return say.Phrase{}
	case g.takesInSomeOrder(nil, sent):
		return say.That("the order of the parameters")
	case !g.takesInSomeOrder(nil, g.plain):
		return say.Phrase{}
	}
	for _, p := range sent {
		if g.isUnshown(p.name) && !g.takes([]parameter{p}) && !g.takesInSomeOrder(nil, g.plainWith(p.name)) {
			return say.That("the name or the type of %s", p.name)
		}
	}
	return say.Phrase{}
}

// findWrongValue blames a value that was made up from our schema, and one that is taken once its end is cut off.
// If the case wants a row, the shorter value has to get that row.
// Otherwise a service that calls every unknown code invalid would be excused.
func (g guesser) findWrongValue(sent []parameter, row *catalog.Row) say.Phrase {
	for i, p := range sent {
		simple := g.declaration.Child(p.name).Content().Value
		if slices.Contains([]string{"date", "dateTime", "boolean"}, simple.Builtin) {
			continue
		}
		shortest, shorter, letters := len(g.ordinary(p.name).value), slices.Clone(sent), []rune(p.value)
		if g.isUnshown(p.name) {
			shortest = 1
		}
		if p != g.ordinary(p.name) && p.value == madeup.Value(simple) && !g.takes(sent) {
			return say.That("the values that %s takes", p.name)
		}
		for length := len(letters) - 1; length >= shortest && !g.takes(sent); length-- {
			shorter[i].value = string(letters[:length])
			if answer := g.answerTo(shorter); !answer.CallsInvalid() && (row == nil || answer.Status().Shows(row)) {
				return say.That("the values that %s takes", p.name)
			}
		}
	}
	return say.Phrase{}
}

func (g guesser) takesInSomeOrder(first, rest []parameter) bool {
	for i := range rest {
		if g.takesInSomeOrder(append(slices.Clip(first), rest[i]), slices.Concat(rest[:i], rest[i+1:])) {
			return true
		}
	}
	return len(rest) == 0 && g.takes(first)
}

func (g guesser) takes(parameters []parameter) bool { return !g.answerTo(parameters).CallsInvalid() }

// answerTo sends the plain request with just these parameters, once in a run.
func (g guesser) answerTo(parameters []parameter) *judging.Message {
	key := fmt.Sprint(g.Code, parameters)
	if known := g.session.guessControls[key]; known != nil {
		return known
	}
	replace := func(d *Draft) {
		list := catalog.Parameters(d.Payload)
		list.Children = nil
		for _, p := range parameters {
			list.Append(xmltree.Leaf(g.declaration.Child(p.name).Space, p.name, p.value))
		}
	}
	// A refusal is a fair answer to a control, also as a Fault.
	control := order{to: g.session.route(g.T), expect: judging.Expectation{Kind: judging.Probed}, edits: []Edit{replace}}
	answer, err := g.job.SendControl(g.request(control, controls{g.T}))
	g.must(err)
	g.session.guessControls[key] = cmp.Or(answer, &judging.Message{})
	return g.session.guessControls[key]
}
