package testcase

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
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

	config  *config.Config
	judge   *rules.Judge
	targets map[*Subject]config.Target
	clients map[config.TLS]*transport.Client

	// These three are keyed by a URL or by hostOf. blocked holds the reason why nothing more is sent there.
	blocked  map[string]string
	answered map[string]bool
	failures map[string]int

	baselines     map[*Subject]*baseline
	baselinesSent int
}

// baseline is how a service answers the plain valid request.
type baseline struct {
	// problem says why the request was not served.
	problem  string
	obstacle rules.ObstacleKind
	answer   *Answer
}

// NewSession resolves the URLs and reads the certificates, so that a mistake in them shows before anything is sent.
func NewSession(c *config.Config, judge *rules.Judge, subjects []*Subject) (*Session, error) {
	s := &Session{
		Now: time.Now, Process: 1, config: c, judge: judge, targets: map[*Subject]config.Target{}, clients: map[config.TLS]*transport.Client{},
		blocked: map[string]string{}, answered: map[string]bool{}, failures: map[string]int{}, baselines: map[*Subject]*baseline{},
	}
	for _, subject := range subjects {
		target, err := c.Target(subject.Code)
		if err == nil && s.clients[target.TLS] == nil {
			s.clients[target.TLS], err = transport.New(c, target.TLS)
		}
		if err != nil {
			return nil, err
		}
		s.targets[subject] = target
	}
	return s, nil
}

// Close drops the connections.
func (s *Session) Close() {
	for _, client := range s.clients {
		client.Close()
	}
}

// Run runs one case.
func (s *Session) Run(ctx context.Context, c *Case) *Result {
	t := s.start(ctx, c)
	started := time.Now()
	t.run(c.Body)
	t.result.Millis = runfolder.Millis(time.Since(started))
	if s.config.DryRun && t.result.Outcome != reports.Error {
		t.result.Outcome, t.result.Reason, t.result.Findings, t.result.Notes = reports.Skipped, "dry run", []reports.Finding{}, nil
	}
	return t.result
}

// Unrun returns the result of a case before it has run.
func (c *Case) Unrun() *Result {
	return &Result{Case: reports.Case{ID: c.ID, Service: c.Subject.Code, Kind: c.Kind, Title: c.Title, Level: c.Level, Source: c.Source, Findings: []reports.Finding{}}}
}

func (s *Session) start(ctx context.Context, c *Case) *T {
	return &T{Subject: c.Subject, Clause: c.Clause, ctx: ctx, session: s, result: c.Unrun(), redactor: redact.Redactor{Elements: s.config.Mask, Limit: s.config.Limit()}}
}

func (t *T) run(body func(*T)) {
	defer func() {
		if ending := recover(); ending != nil && ending != (caseEnded{}) {
			t.result.Outcome, t.result.Reason = reports.Error, fmt.Sprintf("a fault in egoncheck itself: %v", ending)
		}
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
	if reason := cmp.Or(s.blocked[to.Connection()], s.blocked[to.URL]); reason != "" {
		t.CannotJudge("%s", reason)
	}
}

func (s *Session) sawAnswer(to route) {
	s.answered[to.URL], s.answered[to.Connection()] = true, true
}

// baseline sends the plain valid request once for a service. Its findings are left to the example case.
func (s *Session) baseline(asking *T) *baseline {
	if known := s.baselines[asking.Subject]; known != nil {
		return known
	}
	known := &baseline{}
	s.baselines[asking.Subject] = known
	s.baselinesSent++
	id := fmt.Sprintf("baseline/%s/%d-%d", asking.Code, s.Process, s.baselinesSent)
	t := s.start(asking.ctx, &Case{ID: id, Subject: asking.Subject})
	t.isBaseline = true
	t.run(func(t *T) { t.call(s.route(t), &rules.Expectation{Kind: rules.Served}, nil) })
	asking.result.Baselines = append(asking.result.Baselines, t.result.Exchanges...)

	switch {
	case t.result.Outcome != "":
		known.problem = t.result.Reason
	case !s.config.DryRun && !known.answer.IsServed():
		known.problem = t.redactor.Text(fmt.Sprintf("%s does not serve even the valid request (it got %s), so a refusal would prove nothing", t.Code, known.answer.Summary()))
	}
	return known
}

func (t *T) requireServedBaseline() {
	t.session.checkNotBlocked(t, t.session.route(t))
	if problem := t.session.baseline(t).problem; problem != "" {
		t.CannotJudge("%s", problem)
	}
}
