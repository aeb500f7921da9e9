package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/byhand"
)

func callCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "call CODE|FILE", Short: "Send one message, and show the answer and the findings", Args: cobra.ExactArgs(1),
		Example: "  egoncheck call E303 --set KodAgendy=A115\n  egoncheck call my.xml > answer.xml",
	}
	load := withEndpoint(cmd, "endpoint", "cert", "key", "ca", "timeout", "schemas", "strict", "mask", "max-size", "lang", "out")
	call, flags := &byhand.Call{}, cmd.Flags()
	flags.StringArrayVar(&call.Values, "set", nil,
		"give a value, as `NAME=VALUE`: Ico, Ico[2] or MapaAifo/@nacistData; a repeated name fills a list")
	flags.BoolVar(&call.Async, "async", false, "queue the request, and fetch its result with E100")
	flags.BoolVar(&call.Invalid, "send-invalid", false, "send the request even if it is invalid")
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		ctx, stop := untilSignal(cmd)
		defer stop()
		c, err := load()
		if err != nil {
			return err
		}
		takeOutOnlyFromFlag(cmd, c)
		call.What = arguments[0]
		call.Answer, call.Console = terminal.New(cmd.OutOrStdout(), c.Language()), terminal.New(cmd.ErrOrStderr(), c.Language())
		return exitWith(call.Send(ctx, c))
	}
	return cmd
}
