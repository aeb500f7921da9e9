package page

import (
	"path"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/reports"
)

// Explained heads the causes.
func (p Page) Explained() string { return console.Explained(p.Report).In(p.Lang) }

// Overlap says why the causes' counts add up to more than the failures, where they do.
func (p Page) Overlap() string { return console.Overlap(p.Report).In(p.Lang) }

// Notice is what has to be said next to the verdict.
func (p Page) Notice() string { return model.VerdictNotice(p.Report).In(p.Lang) }

// CausesOf returns the places of a case's causes among the report's.
func (p Page) CausesOf(result reports.Case) (indexes []int) {
	for i, cause := range p.Causes {
		if len(result.Findings) > 0 && slices.Contains(cause.Cases, result.ID) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// family is the cases whose ids differ only in the last step.
type family struct {
	Parent string
	Names  string
}

// compact lists ids in little space.
func compact(ids []string) (families []family) {
	at := map[string]int{}
	for _, id := range ids {
		parent, name := path.Split(id)
		if i, known := at[parent]; known {
			families[i].Names += ", " + name
		} else {
			at[parent], families = len(families), append(families, family{parent, name})
		}
	}
	return families
}

// Reasoned is the cases that have an outcome for the same reason.
type Reasoned struct {
	Outcome reports.Outcome
	Reason  string
	IDs     []string
}

// Reasons gives each reason once, for which cases were not judged or were excused.
func (p Page) Reasons() (reasons []Reasoned) {
	for _, result := range p.WorstFirst() {
		if result.Reason == "" {
			continue
		}
		at := slices.IndexFunc(reasons, func(r Reasoned) bool { return r.Outcome == result.Outcome && r.Reason == result.Reason })
		if at < 0 {
			at, reasons = len(reasons), append(reasons, Reasoned{Outcome: result.Outcome, Reason: result.Reason})
		}
		reasons[at].IDs = append(reasons[at].IDs, result.ID)
	}
	return reasons
}

// Also says which findings are counted with a cause, and why.
func (p Page) Also(folded reports.Folded) string { return console.Also(folded).In(p.Lang) }
