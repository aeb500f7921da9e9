// Package publish hands results to the writers.
package publish

import (
	"errors"
	"io"

	"github.com/egoncheck/egoncheck/internal/evidence/junit"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Run writes a run's three reports into its folder and commits it. The page has the same report in its own language.
func Run(folder *runfolder.Folder, english *reports.Report, shown page.Page) error {
	shown.Folder = folder.Staging()
	err := errors.Join(
		folder.Flush(),
		folder.Write(runfolder.ReportJSON, english.WriteJSON),
		folder.Write(runfolder.JUnitXML, func(out io.Writer) error { return junit.Write(out, english, shown.Again) }),
		folder.Write(runfolder.ReportHTML, shown.Write))
	if err == nil {
		err = folder.Commit()
	}
	if err != nil {
		return say.Errorf("cannot write the reports: %w", err)
	}
	return nil
}
