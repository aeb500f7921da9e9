package agreement

import (
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Omission is a record that one answer holds, and that another lacks although its request matches the record.
// That does not tell which of the two is wrong.
type Omission struct {
	content
	// isAdvisory says that no source states that the request matches it.
	isAdvisory bool
	// isPastEnd says that the record lies past the end of the list, which may have been cut without saying so.
	isPastEnd bool
}

// Omissions returns the records of the other answer that this one should hold too. longest is the length of the longest list seen. An
// endpoint that cuts lists in silence cuts them all at one length, so a shorter list is whole.
func (r *Reading) Omissions(other *Reading, longest int) (lacked []Omission) {
	match := r.matcherFor(other)
	if match == nil {
		return nil
	}
	const shortestCut = 3
	isCut, mayBeCut, reached := r.isCut(), len(r.records) >= max(longest, shortestCut), r.reach()
	for _, c := range other.records {
		if r.holdsKey(c) || other.standsIn(c) {
			continue
		}
		isHole := c.id(r.Response.Service) < reached[c.node.Name]
		if matches, isAdvisory := match(c.node); matches && (isHole || !isCut) {
			lacked = append(lacked, Omission{c, isAdvisory, mayBeCut && !isHole})
		}
	}
	return lacked
}

// IsPastEnd reports whether a list that was cut without a word would explain the omission.
func (o Omission) IsPastEnd() bool { return o.isPastEnd }

// Holds reports whether the answer has the record that another lacks.
func (r *Reading) Holds(o Omission) bool { return r.holdsKey(o.content) }

// IsNewerThan reports whether the record may have been made after the answer, since its id is above all of those.
func (o Omission) IsNewerThan(r *Reading) bool {
	service := r.Response.Service
	return service.RecordID != "" && !slices.ContainsFunc(r.records, func(c content) bool { return c.id(service) >= o.id(service) })
}

// Len counts the answer's records.
func (r *Reading) Len() int { return len(r.records) }

func (c content) id(service *catalog.Service) int64 {
	id, _ := strconv.ParseInt(c.node.Child(service.RecordID).Value(), 10, 64)
	return id
}

// isCut is true if the answer says so, or is as long as the request lets it be.
func (r *Reading) isCut() bool {
	most, err := strconv.Atoi(r.Request.Payload.Child("AutorizaceInfo", "MaximalniPocetZaznamu").Value())
	return r.Response.IsCut() || err == nil && len(r.records) >= most
}

// reach returns, for each kind of record, the id below which the list has to be complete. A cut list may be any subset, except in a feed,
// whose reader resumes from its last id.
func (r *Reading) reach() map[string]int64 {
	service, highest := r.Response.Service, map[string]int64{}
	isResumed := service.AscendingSource != ""
	if service.RecordID == "" || r.isCut() && !isResumed {
		return nil
	}
	for _, c := range r.records {
		if c.id(service) < highest[c.node.Name] && !isResumed {
			return nil
		}
		highest[c.node.Name] = max(highest[c.node.Name], c.id(service))
	}
	return highest
}

func (r *Reading) holdsKey(wanted content) bool {
	if r.keys == nil {
		r.keys = make(map[[2]string]bool, len(r.records))
		for _, c := range r.records {
			r.keys[[2]string{c.node.Name, c.key}] = true
			if filter, isStandIn := r.standInFilter(c); isStandIn {
				asked := strings.Replace(c.key, c.node.Child(filter.Field).Value(), canonical(r.parameter(filter.Parameter)), 1)
				r.keys[[2]string{c.node.Name, asked}] = true
			}
		}
	}
	return r.keys[[2]string{wanted.node.Name, wanted.key}]
}

// Disagreement reports records that one of two answers lacks. Either answer may be the wrong one. This one gets the finding, because it
// is the later of the two, and so belongs to the running case.
func (r *Reading) Disagreement(other *Reading, lacked []Omission) model.Finding {
	first := lacked[max(slices.IndexFunc(lacked, func(o Omission) bool { return !o.isAdvisory && !o.isPastEnd }), 0)]
	isOwn := slices.ContainsFunc(r.records, func(c content) bool { return c.node == first.node })
	rule, which := rules.Relation.As(rules.WayLacking), first.name()
	if isOwn {
		rule = rule.As(rules.WayExtra)
	}
	if len(lacked) > 1 {
		which = say.That("%s and %d more", which, len(lacked)-1)
	}
	if first.isAdvisory || first.isPastEnd {
		rule = rule.At(reports.Should)
	}
	if first.isPastEnd {
		rule = rule.As(rules.WaySilentCut)
	}
	lacking, holding, sign := r, other, say.Phrase{}
	if isOwn {
		lacking, holding = other, r
	}
	rule = rule.Shaped(lacking.shapeOfLoss(holding, lacked))
	if key := lacking.overwritingKey(lacked); key != nil {
		rule, sign = rule.Diagnosed(rules.Overwritten), say.That("; each shares its %s with a record that is there", say.AllOf(key...))
	}
	if isOwn {
		finding := rule.About(other.Response.StatusNode().Name).Finding(first.node,
			"this answer has %s, and the other (%s) has not, although both requests match%s", which, other.Response.Summary(), sign)
		finding.Witness = other.Response.StatusNode()
		return finding
	}
	finding := rule.Finding(r.Response.StatusNode(),
		"the other answer has %s, and this one (%s) has not, although both requests match%s", which, r.Response.Summary(), sign)
	finding.Witness = first.node
	return finding
}
