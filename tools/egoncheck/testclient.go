package main

import (
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/clienttest"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func testClientCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "test-client --service CODES --out DIR [-- COMMAND ARG…]",
		Short: "Test what a client does when the register misbehaves, and whether it loses changes",
		Long: "Test what a client does when the register misbehaves, and whether it loses changes.\n\n" +
			"Without a command, work the client until the checklist is full. With one, it is started again and again, and\n" +
			"finds the mock's base URL in EGONCHECK_ENDPOINT. The client gets made-up changes, so give it a test database.",
	}
	load, flags := withSettings(cmd, "service", "out", "lang", "strict", "schemas", "mask", "verbose", "require-complete",
		"known-failures", "write-known-failures", "prune-known-failures"), cmd.Flags()
	flags.Lookup("service").Usage = "the services that the client calls: `CODES` such as E105,E339"
	flags.Lookup("verbose").Usage = "show what the command prints"
	server := withListener(cmd)
	var client clienttest.Command
	flags.StringVar(&client.Stored, "stored", "",
		"compare the client's store at the end: this `COMMAND` prints its ids, or its changes as CSV")
	flags.StringVar((*string)(&client.Keeps), "stored-keeps", string(reports.KeepsEvery),
		"`WHAT` the store is meant to hold: every change, the latest of each right, or some")
	flags.Uint64Var(&client.Seed, "seed", 1, "draw another busy period, from this `NUMBER`")
	flags.DurationVar(&client.MostTime, "max-time", 10*time.Minute, "stop the command after this `DURATION` in all")
	flags.IntVar(&client.MostStarts, "max-starts", 300, "start the command at most `N` times")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := load()
		switch client.Args = args; {
		case err != nil:
			return err
		case len(args) > 0 && cmd.ArgsLenAtDash() != 0:
			return say.Errorf("put -- before the client's command, as in: egoncheck test-client --service E105 --out DIR -- %s", args[0])
		// Only the flag counts: the file's and the variable's folder is that of run, whose reports would be replaced.
		case c.Select.Services == nil || !flags.Changed("out") || c.Out == "":
			return say.Errorf("give --service, with the services that the client calls, and --out, with a folder for the reports")
		case flags.Changed("stored") && strings.TrimSpace(client.Stored) == "":
			return say.Errorf("--stored is empty; give the command that prints what the client holds")
		case !slices.Contains([]reports.Keeps{reports.KeepsEvery, reports.KeepsLatest, reports.KeepsSome}, client.Keeps):
			return say.Errorf("--stored-keeps is every, latest or some, and not %q", say.Shorten(string(client.Keeps)))
		// The page takes the export as a file.
		case client.Stored == "" && client.Keeps != reports.KeepsEvery && os.Getenv(terminal.RelayVariable) == "":
			return say.Errorf("--stored-keeps is about the store, so it needs --stored")
		case client.MostTime <= 0 || client.MostStarts <= 0 || client.Seed == 0:
			return say.Errorf("--max-time, --max-starts and --seed have to be above zero")
		}
		// So is a file of known failures: that of a run lists an endpoint's cases.
		if !flags.Changed("known-failures") {
			c.KnownFailures = ""
		}
		client.KeepsAddress = flags.Changed("listen")
		ctx, stop := untilSignal(cmd)
		defer stop()
		return exitWith(clienttest.Run(ctx, c, server, client, cmd.OutOrStdout(), cmd.ErrOrStderr()))
	}
	return cmd
}
