package proxy

import (
	"context"
	"errors"
	"io"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Run forwards calls until the context ends, and returns the exit code.
func Run(ctx context.Context, c *config.Config, server *transport.Server, stdout, stderr io.Writer) (int, error) {
	server.Unhurried = true
	base, err := server.Listen()
	if err != nil {
		return 0, err
	}
	if !server.IsLoopback() && server.Files.CA == "" {
		return 0, say.Errorf("on %s anyone could call in your name; listen on loopback, or give --tls-cert and --client-ca", server.Address)
	}
	forwarder, err := New(c, base, server.IsLoopback(), stdout)
	if err != nil {
		return 0, err
	}
	out := terminal.New(stdout, c.Language())
	out.Line("Proxy at %s, for calls to %s/<code>. Ctrl-C stops it and writes the reports.", base, base)
	out.Notes(forwarder.Notes())
	err = server.Serve(ctx, forwarder, stderr)
	report, finishErr := forwarder.Finish()
	if err := errors.Join(err, finishErr); err != nil {
		return 0, err
	}
	return model.ExitCode(report), nil
}
