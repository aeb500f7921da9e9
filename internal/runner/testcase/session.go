package testcase

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Session runs cases one after another. All that they share is what is known about reaching the endpoint.
type Session struct {
	// Folder receives the exchanges. It may be nil.
	Folder *runfolder.Folder
	// Preview, if set, is shown each request.
	Preview func(caseID string, x *soap.Exchange)
	Now     func() time.Time
	// Process keeps the baselines of parallel processes apart.
	Process int
	// InScope lists the services that a case of another may ask for keys, whether or not they were selected.
	InScope []*Subject

	config  *config.Config
	judge   *judging.Judge
	targets map[*Subject]config.Target
	clients map[transport.Credentials]*transport.Client

	// These three are keyed by a URL, or by a target's Connection. blocked holds the reason why nothing more is sent there.
	blocked  map[string]say.Phrase
	answered map[string]bool
	failures map[string]int

	baselines     map[baselineKey]*baseline
	surveys       map[*Subject]*survey
	baselinesSent int
	// hasDelivered says that the queue has delivered some result.
	hasDelivered bool
}

// NewSession resolves the URLs and reads the certificates, so that a mistake in them shows before anything is sent.
func NewSession(c *config.Config, judge *judging.Judge, subjects []*Subject) (*Session, error) {
	s := &Session{
		Now: time.Now, Process: 1, config: c, judge: judge,
		targets: map[*Subject]config.Target{}, clients: map[transport.Credentials]*transport.Client{},
		blocked: map[string]say.Phrase{}, answered: map[string]bool{}, failures: map[string]int{},
		baselines: map[baselineKey]*baseline{}, surveys: map[*Subject]*survey{}, InScope: subjects,
	}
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
}

// Run runs one case. It calls conclude while the line that ended the case is still on the stack,
// since that is the only place from which Ginkgo takes a failure's location.
func (s *Session) Run(ctx context.Context, c *Case, conclude func(*Result)) {
	t, started := s.start(ctx, c), time.Now()
	t.run(c.Body, func() {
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

func (s *Session) start(ctx context.Context, c *Case) *T {
	return &T{Subject: c.Subject, Clause: c.Clause, At: c.Location, ctx: ctx, session: s,
		result: c.Unrun(), redactor: s.config.Redactor(), drafted: map[*soap.Exchange]model.Exchange{},
		isNarrow: slices.Contains([]string{"header", "edge", "spelling", "protocol", "async"}, c.Kind)}
}

func (t *T) run(body func(*T), ended func()) {
	defer func() {
		if ending := recover(); ending != nil && ending != (caseEnded{}) {
			t.result.Outcome, t.result.Reason = reports.Error, say.That("a fault in egoncheck itself: %v", ending)
		}
		ended()
	}()
	body(t)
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

func (s *Session) sawAnswer(to route) {
	s.answered[to.URL], s.answered[to.Connection()] = true, true
}

// Client returns the one that a subject's requests are sent with.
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
