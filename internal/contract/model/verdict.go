package model

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// The exit codes.
const (
	ExitPassed      = 0
	ExitFailed      = 1
	ExitUsage       = 2
	ExitCannotJudge = 3
)

// ExitCode returns the exit code of a run.
func ExitCode(report *reports.Report) int {
	switch {
	case report.Verdict == reports.Nonconformant || len(report.Gate) > 0:
		return ExitFailed
	case report.Verdict == reports.Incomplete:
		return ExitCannotJudge
	}
	return ExitPassed
}

// VerdictOf derives a run's verdict from its counts, and from what has kept it from being whole.
func VerdictOf(report *reports.Report) reports.Verdict {
	switch verdict := report.Counts.Verdict(); {
	case report.Interrupted && verdict != reports.Nonconformant:
		return reports.Incomplete
	case report.Unsteady != nil && verdict == reports.Conformant:
		return reports.Partial
	default:
		return verdict
	}
}

// ReferenceNotice stands wherever the verdict of a run on the reference endpoint does.
var ReferenceNotice = say.That("on the built-in REFERENCE endpoint: no real system was tested")

// Verdict is a run's verdict with all that has to be said next to it.
func Verdict(report *reports.Report) say.Phrase {
	return say.Join(" ", Name(string(report.Verdict)), VerdictNotice(report))
}

// VerdictNotice is what has to be said next to a verdict, which may be nothing.
func VerdictNotice(report *reports.Report) say.Phrase {
	var notices []say.Phrase
	if report.Scope != nil {
		notices = append(notices, say.That("for the scope %s", strings.Join(report.Scope, ", ")))
	}
	if codes := report.ReferenceServices; codes != nil {
		notices = append(notices, say.That("with %s on the built-in REFERENCE endpoint, and not on a real one", strings.Join(codes, ", ")))
	} else if report.Reference {
		notices = append(notices, ReferenceNotice)
	}
	if codes := report.WithoutStatusTable; codes != nil {
		notices = append(notices, say.That("(no status table was checked for %s)", strings.Join(codes, ", ")))
	}
	if report.StoreUnseen {
		notices = append(notices, say.That("(the client's store was not seen)"))
	}
	if report.StoredKeeps == reports.KeepsSome {
		notices = append(notices, say.That("(only the values in the client's store were checked)"))
	}
	if codes := report.Unsteady; codes != nil {
		notices = append(notices, say.That("(more than 1 request in 4 to %s met trouble)", strings.Join(codes, ", ")))
	}
	if report.DryRun {
		notices = append(notices, say.That("(dry run: nothing was sent)"))
	}
	if report.Interrupted {
		notices = append(notices, say.That("(interrupted, so incomplete)"))
	}
	if len(report.Gate) > 0 {
		notices = append(notices, say.That("(the gate fails)"))
	}
	return say.Join(" ", notices...)
}

// Tally writes counts as "12 passed, 0 failed, 1 skipped", leaving out the other zeros.
func Tally(counts reports.Counts) say.Phrase {
	parts := []say.Phrase{say.That("%d passed", counts.Passed), say.That("%d failed", counts.Failed)}
	add := func(count int, wording string) {
		if count > 0 {
			parts = append(parts, say.That(wording, count))
		}
	}
	add(counts.Warnings, "%d with warnings")
	add(counts.KnownFailures, "%d known to fail")
	add(counts.Skipped, "%d skipped")
	add(counts.Errors, "%d could not be judged")
	add(counts.LeftOut, "%d left out")
	return say.Join(", ", parts...)
}

var names = map[string]say.Phrase{
	"conformant": say.That("conformant"), "partial": say.That("partial"),
	"nonconformant": say.That("nonconformant"), "incomplete": say.That("incomplete"),

	"passed": say.That("passed"), "warning": say.That("warning"), "failed": say.That("failed"), "skipped": say.That("skipped"),
	"known-failure": say.That("known failure"), "error": say.That("not judged"), "left-out": say.That("left out"),
	"not-tested": say.That("not tested"), "not run": say.That("not run"),

	"request": say.That("request"), "response": say.That("response"),
}

// Name is how people read a verdict, an outcome or a message's direction.
func Name(id string) say.Phrase { return names[id].Or(say.Raw(id)) }
