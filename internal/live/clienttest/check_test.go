package clienttest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func serviceTestOf(t *testing.T, code string) *serviceTest {
	target, err := prepared.Find(judging.NewJudge(schemaset.Builtin(), soap.DefaultLimit), code)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return newServiceTest(target, 1)
}

// told makes a test from a history. Its register has the ids 1 to 9, of the groups A and P in turn, at 12:01 to 12:09 of a summer's day.
// A call is "cursor scenario answer": the cursor is an id or a time, after a group and a slash if it has one. The scenario is - for none.
// The answer is the last id that it holds, with a ! if it is cut, or it is failed or queued.
func told(t *testing.T, history string) *serviceTest {
	l, now := serviceTestOf(t, "E339"), time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC)
	l.lastID = 0
	for id := range 9 {
		at, _ := xstime.Parse(fmt.Sprintf("2026-07-01T12:0%d:00.5+02:00", id+1))
		l.add(at, []string{"A", "P"}[id%2], &call{})
	}
	for line := range strings.SplitSeq(history, ", ") {
		words := strings.Fields(line)
		now = now.Add(time.Minute)
		v := &call{number: len(l.history), at: now, arrived: now, scenario: l.scenarios.named(words[1]), fate: delivered, stem: new(string)}
		v.digest = uint64(v.number + 1)
		if words[1] == "plain" {
			v.scenario = plain
		}
		if group, rest, hasGroup := strings.Cut(words[0], "/"); hasGroup {
			v.filter, words[0] = filter{group, group}, rest
		}
		v.since, v.hasSince = xstime.Parse("2026-07-01T" + words[0])
		v.after, _ = strconv.ParseInt(words[0], 10, 64)
		v.id, v.hasID, v.element = v.after, !v.hasSince, xmltree.Leaf("", "cursor", words[0])
		last, err := strconv.Atoi(strings.TrimSuffix(words[2], "!"))
		if v.isCut = strings.HasSuffix(words[2], "!"); err != nil {
			v.fate = map[string]fate{"failed": failed, "queued": queued}[words[2]]
		}
		for _, one := range l.changes[:last] {
			if v.filter.holds(one) && !v.hasPassed(one) {
				v.given = append(v.given, one)
			}
		}
		l.history = append(l.history, v)
	}
	return l
}

// shownBy lists each scenario's symptoms, and the scenarios that every feed has passed.
func shownBy(a *assessment) string {
	var shown []string
	for _, t := range append(scenarios{eachFeed}, a.scenarios...) {
		for _, r := range a.feeds {
			for _, f := range r.progress[t].findings {
				shown = append(shown, t.id+"="+strings.TrimPrefix(f.Symptom, "client/"))
			}
		}
		if !t.isBusy() && !slices.ContainsFunc(a.feeds, func(r *feedReader) bool { return !r.progress[t].hasPassed() }) {
			shown = append(shown, t.id)
		}
	}
	return strings.Join(slices.Compact(shown), " ")
}

func TestWhatAHistoryShows(t *testing.T) {
	const stands, standsOn = "0 - 2, 2 utf-16 3, 2 utf-16 4, 2 utf-16 5, 2 utf-16 6, 2 plain 7, ", "2 plain 7, 2 plain 7, 2 plain 7, 2 - 7"
	for name, row := range map[string]struct{ history, shows string }{
		"resumes from a cut":          {"0 cut-list 2!, 2 - 9", "cut-list"},
		"has not called again":        {"0 cut-list 2!", ""},
		"reads twice":                 {"0 cut-list 4!, 2 - 9", "cut-list"},
		"jumps over a cut":            {"0 cut-list 2!, 5 - 9", "cut-list=lost-change:cut"},
		"owes nothing before a start": {"4 cut-list 6!, 6 - 9", "cut-list"},
		"adds one":                    {"0 between-calls 2, 3 - 9", "between-calls=lost-change:off-by-one"},
		"reloads":                     {"0 cut-list 2!, 2 - 4, 0 whole-list 6, 0 whole-list 6, 0 - 6", "cut-list whole-list"},

		"starts again after a failure": {"0 - 2, 1 - 4, 4 outage failed, 0 - 6, 6 - 9", ""},
		"stays after a failure":        {"2 fault failed, 2 - 9", "fault"},
		"moves after a failure":        {"11:00:00.1 fault failed, 11:00:01.1 - 9", "fault=lost-change:failure"},
		"moves past a queued result":   {"11:00:00.1 queue-wait queued, 11:00:01.1 - 9", "queue-wait=lost-change:unfetched"},
		"retries without its overlap":  {"11:00:00.1 - 2, 11:57:00.5 outage failed, 12:02:00.5 - 9", ""},

		"sends UTC":              {"11:00:00.1 cut-list 2!, 10:02:00.5Z - 9", "cut-list"},
		"has a fixed offset":     {"11:00:00.1 cut-list 2!, 12:02:00.5+01:00 - 9", "cut-list=lost-change:fixed-offset"},
		"marks local time":       {"11:00:00.1 cut-list 2!, 12:02:00.5Z - 9", "cut-list=lost-change:false-utc"},
		"resumes from its clock": {"11:00:00.1 cut-list 2!, 15:00:00.1 - 9", "cut-list=lost-change:cut"},

		"has two feeds":       {"A/0 cut-list 3!, A/3 - 9, P/0 cut-list 4!, P/4 - 9", "cut-list"},
		"has one feed behind": {"A/0 cut-list 3!, A/3 - 9, P/0 cut-list 4!", ""},
		"shares a cursor":     {"A/0 - 1, P/1 - 2, A/2 - 7, P/7 - 9", "each-feed=lost-change:shared"},

		"checks its health":             {"0 - 2, 1 - 2, 0 - 4, 2 cut-list 4!, 0 - 9, 4 - 9", "cut-list"},
		"loses what its check has read": {"0 - 2, 1 - 2, 0 - 4, 2 cut-list 4!, 0 - 9, 6 - 9", "cut-list=lost-change:cut"},

		"cannot read a dialect": {stands + "7 - 9", "utf-16=reads:encoding"},
		"has stopped for good":  {stands + standsOn, "utf-16=reads:stuck"},
	} {
		NewWithT(t).Expect(shownBy(told(t, row.history).assess())).To(Equal(row.shows), name)
	}

	stuck := told(t, stands+standsOn)
	stuck.changes[2].feature = moreDigits
	NewWithT(t).Expect(shownBy(stuck.assess())).To(Equal("gaps=reads:gaps"), "the feed has stopped it, and not the dialect")
}

func TestTheJDKsOwnRetryIsNotTheClients(t *testing.T) {
	for failure, want := range map[string]string{"dropped-connection": "dropped-connection", "fault": "fault=fresh-id"} {
		l := told(t, fmt.Sprintf("2 %s failed, 2 %[1]s failed, 2 - 9", failure))
		first, second := l.history[0], l.history[1]
		first.requestID = xmltree.Leaf("", "AgendaZadostId", "1")
		second.requestID, second.digest, second.arrived = first.requestID, first.digest, first.at.Add(time.Millisecond)
		NewWithT(t).Expect(shownBy(l.assess())).To(Equal(want))
	}
}
