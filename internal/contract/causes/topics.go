package causes

import (
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// A topic is a part of an endpoint, such as its parser of times, that several cases test. One mistake in it shows in all of them.

// topicsOfCases names the cases by the last step of their ids.
var topicsOfCases = []struct {
	trait
	cases []string
}{
	{trait{"headers", say.That("a header that the service need not understand")},
		[]string{"optional-header", "need-not-understand", "other-actor"}},
	{trait{"cdata", say.That("values wholly or partly in CDATA sections")}, []string{"cdata", "partial-cdata"}},
	{trait{"comments", say.That("comments in the message")}, []string{"comments", "comment-in-value"}},
	{trait{"split-values", say.That("values that a comment or a CDATA section divides")}, []string{"comment-in-value", "partial-cdata"}},
	{trait{"prefixes", say.That("other namespace prefixes than the example's")}, []string{"other-prefixes", "default-namespaces"}},
	{trait{"prolog", say.That("a start that is not the example's")},
		[]string{"no-declaration", "other-declaration", "crlf", "byte-order-mark"}},
	{trait{"ill-formed", say.That("XML that the parser refuses")}, []string{"ill-formed", "ill-formed-is-client-error", "doctype"}},
	{trait{"offsets", say.That("a time in another offset")}, []string{
		"time-in-utc", "utc", "zero-offset", "negative-offset", "far-offset", "foreign-offset", "mixed-offsets",
	}},
	{trait{"fractions", say.That("a time in another valid spelling")},
		[]string{"no-fraction", "short-fraction", "seven-decimals", "long-fraction", "inside-second", "end-of-day"}},
	{trait{"same-id", say.That("one AgendaZadostId twice")}, []string{"repeated-id", "reused-id"}},
}

// topics lists those that every clue has, the most telling first.
func (l located) topics() (topics []trait) {
	for _, topic := range topicsOfCases {
		isOn := func(c *clue) bool { return slices.Contains(topic.cases, path.Base(c.in.ID)) }
		if topic.id == l.id || slices.Contains(topic.cases, l.id) ||
			slices.ContainsFunc(l.clues, isOn) && (every(l.clues, isOn) || l.isSpelling()) {
			topics = append(topics, topic.trait)
		}
	}
	for element := range strings.SplitSeq(l.element(), "+") {
		if element != "" {
			topics = append(topics, trait{element, say.That("some valid values of %s", element)})
		}
	}
	return topics
}

func (l located) isSpelling() bool { return strings.HasPrefix(l.id, "spelling/") }

// element is the one that the trait names, as in "edge/ZadostInfo.Ais/lowest" and "E105/TypVypisu=A". A plus joins several.
func (l located) element() string {
	steps := strings.Split(l.id, "/")
	if len(steps) < 2 || steps[1] == "*" || steps[0] == "protocol" || steps[0] == "header" {
		return ""
	}
	name, _, _ := strings.Cut(steps[1], "=")
	return name[strings.LastIndex(name, ".")+1:]
}

func every(clues []*clue, test func(*clue) bool) bool {
	return !slices.ContainsFunc(clues, func(c *clue) bool { return !test(c) })
}

// byTopic joins what was located apart and has a topic in common.
func byTopic(found []located) (joined []located) {
	for len(found) > 0 {
		first, rest := found[0], found[1:]
		for _, topic := range first.topics() {
			whole := located{trait: topic, clues: first.clues, of: first.of}
			rest = slices.DeleteFunc(rest, func(other located) bool {
				isOn := slices.ContainsFunc(other.topics(), func(t trait) bool { return t.id == topic.id })
				if isOn {
					whole.clues, whole.of = slices.Concat(whole.clues, other.clues), whole.of+other.of
				}
				return isOn
			})
			if len(whole.clues) > len(first.clues) {
				first = whole
				break
			}
		}
		joined, found = append(joined, first), rest
	}
	return joined
}
