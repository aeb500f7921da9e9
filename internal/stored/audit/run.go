package audit

import (
	"io"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Run verifies a folder, prints the result, and returns the exit code.
func Run(dir string, c *config.Config, stdout io.Writer) (int, error) {
	result, err := Folder(dir, c)
	if err != nil {
		return 0, err
	}
	out := terminal.New(stdout, c.Language())
	for _, problem := range result.Problems {
		out.Line("%s", problem)
	}
	if result.Problems != nil {
		out.Printf("\n")
		out.Line("Not verified: %d {problem|problems}.", len(result.Problems))
		return model.ExitFailed, nil
	}
	printVerified(out, result)
	out.Line("Its verdict: %s", model.Verdict(result.Report))
	out.Line("Its digest, to compare with the signed protocol: %s", page.InGroups(result.Digest))
	return model.ExitPassed, nil
}

func printVerified(out *terminal.Terminal, result *Result) {
	files := say.That("%d {file matches|files match}", result.Files)
	if result.RulesChanged() {
		out.Line("The rules have changed since egoncheck %s made this report.", result.Report.SuiteVersion)
	}
	if result.RuledOtherwise == nil {
		out.Line("Verified: %s the manifest, and %s out the report.", files, say.That("%d {exchange bears|exchanges bear}", result.Exchanges))
		return
	}
	for _, difference := range result.RuledOtherwise {
		out.Line("By today's rules, %s", difference)
	}
	out.Line("Verified: %s the manifest. To hold the exchanges against the report, use the release that made it.", files)
}
