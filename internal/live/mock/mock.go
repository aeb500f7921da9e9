// Package mock is one run of serve: the reference endpoint with the user's own answers, and a recorder if there is a folder for it.
package mock

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/answers"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Mock is what to serve.
type Mock struct {
	Server *transport.Server
	// Hooks holds the chosen defects and dialects.
	Hooks []reference.Hook
	// Answers names a folder of recorded answers, and Scenarios a file. Either may be empty.
	Answers, Scenarios string
}

// Run serves until the context ends, and returns the exit code.
func (m Mock) Run(ctx context.Context, c *config.Config, stdout, stderr io.Writer) (int, error) {
	out := terminal.New(stdout, c.Language())
	schemas, err := c.OpenSchemas()
	if err != nil {
		return 0, err
	}
	if _, err := c.CheckMask(schemas); err != nil {
		return 0, err
	}
	ownHooks, notes, err := m.ownAnswers(judging.NewJudge(schemas, c.Limit()), out)
	if err != nil {
		return 0, err
	}
	notes = append(schemas.Notices(), notes...)
	endpoint := reference.New(append(ownHooks, m.Hooks...)...)
	if schemas.IsGiven() {
		notes = append(notes,
			say.That("%d {service|services} of the schemas, at /<code> and /<name>, with made-up answers", endpoint.Mock(schemas)))
	}
	base, err := m.Server.Listen()
	if err != nil {
		return 0, err
	}
	handler := reference.Marked(endpoint)
	var recorder *recording.Recorder
	if c.Out != "" {
		if recorder, err = recording.New(c, schemas, reference.MaxRequest, stdout); err != nil {
			return 0, err
		}
		handler, notes = recorder.Around(handler), append(notes, recorder.Notes...)
	}
	out.Line("Reference endpoint at %s (%s). Ctrl-C stops it.", base, "/"+strings.Join(catalog.Routes(), ", /"))
	out.Notes(notes)
	if err = m.Server.Serve(ctx, handler, stderr); recorder == nil {
		return 0, err
	}
	report, finishErr := recorder.Finish(base)
	if err := errors.Join(err, finishErr); err != nil {
		return 0, err
	}
	return model.ExitCode(report), nil
}

func (m Mock) ownAnswers(judge *judging.Judge, out *terminal.Terminal) (hooks []reference.Hook, notes []say.Phrase, err error) {
	if m.Scenarios != "" {
		player, err := scenario.Load(m.Scenarios, judge)
		if err != nil {
			return nil, nil, err
		}
		hooks, notes = append(hooks, player.Hook()), append(notes, say.That("%d {scenario|scenarios} from %s", len(player), m.Scenarios))
	}
	if m.Answers == "" {
		return hooks, notes, nil
	}
	recorded, err := answers.Load(m.Answers, judge)
	if err != nil {
		return nil, nil, err
	}
	standsIn := func(route string) {
		out.Line("%s: none of your answers fits this request, so a made-up one was sent", route)
	}
	return append(hooks, recorded.Hook(standsIn)), append(notes, recorded.Notes...), nil
}
