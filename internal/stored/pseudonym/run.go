package pseudonym

import (
	"io"
	"sync"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Run copies the listed files to the configured folder, and returns the exit code.
func Run(c *config.Config, listing inputs.Listing, stdin io.Reader, stdout io.Writer) (int, error) {
	if listing.Problems != nil {
		return 0, say.Errorf("cannot read: %w", listing.Problems[0].Err)
	}
	schemas, err := c.OpenSchemas()
	if err != nil {
		return 0, err
	}
	judge, out := judging.NewJudge(schemas, c.Limit()), terminal.New(stdout, c.Language())
	copier, err := New(judge, c.Out)
	if err != nil {
		return 0, err
	}
	const mostShown = 20
	differing := 0
	// Reading and writing go on at once, and both print.
	var printing sync.Mutex
	copier.Tell = func(original model.Message, what say.Phrase) {
		printing.Lock()
		defer printing.Unlock()
		if differing++; differing <= mostShown || c.Verbose {
			out.Line("%s:%d: %s", original.Path, max(original.Line, 1), what)
		}
	}
	reader := &offline.Validator{Judge: judge, Stdin: stdin, KeepsMessages: true}
	var summary offline.Summary
	copier.Copy(func(yield func(offline.Judged) bool) {
		summary = reader.Each(listing.Units, func(done int, found offline.Judged) {
			yield(found)
			printing.Lock()
			defer printing.Unlock()
			out.Progress(done, len(listing.Units), found.Path)
		})
	})
	leaks, err := copier.Check()
	if err != nil {
		return 0, err
	}
	printCopied(out, copier, c.Out, differing)
	summary.PrintPassedOver(out, listing)
	for _, leak := range leaks {
		out.Line("%s:%d: an original value stands here", leak.Path, leak.Line)
	}
	switch {
	case leaks != nil:
		out.Line("Do not share the copy before you have looked at those lines.")
		return model.ExitFailed, nil
	case summary.Unreadable:
		return model.ExitUsage, nil
	case copier.Messages == 0:
		return model.ExitCannotJudge, nil
	}
	out.Line("The copy was searched for the original values, and holds none. This is no legal guarantee of anonymity.")
	return model.ExitPassed, nil
}

func printCopied(out *terminal.Terminal, copier *Copier, folder string, differing int) {
	out.Line("Copied %d {message|messages} to %s. Values replaced: %d. Parts dropped as not understood: %d.",
		copier.Messages, folder, copier.Replaced, copier.Dropped)
	if copier.Unknown > 0 {
		out.Line("Of %d {message|messages} only the header is left, since no schema is at hand; give it with --schemas.", copier.Unknown)
	}
	if differing > 0 {
		out.Line("%d {message is|messages are} left out, or judged otherwise in the copy. --verbose lists all.", differing)
	} else if copier.Messages > 0 {
		out.Line("Each message gets the same verdict in the copy.")
	}
}
