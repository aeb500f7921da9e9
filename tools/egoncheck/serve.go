package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/live/mock"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "serve", Args: cobra.NoArgs,
		Short: "Serve the reference endpoint and mocks of any schemas, and with --out judge the client that calls them",
	}
	load, flags := withSettings(cmd, "out", "lang", "strict", "schemas", "mask", "verbose"), cmd.Flags()
	flags.Lookup("out").Usage = "judge every request, and on shutdown write the reports to `DIR`"
	served := mock.Mock{Server: withListener(cmd)}
	defects := flags.StringArray("defect", nil, "make the mistake of this `NAME`; list --defects shows them")
	dialects := flags.StringArray("dialect", nil, "answer in the legal dialect, or from the data set, of this `NAME`")
	flags.StringVar(&served.Answers, "answers", "", "answer with the responses in `DIR`: plain files, or a folder of run or proxy")
	flags.StringVar(&served.Scenarios, "scenario", "",
		"give the answers that `FILE` lists, in turn: errors, statuses, delays and changed values")

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if served.Hooks, err = variants.Hooks(*defects, *dialects); err != nil {
			return err
		}
		c, err := load()
		// The plain endpoint needs no configuration, so a broken one is no obstacle.
		if err != nil && !slices.ContainsFunc([]string{"out", "schemas", "answers", "scenario", "config", "lang", "mask"}, flags.Changed) {
			c = &config.Config{}
		} else if err != nil {
			return err
		}
		takeOutOnlyFromFlag(cmd, c)
		ctx, stop := untilSignal(cmd)
		defer stop()
		return exitWith(served.Run(ctx, c, cmd.OutOrStdout(), cmd.ErrOrStderr()))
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
