package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/proxy"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// proxyMemory is where the proxy starts to collect harder, with the default size limit.
const proxyMemory = 140 << 20

func proxyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "proxy --endpoint URL --out DIR", Short: "Stand between a client and an endpoint, and judge both", Args: cobra.NoArgs,
	}
	load := withSettings(cmd, "endpoint", "out", "cert", "key", "ca", "lang", "strict", "schemas", "mask", "max-size", "verbose")
	server := withListener(cmd)
	server.Unhurried = true
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := untilSignal(cmd)
		defer stop()
		// Only the flag counts, as for serve.
		if !cmd.Flags().Changed("out") {
			return say.Errorf("give --out DIR, the folder for the exchanges and the reports")
		}
		c, err := load()
		if err != nil {
			return err
		}
		base, err := server.Listen()
		if err != nil {
			return err
		}
		if !server.IsLoopback() && server.Files.CA == "" {
			return say.Errorf("on %s anyone could call in your name; listen on loopback, or give --tls-cert and --client-ca", server.Address)
		}
		collectBefore(proxyMemory + 4*int64(max(c.Limit()-soap.DefaultLimit, 0)))
		forwarder, err := proxy.New(c, base, server.IsLoopback(), cmd.OutOrStdout())
		if err != nil {
			return err
		}
		out := terminal.New(cmd.OutOrStdout(), c.Language())
		out.Line("Proxy at %s, for calls to %s/<code>. Ctrl-C stops it and writes the reports.", base, base)
		out.Notes(forwarder.Notes())
		err = server.Serve(ctx, forwarder, cmd.ErrOrStderr())
		report, finishErr := forwarder.Finish()
		if err := errors.Join(err, finishErr); err != nil {
			return err
		}
		return exitWith(model.ExitCode(report))
	}
	return cmd
}
