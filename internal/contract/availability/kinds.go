package availability

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// KindOf is the same for requests that differ only in the values of their parameters.
func KindOf(request model.Exchange) string {
	kind := strings.Join(parametersOf(request), " ")
	if request.IsUnusual {
		kind += ": " + request.What.String()
	}
	return kind
}

func parametersOf(request model.Exchange) (names []string) {
	for _, trait := range request.Traits {
		if name, _, isParameter := strings.Cut(trait, "="); isParameter {
			names = append(names, name)
		}
	}
	return names
}

// condition is that a request has a parameter, or that it lacks it.
type condition struct {
	name    string
	isGiven bool
}

func (c condition) excludes(request model.Exchange) bool {
	return slices.Contains(parametersOf(request), c.name) != c.isGiven
}

func (c condition) said() say.Phrase {
	if c.isGiven {
		return say.That("that have %s", c.name)
	}
	return say.That("that lack %s", c.name)
}

// aboutKinds gives one warning for the suspects that have their parameters in common, and one for each of the others.
func aboutKinds(suspects []model.Suspect, sent model.Exchanges) (warnings []Warning) {
	suspects = slices.Clone(suspects)
	// A request that is unusual in another way says little about its parameters, so the usual ones come first.
	slices.SortStableFunc(suspects, func(a, b model.Suspect) int { return rankOf(a) - rankOf(b) })
	for len(suspects) > 0 {
		first := suspects[0]
		isKin := func(other model.Suspect) bool {
			return other.Request.Service == first.Request.Service && other.IsOutage == first.IsOutage
		}
		var conditions []condition
		if !first.Request.IsUnusual {
			conditions = inCommon(slices.DeleteFunc(slices.Clone(suspects), func(s model.Suspect) bool { return !isKin(s) }), sent)
		}
		suspects = slices.DeleteFunc(suspects, func(other model.Suspect) bool {
			isExcluded := slices.ContainsFunc(conditions, func(c condition) bool { return c.excludes(other.Request) })
			return isKin(other) && (conditions != nil && !isExcluded || KindOf(other.Request) == KindOf(first.Request))
		})
		warnings = append(warnings, Warning{first.Case, findingOf(first, conditions)})
	}
	return warnings
}

func rankOf(suspect model.Suspect) int {
	if suspect.Request.IsUnusual {
		return 1
	}
	return 0
}

// inCommon returns the few conditions that all usual suspects meet, and that most of the service's other requests do not.
func inCommon(suspects []model.Suspect, sent model.Exchanges) (chosen []condition) {
	var troubled []model.Exchange
	for _, suspect := range suspects {
		if !suspect.Request.IsUnusual {
			troubled = append(troubled, suspect.Request)
		}
	}
	var candidates []condition
	others := slices.DeleteFunc(slices.Clone(sent), func(other model.Exchange) bool {
		isSuspect := slices.ContainsFunc(troubled, func(request model.Exchange) bool { return KindOf(request) == KindOf(other) })
		return other.Service != troubled[0].Service || other.IsUnusual || isSuspect
	})
	for _, isGiven := range []bool{true, false} {
		for _, request := range slices.Concat(troubled, others) {
			for _, name := range parametersOf(request) {
				if c := (condition{name, isGiven}); !slices.Contains(candidates, c) && !slices.ContainsFunc(troubled, c.excludes) {
					candidates = append(candidates, c)
				}
			}
		}
	}
	remaining := func(c condition) model.Exchanges { return slices.DeleteFunc(slices.Clone(others), c.excludes) }
	// A condition that sets only a few requests apart may be an accident.
	const mostConditions = 2
	fewest := max(len(others)/10, 1)
	for len(chosen) < mostConditions && len(candidates) > 0 {
		best := slices.MinFunc(candidates, func(a, b condition) int { return cmp.Compare(len(remaining(a)), len(remaining(b))) })
		if len(others)-len(remaining(best)) < fewest {
			break
		}
		chosen, others = append(chosen, best), remaining(best)
	}
	return chosen
}

func findingOf(suspect model.Suspect, conditions []condition) model.Finding {
	request := suspect.Request
	kind := say.That("requests to %s such as this: %s", request.Service, request.What)
	if conditions != nil {
		var said []say.Phrase
		for _, c := range conditions {
			said = append(said, c.said())
		}
		kind = say.That("requests to %s %s", request.Service, say.Join(", ", said...))
	}
	message := say.That("trouble follows %s, also with fresh values", kind)
	if suspect.IsOutage {
		message = say.That("an outage follows %s, also with fresh values", kind)
	}
	finding := rules.Available.As(rules.WayOneKind).About(request.Service+" "+KindOf(request)).Found(nil, message)
	finding.Got, finding.Exchange = kind, request.Path
	return finding
}
