package publish

import (
	"io"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Validation writes the page, the JSON and the JUnit of validated messages into a folder. judge gets their writers, and closes them.
func Validation(dir string, newPage func(io.Writer) MessageWriter, judge func([]MessageWriter) error) error {
	folder, err := runfolder.Prepare(dir)
	if err != nil {
		return err
	}
	// The three files are open at once, so that no message has to be held.
	err = folder.Write(runfolder.ReportJSON, func(json io.Writer) error {
		return folder.Write(runfolder.JUnitXML, func(junit io.Writer) error {
			return folder.Write(runfolder.ReportHTML, func(html io.Writer) error {
				return judge([]MessageWriter{NewMessageWriter("json", json, ""), NewMessageWriter("junit", junit, ""), newPage(html)})
			})
		})
	})
	if err == nil {
		_, err = folder.SealExchanges()
	}
	if err != nil {
		folder.Release()
		return say.Errorf("cannot write the reports: %w", err)
	}
	return folder.Commit()
}
