package testcase

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/trouble"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Session runs cases, several at a time if need be. All that they share is what is known about reaching the endpoint.
type Session struct {
	// Folder receives the exchanges. It may be nil.
	Folder *runfolder.Folder
	// Preview, if set, is shown each request, Waiting each pause in an outage, and Starting each case.
	// No two of these calls overlap, nor one with the conclusion of a case.
	Preview  func(caseID string, x *soap.Exchange)
	Waiting  func(Wait)
	Starting func(*Case)
	// Now is the time that requests carry, and Clock the one by which trouble is waited out.
	Now   func() time.Time
	Clock trouble.Clock
	// Process keeps the baselines of parallel processes apart.
	Process int
	// InScope lists the services that a case of another may ask for keys, whether or not they were selected.
	InScope []*Subject

	selected []*Subject
	config   *config.Config
	judge    *judging.Judge
	targets  map[*Subject]config.Target
	clients  map[transport.Credentials]*transport.Client

	// lock is held by the one case that works, as jobs.go explains.
	lock    sync.Mutex
	changed *sync.Cond
	jobs    []*job

	// These three are keyed by a URL, or by a target's Connection. blocked holds the reason why nothing more is sent there.
	blocked   map[string]say.Phrase
	servedAt  map[string]bool
	downSince map[string]time.Time

	calls, inFlight, outages     int
	disturbances, chanceFailures int
	recent                       []recentCall
	// experimenter is the only job that may send, if there is one. held is the real time that experiments have taken.
	experimenter   *job
	lastExperiment time.Time
	held           time.Duration

	baselines map[baselineKey]*baseline
	surveys   map[*Subject]*survey
	helpers   int
	// stopped holds the services that refused the plain request when it was last sent as a control.
	stopped map[*Subject]bool
	// hasDelivered says that the queue has delivered some result.
	hasDelivered bool
}

// NewSession resolves the URLs and reads the certificates, so that a mistake in them shows before anything is sent.
func NewSession(c *config.Config, judge *judging.Judge, subjects []*Subject) (*Session, error) {
	s := &Session{
		Now: time.Now, Clock: trouble.RealClock{}, Process: 1, selected: subjects, config: c, judge: judge,
		targets: map[*Subject]config.Target{}, clients: map[transport.Credentials]*transport.Client{},
		blocked: map[string]say.Phrase{}, servedAt: map[string]bool{}, downSince: map[string]time.Time{},
		baselines: map[baselineKey]*baseline{}, surveys: map[*Subject]*survey{}, stopped: map[*Subject]bool{}, InScope: subjects,
	}
	s.changed = sync.NewCond(&s.lock)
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
	if s.clients[target.TLS] == nil {
		client, err := transport.New(s.config.Transport(target.TLS))
		if err != nil {
			return err
		}
		s.clients[target.TLS] = client
	}
	s.targets[subject] = target
	return nil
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
	for _, known := range s.jobs {
		for _, client := range known.clients {
			client.Close()
		}
	}
}

// Run runs one case. It calls conclude while the line that ended the case is still on the stack,
// since that is the only place from which Ginkgo takes a failure's location.
// No other case works during conclude.
func (s *Session) Run(ctx context.Context, c *Case, conclude func(*Result)) {
	s.lock.Lock()
	defer s.letGo()
	if s.Starting != nil {
		s.Starting(c)
	}
	t, started := s.start(ctx, c, s.takeJob()), time.Now()
	t.run(c.Body, func() {
		t.job.isBusy = false
		result := t.result
		result.Millis = runfolder.Millis(time.Since(started))
		if s.config.DryRun && result.Outcome != reports.Error {
			result.Outcome, result.Reason, result.Findings, result.Notes = reports.Skipped, say.That("dry run"), nil, nil
		}
		conclude(result)
	})
}

// Unrun returns the result of a case before it has run.
func (c *Case) Unrun() *Result {
	return &Result{
		Case: model.Case{ID: c.ID, Service: c.Subject.Code, Kind: c.Kind, Title: c.Title, Level: c.Level, Source: c.Source}, IsLater: c.IsLater,
	}
}

func (s *Session) start(ctx context.Context, c *Case, in *job) *T {
	return &T{Subject: c.Subject, Clause: c.Clause, At: c.Location, ctx: ctx, session: s, job: in,
		result: c.Unrun(), redactor: s.config.Redactor(), drafted: map[*soap.Exchange]model.Exchange{},
		isNarrow: slices.Contains([]string{"header", "edge", "spelling", "protocol", "async"}, c.Kind)}
}

// helper starts a case that is in no report: a baseline or a survey, which another case needs.
func (s *Session) helper(asking *T, kind string, subject *Subject) *T {
	s.helpers++
	return s.start(asking.ctx, &Case{ID: fmt.Sprintf("%s/%s/%d-%d", kind, subject.Code, s.Process, s.helpers), Subject: subject}, asking.job)
}

// takeOver makes a helper's exchanges and trouble the case's own, so that they reach the report.
func (t *T) takeOver(helper *T) {
	t.result.Baselines = slices.Concat(t.result.Baselines, helper.result.Baselines, helper.result.Exchanges)
	t.result.Trouble.Add(helper.result.Trouble)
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

func (s *Session) route(t *T) route {
	return route{t.Service, s.targets[t.Subject], t.Settings.Action}
}

// queueRoute finds a service of the queue: at its own URL, under the endpoint, or else beside the subject.
func (s *Session) queueRoute(t *T, code string) (route, *soap.Request) {
	service, own := catalog.Builtin(code), s.config.Services[code]
	beside, _ := url.Parse(cmp.Or(t.Settings.URL, s.targets[t.Subject].URL))
	address := cmp.Or(own.URL, s.config.URLOf(code), beside.JoinPath("..", code).String())
	if code == catalog.DeleteQueue {
		address = s.config.Async.DeleteURL
	}
	target, err := s.config.TargetAt(t.Code, address)
	t.must(err)
	schema, err := s.judge.Schemas.For(service.Namespace, service.Request)
	t.must(err)
	start := soap.NewRequest(xmltree.New(service.Namespace, service.Request), schema.Model.Root(service.Namespace, service.Request))
	return route{service, target, own.Action}, start
}

func (s *Session) checkNotBlocked(t *T, to route) {
	if reason := s.blocked[to.Connection()].Or(s.blocked[to.URL]).Or(s.blocked[to.URL+" "+t.Code]); !reason.IsZero() {
		t.CannotJudge("%s", reason)
	}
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
