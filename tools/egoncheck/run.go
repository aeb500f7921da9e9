package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/runner/doctor"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// withEndpoint is withSettings for a command that calls an endpoint, which may be the reference one.
func withEndpoint(cmd *cobra.Command, names ...string) func() (*config.Config, error) {
	load := withSettings(cmd, names...)
	reference := cmd.Flags().Bool("reference", false, "use the built-in reference endpoint")
	return func() (*config.Config, error) {
		if *reference && cmd.Flags().Changed("endpoint") {
			return nil, say.Errorf("give --endpoint or --reference, not both")
		}
		c, err := load()
		if err == nil {
			c.Reference = *reference
		}
		return c, err
	}
}

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "run --endpoint URL | --reference", Short: "Run the conformance suite against an endpoint", Args: cobra.NoArgs,
		Example: "  egoncheck run --reference\n" +
			"  egoncheck run --endpoint https://gateway.example/publikace --cert client.p12 --profile valid --out report",
	}
	call := withFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := untilSignal(cmd)
		defer stop()
		c, err := config.LoadRun(call())
		if err != nil {
			return err
		}
		run, err := ginkgorun.New(c, cmd.OutOrStdout())
		if err != nil {
			return err
		}
		collectForRun(len(run.Selected))
		return exitWith(run.AsCommand(ctx, cmd.ErrOrStderr()))
	}
	return cmd
}

// withdrawPreviousRun is for a run that could not start. It reads the arguments itself, since cobra stops at a wrong one.
func withdrawPreviousRun(cmd *cobra.Command) {
	call := config.Call{Flags: map[string][]string{}}
	for i, argument := range os.Args {
		name, value, hasValue := strings.Cut(argument, "=")
		if !hasValue && i+1 < len(os.Args) {
			value = os.Args[i+1]
		}
		if name == "--out" || name == "--config" || name == "--resume" {
			call.Flags[strings.TrimPrefix(name, "--")] = []string{value}
		}
	}
	if !call.Resumes() {
		terminal.New(cmd.ErrOrStderr(), languageOf(cmd)).Notes(runfolder.Withdraw(config.OutOf(call)))
	}
}

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "doctor", Short: "Check DNS, TCP, TLS, certificates, one call per service and the test data", Args: cobra.NoArgs,
	}
	load := withEndpoint(cmd, "endpoint", "scope", "service", "cert", "key", "ca", "timeout", "rate", "schemas", "pack", "request", "lang")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := untilSignal(cmd)
		defer stop()
		c, err := load()
		if err != nil {
			return err
		}
		return exitWith(doctor.Examine(ctx, c, cmd.OutOrStdout()))
	}
	return cmd
}

func initCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "init [FILE]", Short: "Write a commented " + config.DefaultFile, Args: cobra.MaximumNArgs(1)}
	endpoint := cmd.Flags().String("endpoint", "", "base `URL` to put in it")
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		path, language := append(arguments, config.DefaultFile)[0], languageOf(cmd)
		if err := config.WriteTemplate(path, *endpoint, language); err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), language.Say("Wrote %s. Fill it in, then run: egoncheck doctor", say.Safe(path)))
		return nil
	}
	return cmd
}
