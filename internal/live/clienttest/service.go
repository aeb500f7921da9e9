package clienttest

import (
	"math"
	"slices"
	"time"

	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// serviceTest joins the parts for one service: it notes each call in the history, and hands the checker's assignments to the generator.
type serviceTest struct {
	prepared.Target
	// The generator's feed is nil for a service that has no cursor.
	generator
	scenarios scenarios
	history   []*call
	refused   int
	// readyAt is when it makes sense to start the client again.
	readyAt time.Time
}

func newServiceTest(target prepared.Target, seed uint64) *serviceTest {
	l := &serviceTest{Target: target, scenarios: scenariosFor(target, seed)}
	l.feed, l.largestID, l.groups = target.Feed(), math.MaxInt32, []string{"A", "P", "R"}
	if l.Code == "E339" {
		// Its ids start elsewhere than the other feed's, so that one list of stored ids can serve both.
		l.largestID, l.lastID, l.groups = 1e15, 4_000_000, []string{"A115"}
	}
	return l
}

func (l *serviceTest) assess() *assessment { return check(l.scenarios, &l.register, l.history) }

func (l *serviceTest) caseID(t *scenario) string { return l.Label() + "/client/" + t.id }

// enter adds a valid call to the history, and returns how long to hold it.
func (l *serviceTest) enter(c *reference.Call, v *call) time.Duration {
	v.number, l.history = len(l.history), append(l.history, v)
	if l.feed == nil {
		return 0
	}
	v.cursor, v.filter = cursorOf(c, l.feed), filterOf(c)
	if group := v.filter.group; l.Code == "E339" && group != "" && !slices.Contains(l.groups, group) {
		l.groups = slices.Insert(l.groups, 0, group)
	}
	due, _ := l.assess().assignments(v)
	if due.isHealthCheck || isWarmUp(v) {
		return 0
	}
	return l.prepare(v, due)
}

// isWarmUp is true of a first call that is left without a scenario. Without a feed, it shows how the command ends when all is well. With
// one, it may be a health check, whose cursor must not decide where the changes lie. It also is the only empty list that some readers get.
func isWarmUp(v *call) bool { return v.number == 0 && (!v.isByTime() || v.isRecent()) }

// play answers a call that has been entered.
func (l *serviceTest) play(c *reference.Call, v *call) {
	switch due, others := l.assess().assignments(v); {
	case l.feed == nil:
		v.told = say.That("the usual answer")
		if !isWarmUp(v) {
			v.scenario = due.scenario
		}
	case isWarmUp(v):
		l.answer(c, v, nil)
	case due.isHealthCheck:
		l.serveHealthCheck(c, v, due)
	default:
		l.serve(c, v, due, others)
	}
	l.deliver(c, v)
}
