package causes

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// diagnoses are the explanations that a run has evidence for, and that owe nothing to what a request asks.
var diagnoses = []struct {
	id                  string
	title, seen, advice say.Phrase
}{
	{rules.Varies, say.That("Identical requests get different answers"),
		say.That("The same request was sent again at once, and did not get the wrong answer again."),
		say.That("The fault is not in these requests. Compare the data and the version on all nodes, and look for a cache or a kept value.")},
	{rules.Stopped, say.That("The service stopped serving requests during the run"),
		say.That("It then refused the plain request too, which it had served before."),
		say.That("The fault is not in these requests. Look in the server's log for what ran out or crashed, such as a pool of connections.")},
	{rules.Overwritten, say.That("Records seem to overwrite each other"),
		say.That("Each missing record agrees in some fields with a record that is there, and no two of those agree in them."),
		say.That("Look for a map, a set or a GROUP BY whose key leaves out a part of the record.")},
}

// splitDiagnosed makes one cause of the clues with one diagnosis. An experiment can miss by chance, so the cause also takes the clues of
// the same kind that have none, if those are fewer.
func splitDiagnosed(clues []*clue) (groups []*group, others []*clue) {
	members := map[string][]*clue{}
	for _, kin := range groupBy(clues, (*clue).kindOfWrong) {
		sizes := map[string]int{}
		for _, c := range kin.clues {
			sizes[c.Diagnosis]++
		}
		commonest := ""
		for _, diagnosis := range diagnoses {
			if size := sizes[diagnosis.id]; size > sizes[commonest] {
				commonest = diagnosis.id
			}
		}
		for _, c := range kin.clues {
			switch {
			case commonest != "":
				members[commonest] = append(members[commonest], c)
			case c.Diagnosis == rules.Varies || c.Diagnosis == rules.Stopped:
				members[c.Diagnosis] = append(members[c.Diagnosis], c)
			}
		}
	}
	taken := map[*clue]bool{}
	for _, diagnosis := range diagnoses {
		g := &group{id: diagnosis.id, title: diagnosis.title, seen: diagnosis.seen, advice: diagnosis.advice}
		if g.clues, g.effects = split(members[g.id], func(c *clue) bool { return c.Diagnosis == g.id }); g.clues != nil {
			groups = append(groups, g)
		}
		for _, c := range members[g.id] {
			taken[c] = true
		}
	}
	return groups, slices.DeleteFunc(slices.Clone(clues), func(c *clue) bool { return taken[c] })
}

// kindOfWrong is the same for clues of one service that show different data, or that show one wrong status.
func (c *clue) kindOfWrong() string {
	switch {
	case c.is(rules.SameRecord, rules.Relation.As(rules.WaySilentCut)), c.is(rules.Relation) && !c.explainsItself():
		return c.in.Service + " data"
	case c.is(rules.Served, rules.ExpectedRow):
		return c.in.Service + " status " + c.way
	}
	return c.in.Service + " " + c.symptom()
}
