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
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/recording"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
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
	outcomes reports.Counts
}

// Send returns the exit code. An error is one of the call or the configuration, and then nothing was sent.
func (c *Call) Send(ctx context.Context, settings *config.Config) (int, error) {
	if err := c.prepare(settings); err != nil {
		return 0, err
	}
	defer c.run.Close()
	edits := []testcase.Edit{func(d *testcase.Draft) { d.Async = c.Async }}
	for _, pair := range c.Values {
		name, value, isPair := strings.Cut(pair, "=")
		if !isPair {
			return 0, say.Errorf("--set takes NAME=VALUE, such as KodAgendy=A115, and not %q", say.Unparsed(pair))
		}
		edits = append(edits, testcase.Set(name, value))
	}
	x, to, err := c.run.Session.Compose(ctx, c.subject, "", edits...)
	if err != nil {
		return 0, err
	}
	if request := c.run.Judge.Message(x.Request); request.IsWrong() && !c.Invalid {
		c.showRefused(x, request)
		return model.ExitFailed, nil
	}
	if settings.Out != "" {
		if c.recorder, err = recording.ForProxy(settings, io.Discard); err != nil {
			return 0, err
		}
		c.Console.Notes(c.recorder.Notes)
	}
	c.converse(ctx, x, to)
	if c.Console.Notes(c.run.Session.Notes()); c.recorder != nil {
		_, err = c.recorder.FinishTest(config.WithoutPassword(settings.Endpoint), recording.Test{Command: "egoncheck call " + c.What})
		c.Console.Line("Reports: %s", settings.Out)
	}
	return model.ExitCode(&reports.Report{Verdict: c.outcomes.Verdict()}), err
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
	queued, isAnswered := c.exchange(ctx, x, to)
	if !isAnswered {
		return
	} else if !c.Async || !queued.Response.IsAcknowledgement() {
		c.show(x, to, queued, true)
		return
	}
	c.show(x, to, queued, false)
	ticket := queued.Response.TransactionID().Value()
	for deadline := time.Now().Add(time.Duration(c.run.Config.Async.Deadline)); ; {
		// The same subject has just been composed, so this can fail only if the call is interrupted.
		x, to, err := c.run.Session.Compose(ctx, c.subject, catalog.FetchResult, testcase.AskingFor(ticket))
		if err != nil {
			c.giveUp(say.Reason(err))
			return
		}
		fetched, isAnswered := c.exchange(ctx, x, to)
		if !isAnswered {
			return
		}
		wait, isPending := clientpace.ReplyOf(fetched.Response).Pending()
		if fetched.Response.Queued != nil {
			fetched.Response.Delivered(queued.Request, ticket, queued.Request.DeservesIn(false))
		}
		if !isPending {
			if c.show(x, to, fetched, true); fetched.Response.Queued == nil {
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

// exchange sends a request once. Nothing is tried again, since the service may be one that writes.
func (c *Call) exchange(ctx context.Context, x *soap.Exchange, to config.Target) (judged judging.Outcome, isAnswered bool) {
	var unanswered say.Phrase
	if err := c.run.Session.Client(c.subject).Do(ctx, x); err != nil {
		x.Response, unanswered = nil, say.Reason(err)
	}
	if c.recorder != nil {
		c.recorder.Record(recording.Call{Exchange: x, Unanswered: unanswered, To: to}, nil)
	}
	if x.Response == nil {
		redactor := c.run.Config.Redactor()
		redactor.Headers = to.SecretHeaders
		redactor.Exchange(x)
		c.giveUp(redactor.Phrase(unanswered))
		return judged, false
	}
	judged = c.run.Judge.Exchange(x, judging.Context{})
	judged.Response.CheckClock(x)
	return judged, true
}

func (c *Call) giveUp(why say.Phrase) {
	c.outcomes.Add(reports.Error)
	c.Console.Line("could not judge: %s", why)
}
