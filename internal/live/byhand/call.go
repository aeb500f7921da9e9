// Package byhand sends one message, as a tester would by hand, and shows what comes back.
package byhand

import (
	"context"
	"io"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
)

// Call is one message to send.
type Call struct {
	// What is a service's code or name, or a file. Values holds NAME=VALUE pairs for its elements.
	What   string
	Values []string
	// Async queues the request and fetches its result. Invalid sends it even if it breaks the schema or the status table.
	Async, Invalid bool

	// Answer gets the answer, and Console all else.
	Answer, Console *terminal.Terminal

	run      *ginkgorun.Run
	subject  *testcase.Subject
	recorder *recording.Recorder
}

// Send returns the exit code. An error is one of the call or the configuration, and then nothing was sent.
func (c *Call) Send(ctx context.Context, settings *config.Config) (int, error) {
	if err := c.prepare(settings); err != nil {
		return 0, err
	}
	defer c.run.Close()
	var values []schemamodel.Value
	for _, pair := range c.Values {
		name, value, isPair := strings.Cut(pair, "=")
		if !isPair {
			return 0, say.Errorf("--set takes NAME=VALUE, such as KodAgendy=A115, and not %q", say.Unparsed(pair))
		}
		values = append(values, schemamodel.Value{Name: name, Text: value})
	}
	queues := func(d *testcase.Draft) { d.Async = c.Async }
	x, to, err := c.run.Session.Compose(ctx, c.subject, "", queues, testcase.Assign(values))
	if err != nil {
		return 0, err
	}
	if request := c.run.Judge.Message(x.Request); request.IsWrong() && !c.Invalid {
		c.showRefused(x, request)
		return model.ExitFailed, nil
	}
	if c.recorder, err = recording.ForEndpoint(settings, c.run.Judge, io.Discard); err != nil {
		return 0, err
	}
	c.Console.Notes(c.recorder.Notes)
	c.converse(ctx, x, to)
	c.Console.Notes(c.run.Session.Notes())
	report, err := c.recorder.FinishTest(config.WithoutPassword(settings.Endpoint),
		recording.ClientTestResults{Command: "egoncheck call " + settings.SafeName(c.What)})
	if err != nil {
		return 0, err
	}
	if settings.Out != "" {
		c.Console.Line("Reports: %s", settings.Out)
	}
	return model.ExitCode(report), nil
}

func (c *Call) prepare(settings *config.Config) error {
	if err := settings.CheckEndpoint(); err != nil {
		return err
	}
	planned, err := plan.ForCall(settings, c.What)
	if err != nil {
		return err
	}
	c.subject = planned.Subjects[0]
	if c.Async && (c.subject.System != catalog.ISZR || c.subject.Queue) {
		return say.Errorf("%s has no asynchronous mode", c.subject.Code)
	}
	c.run, err = ginkgorun.Of(planned, io.Discard)
	return err
}

// converse sends the request, and after an acknowledgement asks E100 until the result has come.
func (c *Call) converse(ctx context.Context, x *soap.Exchange, to config.Target) {
	queued := c.exchange(ctx, x, to)
	if queued == nil {
		return
	}
	isQueued := c.Async && queued.Unjudged.IsZero() && queued.Response.IsAcknowledgement()
	if c.show(queued, to, !isQueued); !isQueued {
		return
	}
	ticket := queued.Response.TransactionID().Value()
	for deadline := time.Now().Add(time.Duration(c.run.Config.Async.Deadline)); ; {
		// The same subject has just been composed, so this can fail only if the call is interrupted.
		x, to, err := c.run.Session.Compose(ctx, c.subject, catalog.FetchResult, testcase.AskingFor(ticket))
		if err != nil {
			c.giveUp(say.Reason(err))
			return
		}
		fetched := c.exchange(ctx, x, to)
		if fetched == nil {
			return
		}
		wait, isPending := clientpace.ReplyOf(fetched.Response).Pending()
		if c.show(fetched, to, !isPending); !isPending {
			if fetched.Response.Queued == nil && fetched.Unjudged.IsZero() {
				c.giveUp(say.That("E100 neither has a queued result nor says to wait"))
			}
			return
		}
		const shortestWait = 250 * time.Millisecond
		if wait = max(wait, shortestWait); time.Until(deadline) < wait || transport.Sleep(ctx, wait) != nil {
			c.giveUp(say.That("the result for IszrZadostId %s has not come", ticket).Advise("async.deadline raises it"))
			return
		}
	}
}

// exchange sends a request once, and returns nil if no answer can be shown. Nothing is tried again, since the service may write.
func (c *Call) exchange(ctx context.Context, x *soap.Exchange, to config.Target) *conversation.Turn {
	var unanswered say.Phrase
	if err := c.run.Session.Client(c.subject).Do(ctx, x); err != nil {
		x.Response, unanswered = nil, say.Reason(err)
	}
	turn := c.recorder.Record(recording.Call{Exchange: x, Unanswered: unanswered, To: to, IsOurs: true}, nil)
	switch {
	case x.Response == nil:
		c.showUnjudged(c.redactorFor(x, to).Phrase(unanswered))
		return nil
	case turn == nil:
		c.showUnjudged(say.That("the exchange could not be saved in %s", c.run.Config.Out))
	}
	return turn
}

// giveUp is for a result that never came, which no single exchange shows.
func (c *Call) giveUp(why say.Phrase) {
	c.recorder.CountUnjudged(catalog.FetchResult, why)
	c.showUnjudged(why)
}
