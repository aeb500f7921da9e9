package testcase

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Session runs cases, several at a time if need be. They share the sender, the baselines and the surveys.
type Session struct {
	sender.Sender
	// Folder receives the exchanges. It may be nil.
	Folder *runfolder.Folder
	// Preview, if set, is shown each request, and Starting each case. No two such calls overlap, nor one with the conclusion of a case.
	Preview  func(caseID string, x *soap.Exchange)
	Starting func(*Case)
	// Now is the time that requests carry.
	Now func() time.Time
	// Process keeps the baselines of parallel processes apart.
	Process int
	// InScope lists the services that a case of another may ask for keys, whether or not they were selected.
	InScope []*Subject

	selected []*Subject
	config   *config.Config
	targets  map[*Subject]config.Target
	clients  map[transport.Credentials]*transport.Client

	baselines map[baselineKey]*baseline
	surveys   map[*Subject]*survey
	helpers   int
	// guessControls holds the answers to the controls that try our reconstructed schemas.
	guessControls map[string]*judging.Message
	// stuck says why no more results are awaited from a queue, or from a queue for one service. hasDelivered says that some result came.
	stuck        map[string]say.Phrase
	hasDelivered bool
}

// NewSession resolves the URLs and reads the certificates, so that a mistake in them shows before anything is sent.
func NewSession(c *config.Config, judge *judging.Judge, subjects []*Subject) (*Session, error) {
	s := &Session{
		Now: time.Now, Process: 1, InScope: subjects, selected: subjects, config: c,
		targets: map[*Subject]config.Target{}, clients: map[transport.Credentials]*transport.Client{},
		baselines: map[baselineKey]*baseline{}, surveys: map[*Subject]*survey{}, stuck: map[string]say.Phrase{},
		guessControls: map[string]*judging.Message{},
	}
	s.Judge, s.Clock, s.Patience = judge, sender.RealClock{}, time.Duration(c.Patience)
	s.Connect = func(files transport.Credentials) sender.Transport { return s.clients[files].WithOwnConnections() }
	for _, subject := range subjects {
		if err := s.connect(subject); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Session) connect(subject *Subject) error {
	target, err := s.config.Target(subject.Code)
	if err != nil {
		return err
	}
	if err := cmp.Or(s.connectWith(target.TLS), s.connectWith(subject.Access.OtherCaller.At(target).TLS)); err != nil {
		return err
	}
	s.targets[subject] = target
	return nil
}

func (s *Session) connectWith(files transport.Credentials) error {
	if s.clients[files] != nil {
		return nil
	}
	client, err := transport.New(s.config.Transport(files))
	if err == nil {
		s.clients[files] = client
	}
	return err
}

// canCall is false for a service that was not selected, and whose settings lead nowhere.
func (s *Session) canCall(subject *Subject) bool {
	return s.targets[subject].URL != "" || s.connect(subject) == nil
}

// Close drops the connections.
func (s *Session) Close() {
	for _, client := range s.clients {
		client.Close()
	}
	s.Sender.Close()
}

// Run runs one case. It calls conclude while the line that ended the case is still on the stack,
// since that is the only place from which Ginkgo takes a failure's location.
// No other case works during conclude.
func (s *Session) Run(ctx context.Context, c *Case, conclude func(*Result)) {
	job := s.Start(ctx)
	defer job.Finish()
	if s.Starting != nil {
		s.Starting(c)
	}
	t, started := s.start(ctx, c, job), time.Now()
	t.run(c.Body, func() { conclude(t.finish(started)) })
}

func (t *T) finish(started time.Time) *Result {
	result := t.result
	result.Millis, result.Trouble = runfolder.Millis(time.Since(started)), t.job.Trouble
	if t.Config().DryRun && result.Outcome != reports.Error {
		result.Outcome, result.Reason, result.Findings, result.Notes = reports.Skipped, say.That("dry run"), nil, nil
	}
	return result
}

// Unrun returns the result of a case before it has run.
func (c *Case) Unrun() *Result {
	return &Result{
		Case: model.Case{ID: c.ID, Service: c.Subject.Code, Kind: c.Kind, Title: c.Title, Level: c.Level, Source: c.Source}, IsLater: c.Since > 0,
	}
}

func (s *Session) start(ctx context.Context, c *Case, in *sender.Job) *T {
	return &T{Subject: c.Subject, Clause: c.Clause, At: c.Location, ctx: ctx, session: s, job: in,
		result: c.Unrun(), redactor: s.config.Redactor(),
		isNarrow: slices.Contains([]string{"header", "edge", "spelling", "protocol", "async", "access"}, c.Kind)}
}

// helper starts a case that is in no report: a baseline or a survey, which another case needs.
func (s *Session) helper(asking *T, kind string, subject *Subject) *T {
	return s.start(asking.ctx, &Case{ID: s.newHelperID(kind, subject), Subject: subject}, asking.job)
}

func (s *Session) newHelperID(kind string, subject *Subject) string {
	s.helpers++
	return fmt.Sprintf("%s/%s/%d-%d", kind, subject.Code, s.Process, s.helpers)
}

// takeOver makes a helper's exchanges the case's own, so that they reach the report.
func (t *T) takeOver(helper *T) {
	own, helped := t.result, helper.result
	own.Baselines = slices.Concat(own.Baselines, helped.Baselines, helped.Exchanges)
	own.OfBaselines = slices.Concat(own.OfBaselines, helped.OfBaselines, helped.Findings)
	own.Transactions = append(own.Transactions, helped.Transactions...)
	own.Guesses = append(own.Guesses, helped.Guesses...)
}

func (t *T) run(body func(*T), ended func()) {
	defer func() {
		if ending := recover(); ending != nil && ending != (caseEnded{}) {
			t.result.Outcome, t.result.Reason = reports.Error, say.That("a fault in egoncheck itself: %v", ending)
		}
		ended()
	}()
	for t.runsAgain(body) {
		t.restarts++
	}
}

func (t *T) runsAgain(body func(*T)) (again bool) {
	defer func() {
		// Any other panic goes on untouched, since the line that raised it has to stay on the stack.
		if again, t.isStartingOver = t.isStartingOver, false; again {
			_ = recover()
		}
	}()
	body(t)
	return false
}

func (s *Session) route(t *T) sender.Route {
	return sender.Route{Service: t.Service, Target: s.targets[t.Subject], Action: t.Settings.Action}
}

// queueRoute finds a service of the queue: at its own URL, under the endpoint, or else beside the subject.
func (s *Session) queueRoute(t *T, code string) (sender.Route, *soap.Request) {
	service, own := catalog.Builtin(code), s.config.Services[code]
	beside, _ := url.Parse(cmp.Or(t.Settings.URL, s.targets[t.Subject].URL))
	address := cmp.Or(own.URL, s.config.URLOf(code), beside.JoinPath("..", code).String())
	if code == catalog.DeleteQueue {
		address = s.config.Async.DeleteURL
	}
	target, err := s.config.TargetAt(t.Code, address)
	t.must(err)
	schema, err := s.Judge.Schemas.For(service.Namespace, service.Request)
	t.must(err)
	start := soap.NewRequest(xmltree.New(service.Namespace, service.Request), schema.Model.Root(service.Namespace, service.Request))
	return sender.Route{Service: service, Target: target, Action: own.Action}, start
}

func (s *Session) isAskedOnlyForKeys(subject *Subject) bool {
	return !slices.Contains(s.selected, subject)
}

// Client returns one with the settings that a subject's requests are sent with.
func (s *Session) Client(subject *Subject) *transport.Client {
	return s.clients[s.targets[subject].TLS]
}

// Notes returns what there is to say of how the clients had to connect.
func (s *Session) Notes() (notes []say.Phrase) {
	for _, client := range s.clients {
		notes = append(notes, client.Notes()...)
	}
	return notes
}
