package ginkgorun

import (
	"context"
	"fmt"
	"io"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Command runs the suite for the command line, and returns the exit code. An error means that the run has written no reports.
func Command(ctx context.Context, c *config.Config, stdout, stderr io.Writer) (int, error) {
	run, err := New(c, stdout)
	if err != nil {
		return 0, err
	}
	report, err := run.Execute(ctx)
	switch {
	case err == nil:
		return model.ExitCode(report), nil
	case report == nil && ctx.Err() == nil:
		return 0, err
	}
	fmt.Fprintln(stderr, "egoncheck:", say.SafeLines(say.Reason(err).In(c.Language())))
	if report == nil {
		return model.ExitCannotJudge, nil
	}
	return model.ExitUsage, nil
}
