// Package sarif writes validated messages as SARIF 2.1.0.
package sarif

import (
	"cmp"
	"io"
	"net/url"
	"path/filepath"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/jsonlist"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/reports"
)

type object = map[string]any

// notJudged is the SARIF rule under which a message that could not be judged is reported.
const notJudged = "egoncheck/not-judged"

// Writer streams one SARIF run.
type Writer struct {
	*jsonlist.List
	schemas []string
}

// New starts the document.
func New(out io.Writer) *Writer {
	const opening = `{"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [{"results": [`
	return &Writer{List: jsonlist.New(out, opening), schemas: []string{}}
}

func sarifLevel(level reports.Level) string {
	if level == reports.Should {
		return "warning"
	}
	return "error"
}

// Add makes each finding of a message a result.
func (s *Writer) Add(result *model.Message) {
	message := result.In(say.English)
	if message.Schema != "" && !slices.Contains(s.schemas, message.Schema) {
		s.schemas = append(s.schemas, message.Schema)
	}
	findings := message.Findings
	if message.Reason != "" {
		unread := reports.Finding{Rule: notJudged, Message: message.Reason, Line: message.Line}
		if message.Outcome == reports.Skipped {
			unread.Level = reports.Should
		}
		findings = append(slices.Clip(findings), unread)
	}
	address := url.URL{Path: filepath.ToSlash(message.Path)}
	if filepath.IsAbs(message.Path) {
		address.Scheme = "file"
	}
	for _, finding := range findings {
		location := object{
			"physicalLocation": object{"artifactLocation": object{"uri": address.String()}, "region": object{"startLine": cmp.Or(finding.Line, 1)}},
		}
		if finding.XPath != "" {
			location["logicalLocations"] = []object{{"fullyQualifiedName": finding.XPath, "kind": "element"}}
		}
		text, level := finding.Message, sarifLevel(finding.Level)
		if finding.Source != "" {
			text += " (" + finding.Source + ")"
		}
		if message.Outcome == reports.Failed && reports.OutcomeOf(message.Findings, false) == reports.Warning {
			// Only --strict fails a message that has nothing but warnings.
			level = "error"
		}
		s.Item(object{
			"ruleId": finding.Rule, "level": level, "message": object{"text": text}, "locations": []object{location},
			"properties": object{"part": message.Part, "text": finding.Text, "omitted": message.Omitted},
		})
	}
}

// Close describes the rules, and ends the document.
func (s *Writer) Close(total model.Total) error {
	described := []object{{"id": notJudged, "shortDescription": object{"text": "the message can be judged"}}}
	for _, rule := range rules.All() {
		described = append(described,
			object{"id": rule.ID, "shortDescription": object{"text": rule.Summary}, "defaultConfiguration": object{"level": sarifLevel(rule.Level)}})
	}
	s.Write(`], "tool": `, object{"driver": object{"name": "egoncheck", "version": version.String(), "rules": described}})
	s.Write(`, "properties": `, object{"schemas": s.schemas, "counts": total.Counts})
	s.Write("}]}\n", nil)
	return s.Flush()
}
