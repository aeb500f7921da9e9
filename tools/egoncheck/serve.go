package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/answers"
	"github.com/egoncheck/egoncheck/internal/traffic/recording"
	"github.com/egoncheck/egoncheck/internal/traffic/scenario"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "serve", Args: cobra.NoArgs,
		Short: "Serve the reference endpoint and mocks of any schemas, and with --out judge the client that calls them",
	}
	load, flags := withSettings(cmd, "out", "lang", "strict", "schemas", "mask", "verbose"), cmd.Flags()
	flags.Lookup("out").Usage = "judge every request, and on shutdown write the reports to `DIR`"
	server := withListener(cmd)
	defects := flags.StringArray("defect", nil, "make the mistake of this `NAME`; list --defects shows them")
	dialects := flags.StringArray("dialect", nil, "answer in the legal dialect, or from the data set, of this `NAME`")
	var own ownAnswers
	flags.StringVar(&own.folder, "answers", "", "answer with the responses in `DIR`: plain files, or a folder of run or proxy")
	flags.StringVar(&own.scenarios, "scenario", "", "give the answers that `FILE` lists, in turn: errors, statuses, delays and changed values")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		hooks, err := variants.Hooks(*defects, *dialects)
		if err != nil {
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
		return serve(cmd, c, server, hooks, own)
	}
	return cmd
}

func serve(cmd *cobra.Command, c *config.Config, server *transport.Server, hooks []reference.Hook, own ownAnswers) error {
	ctx, stop := untilSignal(cmd)
	defer stop()
	out := terminal.New(cmd.OutOrStdout(), c.Language())
	schemas, err := c.OpenSchemas()
	if err != nil {
		return err
	}
	if _, err := c.CheckMask(schemas); err != nil {
		return err
	}
	ownHooks, notes, err := own.load(judging.NewJudge(schemas, c.Limit()), out)
	if err != nil {
		return err
	}
	notes = append(schemas.Notices(), notes...)
	endpoint := reference.New(append(ownHooks, hooks...)...)
	if schemas.IsGiven() {
		notes = append(notes,
			say.That("%d {service|services} of the schemas, at /<code> and /<name>, with made-up answers", endpoint.Mock(schemas)))
	}
	base, err := server.Listen()
	if err != nil {
		return err
	}
	handler := reference.Marked(endpoint)
	var recorder *recording.Recorder
	if c.Out != "" {
		if recorder, err = recording.New(c, schemas, reference.MaxRequest, cmd.OutOrStdout()); err != nil {
			return err
		}
		handler, notes = recorder.Around(handler), append(notes, recorder.Notes...)
	}
	out.Line("Reference endpoint at %s (%s). Ctrl-C stops it.", base, "/E105, /E208, /E303, /E339, /G15, /E99, /E100")
	out.Notes(notes)
	if err = server.Serve(ctx, handler, cmd.ErrOrStderr()); recorder == nil {
		return err
	}
	report, finishErr := recorder.Finish(base)
	if err := errors.Join(err, finishErr); err != nil {
		return err
	}
	return exitWith(model.ExitCode(report))
}

// ownAnswers names the user's recorded answers and scenario file. Either may be empty.
type ownAnswers struct{ folder, scenarios string }

func (own ownAnswers) load(judge *judging.Judge, out *terminal.Terminal) (hooks []reference.Hook, notes []say.Phrase, err error) {
	if own.scenarios != "" {
		player, err := scenario.Load(own.scenarios, judge)
		if err != nil {
			return nil, nil, err
		}
		hooks, notes = append(hooks, player.Hook()), append(notes, say.That("%d {scenario|scenarios} from %s", len(player), own.scenarios))
	}
	if own.folder == "" {
		return hooks, notes, nil
	}
	recorded, err := answers.Load(own.folder, judge)
	if err != nil {
		return nil, nil, err
	}
	standsIn := func(route string) {
		out.Line("%s: none of your answers fits this request, so a made-up one was sent", route)
	}
	return append(hooks, recorded.Hook(standsIn)), append(notes, recorded.Notes...), nil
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
