package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/traffic/offline"
	"github.com/egoncheck/egoncheck/internal/traffic/pseudonym"
)

func pseudonymizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "pseudonymize FILE|DIR ... --out DIR", Short: "Copy a recording, a log or messages with stand-ins for their values",
		Long: "Copy a recording, a log or messages. Every value gets a stand-in, except statuses, codes, request ids and the like.\n" +
			"Exits 1 if an original value is found in the copy, and 3 if there was no message to copy.\n" +
			"This is no legal guarantee of anonymity.",
	}
	load := withSettings(cmd, "out", "schemas", "max-size", "lang", "verbose")
	cmd.Flags().Lookup("out").Usage = "write the copy to `DIR`, which has to be new or empty"
	allFiles := withAllFiles(cmd)
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		if len(arguments) == 0 || !cmd.Flags().Changed("out") {
			return say.Errorf("name the files or folders to copy, and give --out DIR")
		}
		c, err := load()
		if err != nil {
			return err
		}
		return pseudonymize(cmd, c, inputs.List(arguments, *allFiles))
	}
	return cmd
}

func pseudonymize(cmd *cobra.Command, c *config.Config, listing inputs.Listing) error {
	if listing.Problems != nil {
		return say.Errorf("cannot read: %w", listing.Problems[0].Err)
	}
	schemas, err := c.OpenSchemas()
	if err != nil {
		return err
	}
	judge, out := judging.NewJudge(schemas, c.Limit()), terminal.New(cmd.OutOrStdout(), c.Language())
	copier, err := pseudonym.New(judge, c.Out)
	if err != nil {
		return err
	}
	collectBefore(proxyMemory)
	const mostShown = 20
	differing := 0
	copier.Tell = func(original model.Message, what say.Phrase) {
		if differing++; differing <= mostShown || c.Verbose {
			out.Line("%s:%d: %s", original.Path, max(original.Line, 1), what)
		}
	}
	reader := &offline.Validator{Judge: judge, Stdin: cmd.InOrStdin(), KeepsMessages: true}
	summary := reader.Each(listing.Units, func(done int, found offline.Judged) {
		copier.Add(found)
		out.Progress(done, len(listing.Units), found.Path)
	})
	leaks, err := copier.Check()
	if err != nil {
		return err
	}
	printCopied(out, copier, c.Out, differing)
	printPassedOver(out, listing, summary)
	for _, leak := range leaks {
		out.Line("%s:%d: an original value stands here", leak.Path, leak.Line)
	}
	switch {
	case leaks != nil:
		out.Line("Do not share the copy before you have looked at those lines.")
		return exitWith(model.ExitFailed)
	case summary.Unreadable:
		return exitWith(model.ExitUsage)
	case copier.Messages == 0:
		return exitWith(model.ExitCannotJudge)
	}
	out.Line("The copy was searched for the original values, and holds none. This is no legal guarantee of anonymity.")
	return nil
}

func printCopied(out *terminal.Terminal, copier *pseudonym.Copier, folder string, differing int) {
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
