package main

import (
	"errors"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/traffic/recording"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "serve", Short: "Serve the reference endpoint, and with --out judge the client that calls it", Args: cobra.NoArgs,
	}
	load, flags := withSettings(cmd, "out", "lang", "strict", "schemas", "mask"), cmd.Flags()
	flags.Lookup("out").Usage = "judge every request, and on shutdown write the reports to `DIR`"
	server := withListener(cmd)
	defects := flags.StringArray("defect", nil, "make the mistake of this `NAME`; list --defects shows them")
	dialects := flags.StringArray("dialect", nil, "answer in the legal dialect, or from the data set, of this `NAME`")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := untilSignal(cmd)
		defer stop()
		hooks, err := variants.Hooks(*defects, *dialects)
		if err != nil {
			return err
		}
		base, err := server.Listen()
		if err != nil {
			return err
		}
		var handler http.Handler = reference.New(hooks...)
		var recorder *recording.Recorder
		// Only the flag counts: the file's and the variable's folder is that of run, whose reports would be replaced.
		if flags.Changed("out") {
			c, err := load()
			if err == nil {
				recorder, err = recording.New(c, reference.MaxRequest, cmd.OutOrStdout())
			}
			if err != nil {
				return err
			}
			handler = recorder.Around(handler)
		}
		out := terminal.New(cmd.OutOrStdout(), languageOf(cmd))
		out.Line("Reference endpoint at %s (%s). Ctrl-C stops it.", base, "/E105, /E208, /E303, /E339, /G15, /E99, /E100")
		if err = server.Serve(ctx, handler, cmd.ErrOrStderr()); recorder == nil {
			return err
		}
		report, finishErr := recorder.Finish(base)
		if err := errors.Join(err, finishErr); err != nil {
			return err
		}
		return exitWith(model.ExitCode(report))
	}
	return cmd
}

// withListener gives a command the flags of a server.
func withListener(cmd *cobra.Command) *transport.Server {
	server, flags := &transport.Server{Files: config.TLS{}.Credentials()}, cmd.Flags()
	flags.StringVar(&server.Address, "listen", "127.0.0.1:8080", "`ADDRESS` to listen on; port 0 takes a free one")
	flags.StringVar(&server.Files.Cert, "tls-cert", "", "serve TLS with this certificate: `PEM|P12`")
	flags.StringVar(&server.Files.Key, "tls-key", "", "its private key: `PEM`")
	flags.StringVar(&server.Files.CA, "client-ca", "", "require a client certificate from the CA in `PEM`")
	return server
}
