package knownfailures

import (
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/glob"
)

type pattern struct {
	text string
	// ids holds the cases that it matches.
	ids []string
}

// cover returns few patterns that match the wanted cases, and no other of the catalogue.
// So a case that passes, was skipped or did not run is never excused.
func cover(wanted, catalogue []string) (chosen []string) {
	wanted = slices.Compact(slices.Sorted(slices.Values(wanted)))
	isOpen := setOf(wanted)
	others := slices.DeleteFunc(slices.Clone(catalogue), func(id string) bool { return isOpen[id] })
	var safe []pattern
	tried := map[string]bool{}
	for _, id := range wanted {
		for _, text := range widenings(id) {
			matches := func(id string) bool { return glob.Match(text, id) }
			if !tried[text] && !slices.ContainsFunc(others, matches) {
				safe = append(safe, pattern{text, slices.DeleteFunc(slices.Clone(wanted), func(id string) bool { return !matches(id) })})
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
		// If several patterns gain the same, the first wins, which is the narrowest.
		best := slices.MaxFunc(safe, func(a, b pattern) int { return gain(a) - gain(b) })
		if gain(best) < 2 {
			break
		}
		for _, id := range best.ids {
			delete(isOpen, id)
		}
		chosen = append(chosen, best.text)
	}
	for _, id := range wanted {
		if isOpen[id] {
			chosen = append(chosen, escaped(id))
		}
	}
	slices.Sort(chosen)
	return chosen
}

// around returns the steps that all the ids start with, or * if they share none.
func around(ids []string) string {
	shared := ids[0]
	for _, id := range ids {
		for shared != "." && id != shared && !strings.HasPrefix(id, shared+"/") {
			shared = path.Dir(shared)
		}
	}
	if shared == "." {
		return "*"
	}
	return escaped(shared)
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

// widenings lists the patterns that match an id and similar ids, the narrowest first.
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
