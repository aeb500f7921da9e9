package compare

import (
	"errors"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
)

// Run prints the difference between two runs, each a folder or its report.json, and returns the exit code.
func Run(olderPath, newerPath string, out *console.Console) (int, error) {
	older, olderErr := Read(olderPath)
	newer, newerErr := Read(newerPath)
	if err := errors.Join(olderErr, newerErr); err != nil {
		return 0, err
	}
	difference := Runs(older, newer)
	difference.Print(out, older, newer)
	switch {
	case len(difference.Broke) > 0:
		return model.ExitFailed, nil
	case len(difference.Unjudged) > 0:
		return model.ExitCannotJudge, nil
	}
	return model.ExitPassed, nil
}
