// Package requirements lists what the descriptions demand of a service, and finds each requirement's outcome in a report.
//
// It reads only what report.json holds, so verify can find the same outcomes again.
package requirements

import (
	"cmp"
	"embed"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/reports"
)

// Requirement is one statement that binds a service.
type Requirement struct {
	ID        string        `json:"id"`
	Source    string        `json:"source"`
	Level     reports.Level `json:"level"`
	Statement string        `json:"statement"`
	// Cases holds the patterns of the cases that were written for it, without the service. A finding of theirs is about it,
	// unless some requirement has that finding's rule.
	Cases []string `json:"cases"`
	// Rules holds patterns of the rules that check it in any case. A way may follow after a colon, and an element after a space.
	Rules []string `json:"rules"`
	// SeenIn holds the patterns of other cases whose answers those rules could fail.
	SeenIn []string `json:"seen_in"`
	// Untested says why no case checks it, or why a run may have none.
	Untested string `json:"untested"`

	// Row makes it the row of the status table with this id, and Shared the entry of shared.yaml with this id.
	Row    string `json:"row"`
	Shared string `json:"shared"`
	// Always marks an entry of shared.yaml that every service has.
	Always bool `json:"always"`
	// Undescribed marks one that only a service without a description has.
	Undescribed bool `json:"undescribed"`

	// rank is the order in which requirements are asked for a case or a finding.
	rank      int
	statement say.Phrase
	reason    say.Phrase
}

// Repair is a change to a documented example that took judgement.
type Repair struct {
	Message string `json:"message"`
	Was     string `json:"was"`
	Is      string `json:"is"`
}

// File is the list of one service, or the shared one.
type File struct {
	Requirements []Requirement `json:"requirements"`
	Repairs      []Repair      `json:"repairs"`
}

//go:embed lists/*.yaml
var lists embed.FS

// Files returns each file by its service's code, or by "shared".
var Files = sync.OnceValue(func() map[string]File {
	files := map[string]File{}
	for _, code := range append(catalog.SuiteCodes(), "shared") {
		var file File
		text, _ := lists.ReadFile("lists/" + code + ".yaml")
		if _, err := yamlfile.Decode(code, text, &file); err != nil {
			panic(err)
		}
		files[code] = file
	}
	return files
})

// List is the requirements of one service, in the order of its description.
type List []*Requirement

// For returns the list of a service that has these rows in its status table.
func For(code string, rows []reports.Row) (list List) {
	shared, entries := Files()["shared"].Requirements, slices.Clone(Files()[code].Requirements)
	for _, row := range rows {
		if !slices.ContainsFunc(entries, func(entry Requirement) bool { return entry.Row == row.ID }) {
			entries = append(entries, Requirement{Row: row.ID})
		}
	}
	for _, always := range shared {
		isDue := always.Always || always.Undescribed && catalog.Builtin(code) == nil && (always.ID != "status-table" || rows == nil)
		if isDue && !slices.ContainsFunc(entries, func(entry Requirement) bool { return entry.Shared == always.ID }) {
			entries = append(entries, Requirement{Shared: always.ID})
		}
	}
	service := cmp.Or(catalog.Builtin(code), &catalog.Service{Description: catalog.Description{Code: code}})
	for _, entry := range entries {
		if at := slices.IndexFunc(shared, func(other Requirement) bool { return other.ID == entry.Shared }); at >= 0 {
			source := cmp.Or(entry.Source, shared[at].Source)
			entry = shared[at]
			entry.Source, entry.rank = source, at+1
		}
		entry.statement, entry.reason = say.Phrase{Key: entry.Statement}, say.Phrase{Key: entry.Untested}
		if at := slices.IndexFunc(rows, func(row reports.Row) bool { return row.ID == entry.Row }); at >= 0 {
			entry.ID, entry.Source, entry.reason = "row/"+entry.Row, rows[at].Source, say.Raw(rows[at].Unprovokable)
			entry.statement = say.That("The answer is %s when %s.", rows[at].Status, say.Raw(rows[at].Situation))
		}
		if row := service.Row(entry.Row); row != nil {
			// These words can be translated, where a stored report has only English ones.
			entry.ID, entry.statement = "row/"+row.ID, say.That("The answer is %s when %s.", row.Status(), row.Said(row.Situation))
		}
		if catalog.Builtin(code) == nil && strings.HasPrefix(entry.Source, "§") {
			// We have no description of this service, and cite the same clause of E303.
			entry.Source = "E303 " + entry.Source
		}
		entry.ID, entry.Source, entry.Level = code+"/"+entry.ID, service.Cite(entry.Source), cmp.Or(entry.Level, reports.Must)
		list = append(list, &entry)
	}
	return list
}

// IsAboutAccess reports whether the requirement with this id is one of the three on who may call.
func IsAboutAccess(id string) bool {
	return slices.Contains([]string{"certificate", "registered", "own-results"}, path.Base(id))
}

// NeedsDescription reports whether a requirement is one that stands in for the description of a service that is not built in.
func NeedsDescription(r reports.Requirement) bool {
	return slices.ContainsFunc(Files()["shared"].Requirements, func(shared Requirement) bool {
		return shared.Undescribed && r.ID == r.Service+"/"+shared.ID && catalog.Builtin(r.Service) == nil
	})
}

// In words the statement.
func (r *Requirement) In(language say.Language) string { return r.statement.In(language) }

// WhyUntested is for a requirement that has no case in a run.
func (r *Requirement) WhyUntested() say.Phrase {
	return r.reason.Or(say.That("the run has no case for it"))
}

// first returns the requirement of the lowest rank that passes the test, or nil.
func (l List) first(test func(*Requirement) bool) (found *Requirement) {
	for _, r := range l {
		if (found == nil || r.rank < found.rank) && test(r) {
			found = r
		}
	}
	return found
}

// ServedBy returns the requirement that a case was written for, or nil.
func (l List) ServedBy(caseID string) *Requirement {
	_, name, _ := strings.Cut(caseID, "/")
	return l.first(func(r *Requirement) bool { return glob.MatchAny(r.Cases, name) })
}

// Checks reports whether a case is evidence for the requirement.
func (l List) Checks(caseID string, r *Requirement) bool {
	_, name, _ := strings.Cut(caseID, "/")
	return glob.MatchAny(r.SeenIn, name) || glob.MatchAny(r.Cases, name) && l.ServedBy(caseID) == r
}

// ruleOf goes by the symptom, which keeps the rule that a queued result has broken.
func ruleOf(finding reports.Finding) string {
	rule, _, _ := strings.Cut(cmp.Or(finding.Symptom, finding.Rule), ":")
	return rule
}

// owning returns the requirement that has a finding's rule, or nil.
func (l List) owning(finding reports.Finding) *Requirement {
	return l.first(func(r *Requirement) bool {
		return slices.ContainsFunc(r.Rules, func(pattern string) bool {
			rule, element, hasElement := strings.Cut(pattern, " ")
			return (glob.Match(rule, ruleOf(finding)) || rule == finding.Symptom) && (!hasElement || glob.Match(element, finding.Subject))
		})
	})
}

// BrokenBy returns the one requirement that a finding of a case is most plainly about, or nil.
func (l List) BrokenBy(finding reports.Finding, caseID string) *Requirement {
	row := l.first(func(r *Requirement) bool {
		return r.Row != "" && r.Row == finding.Subject && ruleOf(finding) == rules.ExpectedRow.ID
	})
	return cmp.Or(l.owning(finding), row, l.ServedBy(caseID))
}
