package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/live/proxy"
	"github.com/egoncheck/egoncheck/internal/text/say"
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
		collectBefore(proxyMemory + 4*int64(max(c.Limit()-soap.DefaultLimit, 0)))
		return exitWith(proxy.Run(ctx, c, server, cmd.OutOrStdout(), cmd.ErrOrStderr()))
	}
	return cmd
}
