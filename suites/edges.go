package suites

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/edges"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

var (
	// A real endpoint holds these against the certificate and the caller's rights.
	identityElements = []string{"Agenda", "AgendovaRole", "Ovm", "Ais", "AutorizaceInfo"}
	// No value that we make up for these is one that an endpoint has to take.
	unforgeableElements = []string{"IszrZadostId", "AisKontrola", "IszrKontrola"}
	// The schema allows these, but no source says what an endpoint does with them.
	unexplainedElements = []string{"PredchoziZadostId", "PrioritaAis"}
	// The schemas at hand demand SeznamUdaju, but E339 §10 shows that the live ones no longer do.
	outdatedEdges = []string{"AutorizaceInfo/empty", "AutorizaceInfo.SeznamUdaju/missing"}
)

var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	derived := edges.Derive(s.Start.Instance, s.Schema, s.Rivals())
	s.NotDerived = derived.LeftOut
	// It is nil for a service that is not built in.
	builtin, _ := schemaset.Builtin().For(s.Namespace, s.Request)
	s.Each(testcase.AddedIn(2), func() {
		describeSpellings(s, derived.Values)
		describeHoles(s)
	})
	for _, edge := range derived.Edges {
		if edge.Valid && inHeader(edge, unforgeableElements) || !edge.Valid && slices.Contains(outdatedEdges, edge.Place+"/"+edge.Family) {
			continue
		}
		trial := s.Start.Clone()
		edge.Apply(trial.Instance)
		expect, clause := edgeExpectation(s, edge, s.Judge.Payload(trial.Payload))
		if expect.Kind == judging.Served && s.Documented && builtin.Model.Root(s.Namespace, s.Request).At(edge.Path...) == nil {
			// No description says what the service does with an element that only the user's schema has.
			clause.Level = reports.Should
		}
		title := say.That("refuses %s", edge.What)
		if expect.Kind == judging.Served {
			title = say.That("accepts %s", edge.What)
		}
		declared := s.Specify(title, "edge/"+edge.Place+"/"+edge.Family, clause, func(t *testcase.T) {
			t.Send(expect, func(d *testcase.Draft) {
				edge.Apply(d.Instance)
				d.What = edge.What
				if t.Schema.Accepts(d.Payload) != edge.Valid {
					t.Skip("the configured values change whether this request is valid")
				} else if !t.Schema.Stale.IsZero() && builtin != nil && builtin.Accepts(d.Payload) != edge.Valid {
					t.Skip("%s, and judges this request otherwise", t.Schema.Stale)
				}
			})
		})
		if edge.Family == edges.Markup {
			declared.AddedIn(2)
		}
		declared.Intrusive = !edge.Valid || !edge.Confirmed || expect.WantsRefusal(s.Service)
	}
})

// describeHoles keeps a run from being called complete when a part of the schema is missing.
func describeHoles(s *testcase.Group) {
	request, response := schemaset.Name{Space: s.Namespace, Local: s.Request}, schemaset.Name{Space: s.ResponseSpace, Local: s.Response}
	for _, missing := range s.Schema.HolesBelow(request, response) {
		s.Specify(say.That("keeps to the type %s", missing), "edge/"+missing+"/type", must("XSD"), func(t *testcase.T) {
			t.Skip("the schemas lack this type; lay newer ones over them with another --schemas")
		})
	}
}

func inHeader(edge edges.Edge, names []string) bool {
	isNamed := func(step string) bool { return slices.Contains(names, step) }
	return len(edge.Path) > 0 && edge.Path[0] != "Zadost" && slices.ContainsFunc(edge.Path, isNamed)
}

func edgeExpectation(s *testcase.Group, edge edges.Edge, request *judging.Message) (judging.Expectation, testcase.Clause) {
	clause := must("XSD")
	if !edge.Confirmed {
		clause = should("XSD, reconstructed")
	}
	due := request.Due
	switch {
	case due != nil && due.When.HeaderLacks != "":
		return row(due.ID), must(due.Source)
	case !edge.Valid, due != nil && due.Means == "":
		return judging.Expectation{Kind: judging.Refused, About: edge.About, Guessed: edge.Valid}, clause
	}

	expect := judging.Expectation{Kind: judging.Served, Identity: inHeader(edge, identityElements), Guessed: !edge.Confirmed}
	// Beyond the shared header, a service that we have no description of may refuse any value for reasons of its own.
	undescribed := !s.Documented && (s.Frame() == nil || edge.Path[0] != s.Frame().Identity[0])
	if edge.Confirmed && (undescribed || inHeader(edge, unexplainedElements)) {
		clause = should("XSD")
	}
	return expect, clause
}
