package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// languageOf returns the language that the user has asked for, even if the configuration cannot be loaded.
func languageOf(cmd *cobra.Command) say.Language {
	if flag := cmd.Flags().Lookup("lang"); flag != nil && flag.Changed {
		return say.Language(flag.Value.String())
	}
	if chosen := os.Getenv("EGONCHECK_LANG"); chosen != "" {
		return say.Language(chosen)
	}
	call := config.Call{Flags: map[string][]string{}}
	if flag := cmd.Flags().Lookup("config"); flag != nil && flag.Changed {
		call.Flags["config"] = []string{flag.Value.String()}
	}
	if c, err := config.Load(call); err == nil {
		return c.Language()
	}
	return say.English
}

// withLanguage gives --lang to the commands that have no such setting, and makes --help follow it.
func withLanguage(root *cobra.Command) {
	chosen := root.PersistentFlags().String("lang", "", "`LANGUAGE` of the help and of errors: en or cs")
	root.PersistentPreRunE = func(*cobra.Command, []string) error {
		if *chosen != "" && *chosen != "en" && *chosen != "cs" {
			return say.Errorf("--lang cannot be %q; use en or cs", *chosen)
		}
		return nil
	}
	usualHelp := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, arguments []string) {
		language, out := languageOf(cmd), cmd.OutOrStdout()
		if *chosen != "" {
			language = say.Language(*chosen)
		}
		for _, described := range append(cmd.Commands(), cmd) {
			described.Short, described.Long = language.Word(described.Short), language.Word(described.Long)
		}
		translate := func(flag *pflag.Flag) { flag.Usage = language.Word(flag.Usage) }
		cmd.LocalFlags().VisitAll(translate)
		cmd.InheritedFlags().VisitAll(translate)
		var help strings.Builder
		cmd.SetOut(&help)
		usualHelp(cmd, arguments)
		fmt.Fprint(out, fixedWords(language).Replace(help.String()))
	})
}

// fixedWords translates the parts of the help that no command owns. Most of them are cobra's.
func fixedWords(language say.Language) *strings.Replacer {
	var pairs []string
	for _, words := range []say.Phrase{
		say.That("Usage:"), say.That("Examples:"), say.That("Available Commands:"), say.That("Global Flags:"), say.That("Flags:"),
		say.That("[command]"), say.That("[flags]"), say.That("(default "), say.That("help for "), say.That("version for "),
		say.That("output FORMAT, one of "), say.That("Help about any command"),
		say.That("Generate the autocompletion script for the specified shell"),
		say.That(`Use "egoncheck [command] --help" for more information about a command.`),
	} {
		pairs = append(pairs, words.String(), words.In(language))
	}
	return strings.NewReplacer(pairs...)
}
