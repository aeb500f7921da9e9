package firstgate

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/glob"
)

type pattern struct {
	text string
	// ids holds the cases that it matches.
	ids []string
}

// cover returns few patterns that match all the wanted cases, and of the catalogue none but the allowed ones.
// So a case that passes, was skipped or did not run is never excused.
func cover(wanted, allowed, catalogue []string) (chosen []pattern) {
	isAllowed, isOpen := setOf(allowed), setOf(wanted)
	others := slices.DeleteFunc(slices.Clone(catalogue), func(id string) bool { return isAllowed[id] })
	var safe []pattern
	tried := map[string]bool{}
	for _, id := range wanted {
		for _, text := range widenings(id) {
			matches := func(id string) bool { return glob.Match(text, id) }
			if !tried[text] && !slices.ContainsFunc(others, matches) {
				safe = append(safe, pattern{text, slices.DeleteFunc(slices.Clone(allowed), func(id string) bool { return !matches(id) })})
			}
			tried[text] = true
		}
	}
	gain := func(p pattern) (count int) {
		for _, id := range p.ids {
			if isOpen[id] {
				count++
			}
		}
		return count
	}
	for len(safe) > 0 {
		// Of equals the first wins, which is the narrowest.
		best := slices.MaxFunc(safe, func(a, b pattern) int { return gain(a) - gain(b) })
		if gain(best) < 2 {
			break
		}
		for _, id := range best.ids {
			delete(isOpen, id)
		}
		chosen = append(chosen, best)
	}
	for _, id := range wanted {
		if isOpen[id] {
			chosen = append(chosen, pattern{escaped(id), []string{id}})
		}
	}
	slices.SortFunc(chosen, func(a, b pattern) int { return strings.Compare(a.text, b.text) })
	return chosen
}

func setOf(ids []string) map[string]bool {
	set := map[string]bool{}
	for _, id := range ids {
		set[id] = true
	}
	return set
}

func escaped(id string) string {
	return strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`).Replace(id)
}

// widenings lists the patterns that take in an id and its kin, the narrowest first.
func widenings(id string) (patterns []string) {
	steps := strings.Split(escaped(id), "/")
	last := len(steps) - 1
	for _, service := range []string{steps[0], "*"} {
		steps[0] = service
		for end := len(steps); end > 0; end-- {
			patterns = append(patterns, strings.Join(steps[:end], "/"))
		}
		if last < 3 {
			continue
		}
		kind := strings.Join(steps[:2], "/")
		for at := len(steps[2]) - 1; at > 0; at-- {
			if steps[2][at] == '.' {
				patterns = append(patterns, kind+"/"+steps[2][:at]+".*", kind+"/"+steps[2][:at]+".*/"+steps[last])
			}
		}
		patterns = append(patterns, kind+"/*/"+steps[last])
	}
	return patterns
}
