package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/inconshreveable/mousetrap"
	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/tools/internal/workbench"
)

func uiCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "ui", Short: "Do the main jobs in a browser, on a page that only this machine can open", Args: cobra.NoArgs}
	load, flags := withSettings(cmd, "endpoint", "cert", "key", "ca", "schemas", "lang"), cmd.Flags()
	address := flags.String("listen", "127.0.0.1:0", "loopback `ADDRESS` to listen on; port 0 takes a free one")
	noBrowser := flags.Bool("no-browser", false, "only print the link")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := untilSignal(cmd)
		defer stop()
		c, err := load()
		if err != nil {
			return err
		}
		program, err := os.Executable()
		if err != nil {
			return err
		}
		bench, err := workbench.New(c, program, browser.OpenFile)
		if err != nil {
			return err
		}
		link, err := bench.Listen(*address)
		if err != nil {
			return err
		}
		out := terminal.New(cmd.OutOrStdout(), c.Language())
		out.Line("The page is at %s", link)
		out.Line("Keep this window open while you use it. Ctrl-C ends it.")
		if !*noBrowser {
			// Some browsers do not return until they are closed.
			go func() {
				if browser.OpenURL(link) != nil {
					out.Line("No browser could be started, so open the link yourself.")
				}
			}()
		}
		return bench.Serve(ctx, cmd.ErrOrStderr())
	}
	return cmd
}

// obeyPage is for a command that the page has started. Its output goes to the page, and it stops when its input is closed,
// since Windows has no signal that one program could send to another.
func obeyPage(root *cobra.Command) context.Context {
	if os.Getenv(terminal.RelayVariable) == "" {
		return context.Background()
	}
	root.SetOut(terminal.NewRelay(os.Stdout))
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		stop()
	}()
	return ctx
}

// openOnDoubleClick turns a start from Windows Explorer into egoncheck ui. It returns what has to be done at the end.
func openOnDoubleClick(root *cobra.Command) (atEnd func()) {
	// Otherwise cobra would refuse such a start.
	cobra.MousetrapHelpText = ""
	if !mousetrap.StartedByExplorer() {
		return func() {}
	}
	if len(os.Args) == 1 {
		root.SetArgs([]string{"ui", "--lang", string(say.Czech)})
		enterOwnFolder()
	}
	// The window closes with the program, and would take an error message with it.
	return func() {
		fmt.Print(say.Czech.Say("Press Enter to close this window."))
		_, _ = fmt.Scanln()
	}
}

// enterOwnFolder moves to a folder in the user's home, unless there is a configuration here.
// The program may have been started inside its ZIP, in a temporary folder where nobody would find the reports.
func enterOwnFolder() {
	home, err := os.UserHomeDir()
	if _, missing := os.Stat(config.DefaultFile); missing == nil || err != nil {
		return
	}
	// If this fails, the present folder has to do. The page names it.
	if folder := filepath.Join(home, "egoncheck"); os.MkdirAll(folder, 0o777) == nil {
		_ = os.Chdir(folder)
	}
}
