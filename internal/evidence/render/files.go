package render

import (
	"errors"
	"fmt"
	"io"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
)

// Files writes a run's three reports into its folder and commits it.
func Files(folder *runfolder.Folder, page Page) error {
	page.Folder = folder.Staging()
	err := errors.Join(
		folder.Flush(),
		folder.Write(runfolder.ReportJSON, page.WriteJSON),
		folder.Write(runfolder.JUnitXML, func(out io.Writer) error { return JUnit(out, page.Report, page.Again) }),
		folder.Write(runfolder.ReportHTML, func(out io.Writer) error { return HTML(out, page) }))
	if err == nil {
		err = folder.Commit()
	}
	if err != nil {
		return fmt.Errorf("cannot write the reports: %w", err)
	}
	return nil
}
