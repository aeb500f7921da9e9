package agreement

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
)

// shapeOfLoss lists all that is true of the records which this answer lacks and the other holds.
func (r *Reading) shapeOfLoss(other *Reading, lacked []Omission) string {
	var shapes []string
	add := func(shape string, holds bool) {
		if holds {
			shapes = append(shapes, shape)
		}
	}
	service, kind := r.Response.Service, lacked[0].node.Name
	isLacked := func(c content) bool { return c.node == lacked[0].node }
	common := slices.DeleteFunc(slices.Clone(other.records), func(c content) bool { return !r.holdsKey(c) && !isLacked(c) })
	slices.SortStableFunc(common, func(a, b content) int { return cmp.Compare(a.id(service), b.id(service)) })
	isOne := len(lacked) == 1 && len(common) > 0
	isOfOneKind := !slices.ContainsFunc(lacked, func(o Omission) bool { return o.node.Name != kind }) &&
		!slices.ContainsFunc(r.records, func(c content) bool { return c.node.Name == kind })
	add(rules.ShapeLone, isOne && r.Len() == 0)
	add(rules.ShapeAll, r.Len() == 0)
	add(rules.ShapeKind+kind, isOfOneKind && len(service.Records) > 1)
	add(rules.ShapeFirst, isOne && isLacked(common[0]))
	add(rules.ShapeLast, isOne && isLacked(common[len(common)-1]))
	return strings.Join(shapes, " ")
}
