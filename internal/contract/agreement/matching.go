package agreement

import (
	"slices"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// matcher tells whether a request surely matches a record. isAdvisory says that no source states this, so a miss is only a warning.
type matcher func(record *xmltree.Node) (matches, isAdvisory bool)

// matcherFor returns the test of which records of the other answer this request has to find too. It returns nil if the two cannot be
// compared.
func (r *Reading) matcherFor(other *Reading) matcher {
	service := r.Response.Service
	if len(service.Records) == 0 || r.caller() != other.caller() || r.Response.RowMeaning(catalog.Environment) != nil {
		return nil
	}
	var tests []matcher
	isAdvisory := false
	own := catalog.Parameters(r.Request.Payload)
	for _, parameter := range slices.Concat(own.Elements(), catalog.Parameters(other.Request.Payload).Elements()) {
		name := parameter.Name
		mine, theirs := r.parameter(name), other.parameter(name)
		switch filter, isShown := shownFilter(service, name); {
		case isShown && parameter.Parent == own:
			tests = append(tests, sureTest(filter, mine, other))
		case isShown:
		case slices.Contains(service.Narrowing, name) && (mine == "" || mine == theirs):
			isAdvisory = true
		case mine == theirs:
		case slices.Contains(service.Widening, name) && (mine == "true" || mine == "1"):
			isAdvisory = true
		default:
			return nil
		}
	}
	return func(record *xmltree.Node) (bool, bool) {
		isUnstated := isAdvisory
		for _, test := range tests {
			matches, isAdvisory := test(record)
			if isUnstated = isUnstated || isAdvisory; !matches {
				return false, false
			}
		}
		return true, isUnstated
	}
}

// shownFilter returns the filter of a parameter if a record shows by itself whether it meets that.
func shownFilter(service *catalog.Service, parameter string) (catalog.Filter, bool) {
	at := slices.IndexFunc(service.Filters, func(filter catalog.Filter) bool { return filter.Parameter == parameter && filter.In == "" })
	changesRecords := func(d catalog.Dependence) bool { return d.Parameter == parameter && !d.Narrows }
	if at < 0 || slices.ContainsFunc(service.Depends, changesRecords) {
		return catalog.Filter{}, false
	}
	return service.Filters[at], true
}

// sureTest passes only a record that surely meets a filter. The rule on filters does the opposite, and passes whatever may meet it.
func sureTest(filter catalog.Filter, asked string, other *Reading) matcher {
	switch filter.Test {
	case "at-most":
		return func(*xmltree.Node) (bool, bool) { return true, false }
	case "not-before", "not-after":
		bound, isTime := xstime.Parse(asked)
		return func(record *xmltree.Node) (bool, bool) {
			instant, isReadable := xstime.Parse(record.Child(filter.Field).Value())
			inside := instant.Sub(bound)
			if filter.Test == "not-after" {
				inside = bound.Sub(instant)
			}
			// No source says whether the bound itself counts, nor that fractions of a second do.
			return isTime && isReadable && inside > 0, inside < time.Second
		}
	}
	// No source says what an inclusive id means if no record has it.
	number, _ := strconv.ParseInt(asked, 10, 64)
	isAsked := func(c content) bool { return c.id(other.Response.Service) == number }
	isAdvisory := filter.Advisory || filter.Test == "at-least" && !slices.ContainsFunc(other.records, isAsked)
	if filter.Test == "subject" {
		filter.Test, isAdvisory = judging.SameSubject, !catalog.IsSubject(asked)
	}
	meets := judging.RecordTest(filter, asked)
	return func(record *xmltree.Node) (bool, bool) {
		return meets(record) && (filter.Field == "" || record.Find(filter.Field) != nil), isAdvisory
	}
}
