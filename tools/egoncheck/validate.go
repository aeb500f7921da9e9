package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/validation"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// manyFiles is where the number of messages costs more than the size of any one.
const manyFiles = 64

func validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "validate FILE|DIR|- ...", Short: "Judge saved requests and responses",
		Long: "Judge saved requests and responses: envelopes, bare payloads, logs, ZIP and .saz archives, HAR files, HTTP dumps,\n" +
			"MTOM, and a run's exchanges.",
	}
	load, format := withSettings(cmd, "schemas", "strict", "max-size", "lang", "mask", "out"), withFormat(cmd, publish.Formats)
	allFiles := withAllFiles(cmd)
	cmd.Flags().Lookup("out").Usage = "write a page, JSON and JUnit to `DIR`, and show only the causes and the counts"
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		if len(arguments) == 0 {
			return say.Errorf("name the files or folders to validate, or - for standard input")
		}
		c, err := load()
		if err != nil {
			return err
		}
		takeOutOnlyFromFlag(cmd, c)
		job := validation.Job{
			Listing: inputs.List(arguments, *allFiles), Arguments: arguments, Format: *format,
			Stdin: cmd.InOrStdin(), Stdout: cmd.OutOrStdout(), Stderr: cmd.ErrOrStderr(),
		}
		if len(job.Units) >= manyFiles {
			collectLessOften()
			keepProcessorsSpare()
		}
		return exitWith(job.Run(c))
	}
	return cmd
}

func withAllFiles(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("all-files", false, "in a folder, read files of any extension, and only count those without a message")
}
