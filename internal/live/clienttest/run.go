package clienttest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/child"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/live/storeexport"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// Run tests a client, and returns the exit code. Without arguments in the command, somebody works the client by hand.
func Run(ctx context.Context, c *config.Config, server *transport.Server, client Command, stdout, stderr io.Writer) (int, error) {
	if len(client.Args) > 0 {
		if _, err := child.Command(client.Args); err != nil {
			return 0, say.Errorf("cannot start the client: %w", err)
		}
	}
	out := terminal.New(stdout, c.Language())
	schemas, err := c.OpenSchemas()
	if err != nil {
		return 0, err
	}
	test, err := New(c, client, judging.NewJudge(schemas, c.Limit()), out)
	if err != nil {
		return 0, err
	}
	if client.Stored != "" && len(test.feedServices()) == 0 {
		return 0, say.Errorf("--stored compares the changes of a feed, so it needs the service E105 or E339")
	} else if client.Stored != "" {
		test.avoidStoredIDs(client.Stored)
	}
	if client.Endpoint, err = server.Listen(); err != nil && len(client.Args) > 0 && !client.KeepsAddress {
		// A command is told the address, so any port will do.
		server.Address = "127.0.0.1:0"
		client.Endpoint, err = server.Listen()
	}
	if err != nil {
		return 0, err
	}
	recorder, err := recording.New(c, schemas, reference.MaxRequest, stdout)
	if err != nil {
		return 0, err
	}
	endpoint := reference.New(test.Hook())
	endpoint.Mock(schemas)
	out.Notes(append(schemas.Notices(), recorder.Notes...))
	client.Restarted = recorder.Restarted
	if c.Verbose {
		client.Output = stderr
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
		served <- server.Serve(serving, recorder.Around(reference.Marked(endpoint)), stderr)
	}()
	switch {
	case len(client.Args) > 0:
		err = test.Drive(ctx, client)
	case out.HasPage() && len(test.feedServices()) > 0:
		test.awaitUpload(ctx)
	default:
		test.Await(ctx)
	}
	stopServing()
	err = errors.Join(err, <-served)
	if client.Stored != "" {
		test.store = storeexport.Run(client.Stored, test.hasMadeUp)
	}
	results := test.Results()
	results.Command = "egoncheck test-client --service " + strings.Join(c.Select.Services, ",") + " --out DIR"
	if results.Seed != 0 {
		results.Command += fmt.Sprint(" --seed ", results.Seed)
	}
	if client.Keeps != reports.KeepsEvery {
		results.Command += " --stored-keeps " + string(client.Keeps)
	}
	// Either command may hold a password.
	if client.Stored != "" {
		results.Command += " --stored …"
	}
	if len(client.Args) > 0 {
		results.Command += " -- " + filepath.Base(client.Args[0]) + " …"
	}
	report, finishErr := recorder.FinishTest(client.Endpoint, results)
	if err := errors.Join(err, finishErr); err != nil {
		return 0, err
	}
	return model.ExitCode(report), nil
}
