package publish

import (
	"encoding/csv"
	"io"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// writeRequirements writes for Czech Excel, which splits at semicolons, and reads UTF-8 only after a byte-order mark.
func writeRequirements(out io.Writer, all []reports.Requirement, l say.Language) error {
	if _, err := io.WriteString(out, "\ufeff"); err != nil {
		return err
	}
	lines := [][]string{{
		"id", l.Say("Service"), l.Say("Clause"), l.Say("Requirement"), l.Say("Level"), l.Say("Outcome"), l.Say("Cases"), l.Say("Reason"),
	}}
	for _, r := range all {
		outcome := model.Name(string(r.Outcome)).In(l)
		cells := []string{r.ID, r.Service, r.Source, r.Statement, console.Level(r.Level, l), outcome, strings.Join(r.Cases, " "), r.Reason}
		for i := range cells {
			cells[i] = asText(cells[i])
		}
		lines = append(lines, cells)
	}
	sheet := csv.NewWriter(out)
	sheet.Comma, sheet.UseCRLF = ';', true
	return sheet.WriteAll(lines)
}

// asText keeps a cell from being a formula, and from being longer than Excel takes.
// A formula after a comma is spoilt too, since an English Excel splits there.
func asText(cell string) string {
	const longest = 32000
	return formulaStart().ReplaceAllString(say.ShortenTo(say.Safe(cell), longest), "$1'$2")
}

var formulaStart = lazy.Pattern(`(^|,)([\s"]*[=+\-@＝＋－＠])`)
