package ginkgorun

import (
	"context"
	"fmt"
	"io"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// AsCommand executes the run for the command line, and returns the exit code. An error means that the run has written no reports.
func (r *Run) AsCommand(ctx context.Context, stderr io.Writer) (int, error) {
	report, err := r.Execute(ctx)
	switch {
	case report == nil:
		return 0, err
	case err != nil:
		fmt.Fprintln(stderr, "egoncheck:", say.SafeLines(say.Reason(err).In(r.Config.Language())))
		return model.ExitUsage, nil
	}
	return model.ExitCode(report), nil
}
