package agreement

import "slices"

// overwritingKey looks for the sign of a map whose key is too short: no two records of the list agree in some fields, while each record
// that it lacks agrees in them with one that is there. It returns those fields, or nil.
func (r *Reading) overwritingKey(lacked []Omission) []string {
	// Among fewer records such a pattern comes by chance.
	const fewest = 6
	if len(r.records)+len(lacked) < fewest {
		return nil
	}
	// Records that only the queue loses are there in the service.
	if r.Response.IsQueuedResult() {
		return nil
	}
	var singles, pairs [][]string
	for _, child := range lacked[0].node.Children {
		if len(child.Children) > 0 {
			continue
		}
		for _, earlier := range singles {
			pairs = append(pairs, []string{earlier[0], child.Name})
		}
		singles = append(singles, []string{child.Name})
	}
	for _, names := range slices.Concat(singles, pairs) {
		if r.hasOneForEach(names, lacked) {
			return names
		}
	}
	return nil
}

func (r *Reading) hasOneForEach(names []string, lacked []Omission) bool {
	keyOf := func(c content) (key string) {
		for _, name := range names {
			key += canonical(c.node.Child(name).Value()) + "\x00"
		}
		return key
	}
	held := map[string]bool{}
	for _, c := range r.records {
		if held[keyOf(c)] {
			return false
		}
		held[keyOf(c)] = true
	}
	return !slices.ContainsFunc(lacked, func(o Omission) bool { return !held[keyOf(o.content)] })
}
