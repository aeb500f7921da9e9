package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

//go:embed assets/*.html
var pageFiles embed.FS

// Style is the style sheet of all pages.
//
//go:embed assets/report.css
var Style string

//go:embed assets/report.js
var script string

// Policy lets only the report's own script run, whatever an endpoint's text might smuggle in.
func Policy() string {
	digest := sha256.Sum256([]byte(script))
	return "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
}

// Parts returns the functions and the partial templates that all pages share.
func Parts(language say.Language) *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"t":        language.Say,
		"name":     func(id any) string { return kindNames[fmt.Sprint(id)].Or(model.Name(fmt.Sprint(id))).In(language) },
		"meaning":  func(verdict reports.Verdict) string { return meanings[verdict].In(language) },
		"style":    func() template.CSS { return template.CSS(Style) },
		"script":   func() template.JS { return template.JS(script) },
		"policy":   Policy,
		"safe":     say.Safe,
		"upper":    func(level reports.Level) string { return console.Level(level, language) },
		"extent":   func(cause reports.Cause) string { return console.Extent(cause).In(language) },
		"compact":  compact,
		"list":     func(codes []string) string { return strings.Join(codes, ", ") },
		"ordinal":  func(index int) int { return index + 1 },
		"when":     func(instant time.Time) string { return language.Moment(instant.In(xstime.Prague())) },
		"counted":  func(s share) string { return s.in(language) },
		"decimal":  language.Decimal,
		"grouped":  InGroups,
		"shares":   shares,
		"standing": standing,
	}).ParseFS(pageFiles, "assets/parts.html"))
}

// share is the number of cases with one outcome.
type share struct {
	Outcome reports.Outcome
	Count   int
}

// in puts the number last in Czech, where the outcome's word would have to agree with it.
func (s share) in(language say.Language) string {
	name := model.Name(string(s.Outcome)).In(language)
	if language == say.Czech {
		return fmt.Sprint(name, ": ", s.Count)
	}
	return fmt.Sprint(s.Count, " ", name)
}

// shares lists the outcomes that occur, the worst first.
func shares(counts reports.Counts) []share {
	all := []share{
		{reports.Failed, counts.Failed}, {reports.Error, counts.Errors}, {reports.KnownFailure, counts.KnownFailures},
		{reports.Warning, counts.Warnings}, {reports.Skipped, counts.Skipped}, {reports.Passed, counts.Passed}, {"left-out", counts.LeftOut},
	}
	return slices.DeleteFunc(all, func(s share) bool { return s.Count == 0 })
}
