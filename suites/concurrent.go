package suites

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// describeConcurrency declares that answers do not depend on other requests: at the same time, or with the same id.
// The last of the requests finds no record.
func describeConcurrency(s *testcase.Group, requests func(*testcase.T) []testcase.Edit) {
	title := say.That("gives each of several requests at once its own id and its own records")
	declared := s.Specify(title, "protocol/concurrent", must("§8.2"), func(t *testcase.T) {
		const rounds, atOnce = 3, 6
		different := requests(t)
		// What each gets alone is what it has to get among the others.
		for _, request := range different {
			t.Send(served, request)
		}
		most := 0
		for round := range rounds {
			var burst []testcase.Edit
			for i := range atOnce {
				burst = append(burst, different[(round+i)%len(different)])
			}
			answers := t.AtOnce(served, burst...)
			t.MustHaveOwnIDs(answers...)
			most = max(most, len(answers))
		}
		if most < 2 {
			t.Note("the endpoint takes one request at a time, and puts off the others")
		}
	}).InQuiet()
	declared.Location, declared.Intrusive = testcase.Stack()[1], true
	declared.Since, declared.Changed = 2, 4

	title = say.That("answers the question that is asked, also under the AgendaZadostId of another")
	declared = s.Specify(title, "header/reused-id", must("XSD AgendaZadostIdType"), func(t *testcase.T) {
		different := requests(t)
		last := different[len(different)-1]
		own := t.Send(served, last)
		for _, request := range different[:len(different)-1] {
			// Only an answer with records can be told from the one that is due.
			if first := t.Send(served, request); len(first.Records) > len(own.Records) || t.Config().DryRun {
				t.Send(tolerating("DUPLICITNI ZADOST"), last, idOf(t, first), testcase.Being(model.ReusedID))
				return
			}
		}
		t.SkipForData("no two requests with different answers are known")
	})
	declared.Location, declared.Since, declared.Changed = testcase.Stack()[1], 3, 4
}

// idOf gives a request the AgendaZadostId under which an earlier one was answered.
func idOf(t *testcase.T, earlier *testcase.Answer) testcase.Edit {
	return set(strings.Join(t.Frame().RequestID, "/"), earlier.Request.RequestID().Value())
}
