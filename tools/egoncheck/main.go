// Command egoncheck checks services and messages of the Czech base registers for conformance.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	_ "github.com/egoncheck/egoncheck/suites" // The spec files register themselves.
)

func main() { os.Exit(execute()) }

// exitCode is the error of a command that has already said all there is to say.
type exitCode int

func (code exitCode) Error() string { return fmt.Sprint("exit code ", int(code)) }

func exitWith(code int, err error) error {
	if err != nil || code == model.ExitPassed {
		return err
	}
	return exitCode(code)
}

func execute() int {
	root := &cobra.Command{
		Use:   "egoncheck",
		Short: "Conformance suite and validator for the SOAP services of the Czech base registers",
		Long: "Conformance suite and validator for the SOAP services of the Czech base registers.\n\n" +
			"Flags override EGONCHECK_* variables, which override egoncheck.yaml.\n" +
			"Exit codes: 0 no failure, 1 does not conform, 2 wrong call or configuration, 3 could not judge.",
		Version: version.String(), SilenceUsage: true, SilenceErrors: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SetOut(cmd.ErrOrStderr())
			return exitWith(model.ExitUsage, cmd.Help())
		},
	}
	root.SetVersionTemplate("egoncheck {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if invalid := new(pflag.InvalidValueError); errors.As(err, &invalid) && invalid.GetFlag().Changed {
			err = invalid.Unwrap()
		}
		return say.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(runCommand(), validateCommand(), serveCommand(), testClientCommand(), proxyCommand(), sampleCommand(),
		callCommand(), uiCommand(), listCommand(), initCommand(), doctorCommand(), diffCommand(), verifyCommand(), pseudonymizeCommand())
	root.AddCommand(&cobra.Command{
		Use: "version", Short: "Print the version", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintf(cmd.OutOrStdout(), "egoncheck %s\nlibxml2 %s\n", version.String(), xsd.Version())
		},
	})

	withLanguage(root)
	refuseRepeatedFlags(root)

	defer openOnDoubleClick(root)()
	var code exitCode
	if cmd, err := root.ExecuteContextC(obeyPage(root)); err != nil && !errors.As(err, &code) {
		terminal.New(cmd.OutOrStdout(), languageOf(cmd)).TellMend(say.Reason(err))
		fmt.Fprintln(os.Stderr, "egoncheck:", say.SafeLines(say.Reason(err).In(languageOf(cmd))))
		if cmd.Name() == "run" {
			withdrawPreviousRun(cmd)
		}
		return model.ExitUsage
	}
	return int(code)
}

// untilSignal ends the context on Ctrl-C, SIGTERM or a closed terminal, which then no longer kill the process.
// Nor does a closed pipe, since the reports matter more than the console.
func untilSignal(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// nohup has asked for the program to outlive its terminal.
	if !signal.Ignored(syscall.SIGHUP) {
		endings = append(endings, syscall.SIGHUP)
	}
	return signal.NotifyContext(cmd.Context(), endings...)
}

// withSettings gives a command the flags of these settings, and returns the function that loads the configuration.
func withSettings(cmd *cobra.Command, names ...string) func() (*config.Config, error) {
	call := withFlags(cmd, append(names, "config")...)
	return func() (*config.Config, error) { return config.Load(call()) }
}

// withFlags gives a command the flags with these names, or all of run's. It returns the function that reads them.
func withFlags(cmd *cobra.Command, names ...string) func() config.Call {
	flags := cmd.Flags()
	settings := slices.DeleteFunc(slices.Concat(config.Settings, config.Modes), func(setting config.Setting) bool {
		return names != nil && !slices.Contains(names, setting.Flag)
	})
	for _, setting := range settings {
		switch {
		case setting.IsSwitch():
			flags.Bool(setting.Flag, false, setting.Usage)
		case setting.IsList():
			flags.StringArray(setting.Flag, nil, setting.Usage)
		default:
			flags.String(setting.Flag, "", setting.Usage)
		}
		if setting.Choices != nil {
			complete(cmd, setting.Flag, setting.Choices)
		}
	}
	return func() config.Call {
		given := map[string][]string{}
		for _, setting := range settings {
			if flag := flags.Lookup(setting.Flag); flag.Changed && setting.IsList() {
				given[setting.Flag] = flag.Value.(interface{ GetSlice() []string }).GetSlice()
			} else if flag.Changed {
				given[setting.Flag] = []string{flag.Value.String()}
			}
		}
		return config.Call{Flags: given}
	}
}

// singleValue refuses a second value. pflag would take it in place of the first.
type singleValue struct {
	pflag.Value
	flag *pflag.Flag
}

func (v singleValue) Set(text string) error {
	if v.flag.Changed {
		return config.GivenTwice("--" + v.flag.Name)
	}
	return v.Value.Set(text)
}

func refuseRepeatedFlags(cmd *cobra.Command) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if _, isList := flag.Value.(pflag.SliceValue); !isList && flag.NoOptDefVal == "" {
			flag.Value = singleValue{flag.Value, flag}
		}
	})
	for _, inner := range cmd.Commands() {
		refuseRepeatedFlags(inner)
	}
}

// takeOutOnlyFromFlag drops the folder of the file or the variable. That one is run's, whose reports would be replaced.
func takeOutOnlyFromFlag(cmd *cobra.Command, c *config.Config) {
	if !cmd.Flags().Changed("out") {
		c.Out = ""
	}
}

func complete(cmd *cobra.Command, flag string, choices []string) {
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// withFormat gives a command --format, whose default is the first of the formats.
func withFormat(cmd *cobra.Command, formats []string) *string {
	format := cmd.Flags().String("format", formats[0], fmt.Sprintf("output `FORMAT`, one of %v", formats))
	complete(cmd, "format", formats)
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if !slices.Contains(formats, *format) {
			return say.Errorf("--format cannot be %q%s", *format, suggest.Hint(*format, formats))
		}
		return nil
	}
	return format
}
