package causes

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// A trait is something that some requests have and others lack. The trait that the failing requests share, and few
// that pass, is the best guess at what sets a fault off.

type trait struct {
	// id names the trait, and what says it. Without what, it is any request.
	id   string
	what say.Phrase
}

// located is some clues with the trait that explains them best.
type located struct {
	trait
	clues []*clue
	// of counts the cases that sent a request with the trait.
	of int
}

func (c *clue) parameters() []string { return namesIn(c.exchange.Traits) }

func namesIn(traits []string) (names []string) {
	for _, text := range traits {
		if name, _, isParameter := strings.Cut(text, "="); isParameter {
			names = append(names, name)
		}
	}
	return names
}

// traitsOf lists those of one request. The most telling come first, since that breaks a tie.
func traitsOf(in *reports.Case, x reports.Exchange) (traits []trait) {
	add := func(id string, what say.Phrase) { traits = append(traits, trait{id, what}) }
	steps := strings.Split(in.ID, "/")
	if slices.Contains([]string{"edge", "spelling", "protocol", "header"}, in.Kind) {
		add(strings.Join(steps[1:], "/"), say.Raw(x.Sent))
	}
	if (in.Kind == "edge" || in.Kind == "spelling") && len(steps) > 3 {
		element := steps[2][strings.LastIndex(steps[2], ".")+1:]
		add(in.Kind+"/"+element+"/"+steps[3], say.Raw(x.Sent))
		add(in.Kind+"/*/"+steps[3], say.That("%s, or the like", x.Sent))
		add(in.Kind+"/"+element, say.That("an unusual %s", element))
	}
	for _, topic := range topicsOfCases {
		if slices.Contains(topic.cases, steps[len(steps)-1]) {
			traits = append(traits, topic.trait)
		}
	}
	if in.Kind == "spelling" {
		add("spelling", say.That("a value in another valid spelling"))
	}
	for _, text := range x.Traits {
		if !strings.Contains(text, "=") && text != model.AtOnce {
			add(text, model.Traits[text].Or(say.Raw("?"+text)))
		}
	}
	for _, text := range x.Traits {
		name, value, isParameter := strings.Cut(text, "=")
		instant, isTime := xstime.Parse(value)
		switch {
		case !isParameter:
			continue
		case !isTime:
			add(in.Service+"/"+text, say.Raw(text))
		case instant.Year() > 2038:
			add(in.Service+"/late-time", say.That("a time after 2038"))
		}
		if _, offset := instant.Zone(); isTime && offset != 3600 && offset != 7200 {
			add("foreign-offset", say.That("a time that is not in Prague's offset"))
		}
		add(in.Service+"/"+name, say.Raw(name))
	}
	if names := namesIn(x.Traits); len(names) > 0 {
		add(in.Service+"/"+strings.Join(names, "+"), say.That("just %s", say.AllOf(names...)))
	}
	add(in.Service, say.Phrase{})
	add("any", say.Phrase{})
	return traits
}

// suspects counts, for each trait, the cases that have it.
type suspects map[string]int

func newSuspects(report *reports.Report) suspects {
	counts := suspects{}
	for i := range report.Cases {
		c, seen := &report.Cases[i], map[string]bool{}
		for _, x := range c.Exchanges {
			for _, t := range traitsOf(c, x) {
				// Most edge cases are refused before any parameter is read, so their passing says nothing about those parameters.
				if !seen[t.id] && (c.Kind != "edge" || strings.HasPrefix(t.id, "edge/") || len(c.Findings) > 0) {
					seen[t.id] = true
					counts[t.id]++
				}
			}
		}
	}
	return counts
}

// bitsForACause is the price of reporting one more cause. The higher it is, the sooner failures are put under one wide trait.
const bitsForACause = 14

// locate finds the few traits that best tell the failing cases from the passing ones. Each round takes the trait with the shortest
// description for each failing case: the bits that name the trait, and the bits that say which of its cases fail.
func (s suspects) locate(clues []*clue) (found []located) {
	for len(clues) > 0 {
		var candidates []*located
		byID := map[string]*located{}
		for _, c := range clues {
			for _, t := range c.traits() {
				if byID[t.id] == nil {
					byID[t.id] = &located{trait: t, of: s[t.id]}
					candidates = append(candidates, byID[t.id])
				}
				if l := byID[t.id]; len(l.clues) == 0 || l.clues[len(l.clues)-1] != c {
					l.clues = append(l.clues, c)
				}
			}
		}
		best := slices.MinFunc(candidates, func(a, b *located) int { return cmp.Compare(a.bitsForEachCase(), b.bitsForEachCase()) })
		failed := map[*reports.Case]bool{}
		for _, c := range best.clues {
			failed[c.in] = true
		}
		best.clues, clues = split(clues, func(c *clue) bool { return failed[c.in] })
		found = append(found, *best)
	}
	return found
}

// traits lists the traits of the clue's request. The spelling is not among them where the answer differs from the survey's, since the
// same request fails in its plain spelling too.
func (c *clue) traits() []trait {
	if c.in.Kind == "spelling" && c.Other != nil && strings.Contains(c.Other.Exchange, "/survey/") {
		return traitsOf(&reports.Case{Service: c.in.Service}, c.request())
	}
	return traitsOf(c.in, c.request())
}

// request is the exchange whose request got the answer, which for a queued result is not E100's.
func (c *clue) request() reports.Exchange {
	at := slices.IndexFunc(c.in.Exchanges, func(x reports.Exchange) bool { return slices.Contains(x.Traits, "async") })
	if at >= 0 && c.exchange.Service != c.in.Service {
		return c.in.Exchanges[at]
	}
	return c.exchange
}

func (l *located) cases() int { return len(groupBy(l.clues, func(c *clue) string { return c.in.ID })) }

func (l *located) bitsForEachCase() float64 {
	logFactorial := func(n int) float64 {
		value, _ := math.Lgamma(float64(n + 1))
		return value / math.Ln2
	}
	failing := l.cases()
	all := max(l.of, failing)
	return (bitsForACause + logFactorial(all) - logFactorial(failing) - logFactorial(all-failing)) / float64(failing)
}

func (l located) seen() say.Phrase {
	if l.cases() >= l.of || l.what.IsZero() || !l.isTelling() {
		return say.Phrase{}
	}
	return say.That("Of the %d cases that send such a request, %s.", l.of, say.That("%d {shows|show} it", l.cases()))
}

// isTelling is false for a trait that most of the passing cases have too.
func (l located) isTelling() bool { return 4*l.cases() >= l.of }

// naming adds the trait to a title.
func (l located) naming(title say.Phrase) say.Phrase {
	if l.what.IsZero() || !l.isTelling() {
		return title
	}
	return say.That("%s: %s", title, l.what)
}
