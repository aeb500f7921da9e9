package main

import (
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/clienttest"
	"github.com/egoncheck/egoncheck/internal/traffic/recording"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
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
		case client.MostTime <= 0 || client.MostStarts <= 0:
			return say.Errorf("--max-time and --max-starts have to be above zero")
		}
		// So is a file of known failures: that of a run lists an endpoint's cases.
		if !flags.Changed("known-failures") {
			c.KnownFailures = ""
		}
		if len(args) > 0 {
			if _, err := exec.LookPath(args[0]); err != nil {
				return say.Errorf("cannot start the client: %w", err)
			}
		}
		return testClient(cmd, c, server, client)
	}
	return cmd
}

func testClient(cmd *cobra.Command, c *config.Config, server *transport.Server, client clienttest.Command) error {
	ctx, stop := untilSignal(cmd)
	defer stop()
	out := terminal.New(cmd.OutOrStdout(), c.Language())
	schemas, err := c.OpenSchemas()
	if err != nil {
		return err
	}
	test, err := clienttest.New(c, judging.NewJudge(schemas, c.Limit()), out)
	if err != nil {
		return err
	}
	if client.Endpoint, err = server.Listen(); err != nil && len(client.Args) > 0 && !cmd.Flags().Changed("listen") {
		// A command is told the address, so any port will do.
		server.Address = "127.0.0.1:0"
		client.Endpoint, err = server.Listen()
	}
	if err != nil {
		return err
	}
	recorder, err := recording.New(c, schemas, reference.MaxRequest, cmd.OutOrStdout())
	if err != nil {
		return err
	}
	endpoint := reference.New(test.Hook())
	endpoint.Mock(schemas)
	out.Notes(append(schemas.Notices(), recorder.Notes...))
	if client.Restarted = recorder.Restarted; c.Verbose {
		client.Output = cmd.ErrOrStderr()
	}
	out.Line("The mock is at %s. The client will get made-up changes, so it must not use a real database.", client.Endpoint)
	if len(client.Args) == 0 {
		out.TellPage(terminal.Event{Address: client.Endpoint})
		test.ShowChecklist()
		out.Line("Point the client there, and work it until every line is ticked. Ctrl-C ends the test early.")
	}

	serving, stopServing := context.WithCancel(context.WithoutCancel(ctx))
	served := make(chan error, 1)
	go func() {
		served <- server.Serve(serving, recorder.Around(reference.Marked(endpoint)), cmd.ErrOrStderr())
	}()
	if len(client.Args) == 0 {
		test.Await(ctx)
	} else {
		err = test.Drive(ctx, client)
	}
	stopServing()
	err = errors.Join(err, <-served)
	results := test.Results()
	results.Command = "egoncheck test-client --service " + strings.Join(c.Select.Services, ",") + " --out DIR"
	if len(client.Args) > 0 {
		// The command's arguments may hold a password.
		results.Command += " -- " + filepath.Base(client.Args[0]) + " …"
	}
	report, finishErr := recorder.FinishTest(client.Endpoint, results)
	if err := errors.Join(err, finishErr); err != nil {
		return err
	}
	return exitWith(model.ExitCode(report))
}
