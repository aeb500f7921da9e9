package suites

import (
	"fmt"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// These cases hold for any service that reads, so they need no description. The rules hold each answer to the keys of its request.
var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	response := s.Schema.Model.Root(s.ResponseSpace, s.Response)
	if !s.IsUndescribed() || s.Writes || response == nil || !keys.MayHaveData(response) {
		return
	}
	s.Each(testcase.AddedIn(5), func() {
		s.It("gives data for the given request", "meaning/yields-data", must("XSD"), func(t *testcase.T) { requireData(t) })
		// An AIFO cannot be made up.
		if lookup, isLookup := keys.LookupOf(s.Start.Declaration, response); isLookup && lookup.Type != keys.Aifo.Type {
			describeLookup(s, lookup)
		}
	})
})

func requireData(t *testcase.T) []*xmltree.Node {
	plain := t.Fetch()
	if len(plain.Register.Data()) == 0 {
		t.Skip("the answer to the given request holds no data; give a request that finds some")
	}
	return plain.Register.Data()
}

func describeLookup(s *testcase.Group, lookup keys.Lookup) {
	name := lookup.Parameter.Name
	s.It("does not answer a key that does not exist with another's data", "meaning/unknown-key", must("XSD"), func(t *testcase.T) {
		known := requireData(t)
		answer := t.Send(anything, func(d *testcase.Draft) {
			for _, further := range catalog.Parameters(d.Payload).Named(name)[1:] {
				further.Remove()
			}
		}, set(name, unlikelyKeys(lookup.Kind)[0]))
		// Not every form of an address has its code, so the rules may have no key to go by.
		differs := func(m *judging.Message) bool {
			return !slices.EqualFunc(m.Register.Data(), known, func(a, b *xmltree.Node) bool { return a.Value() == b.Value() })
		}
		t.Expect(answer).Under(rules.SameSubject.About(name)).
			To(match.OnAnswer(differs, "").Otherwise("a made-up %s gets the same data as the given one", name))
	})
	if lookup.Parameter.Max == 1 {
		return
	}
	s.It("answers a list key by key, as found or as not found", "meaning/key-by-key", must("XSD"), func(t *testcase.T) {
		requireData(t)
		answer := t.Send(anything, func(d *testcase.Draft) {
			// The made-up keys come first and last, where an endpoint that reads only one key would take them.
			parameters, others := catalog.Parameters(d.Payload), unlikelyKeys(lookup.Kind)
			parameters.Insert(parameters.Child(name).Index(), xmltree.Leaf(lookup.Parameter.Space, name, others[0]))
			d.Declaration.For(d.Payload, parameters).Place(parameters, xmltree.Leaf(lookup.Parameter.Space, name, others[1]))
		})
		if len(answer.Register.Subjects(lookup.Kind)) == 0 {
			t.Skip("the whole list is refused (%s)", answer.Summary())
		}
	})
}

// unlikelyKeys returns two keys that are well made, and far above those that the registers give out.
func unlikelyKeys(kind keys.Kind) (found []string) {
	for number := 98_761_200; len(found) < 2; number++ {
		if key := fmt.Sprint(number); kind.Type != keys.Ico.Type || madeup.IsIco(key) {
			found = append(found, key)
		}
	}
	return found
}
