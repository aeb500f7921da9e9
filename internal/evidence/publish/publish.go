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

// Run writes a run's reports into its folder and commits it. The page has the same report in its own language.
func Run(folder *runfolder.Folder, english *reports.Report, shown page.Page) error {
	if err := write(folder, english, shown); err != nil {
		return say.Errorf("cannot write the reports: %w", err)
	}
	return nil
}

// write goes in the order of the digests: the page shows that of report.json, which holds those of the exchanges and the sheet.
func write(folder *runfolder.Folder, english *reports.Report, shown page.Page) (err error) {
	if english.ExchangesDigest, err = folder.SealExchanges(); err != nil {
		return err
	}
	if shown.Requirements != nil {
		writeSheet := func(out io.Writer) error { return writeRequirements(out, shown.Requirements, shown.Lang) }
		if err := folder.Write(runfolder.RequirementsCSV, writeSheet); err != nil {
			return err
		}
		if english.RequirementsDigest, err = runfolder.RequirementsDigest(folder.Staging()); err != nil {
			return err
		}
	}
	if err := folder.Write(runfolder.ReportJSON, english.WriteJSON); err != nil {
		return err
	}
	shown.Folder = folder.Staging()
	if shown.Digest, err = runfolder.ReportDigest(shown.Folder); err != nil {
		return err
	}
	writeJUnit := func(out io.Writer) error { return junit.Write(out, english, shown.Again) }
	if err := errors.Join(folder.Write(runfolder.JUnitXML, writeJUnit), folder.Write(runfolder.ReportHTML, shown.Write)); err != nil {
		return err
	}
	return folder.Commit()
}
