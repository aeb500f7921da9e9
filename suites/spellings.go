package suites

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/edges"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// describeSpellings declares that a value means the same however XML Schema lets it be written.
func describeSpellings(s *testcase.Group, values []edges.Value) {
	for _, value := range values {
		isParameter := len(value.Path) > 0 && value.Path[0] == "Zadost" || s.Frame() == nil
		// What we would make up for the header, or for a service without a description, need not be served at all.
		if value.Added && (!isParameter || !s.Documented) || len(value.Path) == 0 {
			continue
		}
		for _, spelling := range edges.Spellings(value.Declaration.Content().Value) {
			if isParameter || spelling.Family != edges.EndOfDay {
				describeSpelling(s, value, spelling, isParameter)
			}
		}
	}
}

func describeSpelling(s *testcase.Group, value edges.Value, spelling edges.Spelling, isParameter bool) {
	name, clause := value.Declaration.Name, must("XML Schema Part 2 §3")
	if spelling.Advisory || value.Declaration.Reconstructed {
		clause.Level = reports.Should
	}
	title := say.That("gives the same answer to %s %s", name, spelling.What)
	declared := s.Specify(title, "spelling/"+strings.Join(value.Path, ".")+"/"+spelling.Family, clause, func(t *testcase.T) {
		telling := ""
		write := func(d *testcase.Draft) (node *xmltree.Node, plain, other string) {
			node = value.Provide(d.Instance)
			plain, other = spelling.Write(cmp.Or(telling, node.Value()))
			return node, plain, other
		}
		if isParameter {
			telling = tellingValue(t, name)
			t.Like(func(d *testcase.Draft) {
				node, plain, _ := write(d)
				node.SetText(plain)
			})
		} else {
			t.Like()
		}
		t.Send(judging.Expectation{Kind: judging.Served, Respelt: t.Level == reports.Should}, func(d *testcase.Draft) {
			node, _, other := write(d)
			node.SetText(other)
			d.What = say.That("%s %s", name, spelling.What)
		})
	})
	declared.Intrusive = clause.Level == reports.Should
	if spelling.Family == "no-offset" {
		declared.AddedIn(3)
	}
}

// tellingValue chooses a value for a parameter from the plain answer, so that misreading the value would change the answer.
func tellingValue(t *testcase.T, parameter string) string {
	at := slices.IndexFunc(t.Filters, func(filter catalog.Filter) bool {
		return filter.Parameter == parameter && filter.Field != "" && filter.In == ""
	})
	if at < 0 {
		return ""
	}
	field, all := t.Filters[at].Field, listOf(t.Service, t.Plain()).records
	if len(all) == 0 {
		return ""
	}
	if all[0].time(field).IsZero() {
		return all[len(all)/2].field(field)
	}
	// Between the two closest records, even a small shift either way shows.
	var closest time.Time
	var room time.Duration = math.MaxInt64
	for _, bound := range gaps(all[:min(len(all), 100)], field) {
		for _, r := range all {
			if since := bound.Sub(r.time(field)); since > 0 && since < room {
				closest, room = bound, since
			}
		}
	}
	return xstime.Local(cmp.Or(closest, all[0].time(field).Truncate(time.Second).Add(-time.Second)))
}
