package testcase

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/trouble"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// signOf says what in an attempt may tell about the environment or the caller, and not about the service.
func (t *T) signOf(a *attempt) trouble.Sign {
	if a.failure != nil {
		return trouble.Sign{Reason: a.failure.Reason, Kind: fmt.Sprint(a.failure.Failure)}
	}
	obstacle, response := a.judged.Obstacle, a.judged.Response
	if obstacle.Kind == judging.NoObstacle || response.Says(a.expect.Tolerated...) {
		return trouble.Sign{}
	}
	sign := trouble.Sign{Reason: t.explain(a), Kind: fmt.Sprint(a.x.Status, a.isSOAP()), MayBeMeant: true}
	switch obstacle.Kind {
	case judging.Unavailable:
		sign.MayBeMeant, sign.IsRateLimit = false, a.x.Status == http.StatusTooManyRequests
		sign.RetryAfter, _ = transport.RetryAfter(a.x.Response.Header)
	case judging.Unauthorised:
		// A firewall's page is a fair answer only to another identity, and to a probe that may get any HTTP error.
		sign.MayBeMeant = a.isSOAP() || a.expect.Identity || a.expect.Exempt
	case judging.InternalError:
		// This is the service's own fault, unless it has never done better.
		if !t.isBaseline && (a.to.Queue || a.expect.WantsRefusal(a.to.Service) || t.session.hasServedBaseline(t.Subject)) {
			return trouble.Sign{}
		}
	}
	return sign
}

// explain words an answer's obstacle, with the setting that may be behind it.
func (t *T) explain(a *attempt) say.Phrase {
	reason := say.That("%s: %s", a.to.Code, a.judged.Obstacle.Reason)
	switch a.judged.Obstacle.Kind {
	case judging.Misdirected:
		reason = reason.MendedBy("endpoint", say.That("%s is not at %s; give the address without the service's code", a.to.Code, a.to.URL))
		if reason = reason.Advise("the URL is %s, and services.%s.url sets another", a.to.URL, a.to.Code); a.to.Queue {
			reason = reason.Advise("async.enabled: false declares an endpoint without the queue")
		}
	case judging.Unauthorised:
		reason = reason.MendedBy("identity", say.Phrase{})
	}
	return reason
}

// holdToAccount is for an attempt whose obstacle the plain request does not meet. It returns only if the answer is to be judged as it is.
func (t *T) holdToAccount(a *attempt, sign trouble.Sign, bringsDown bool) {
	isRefusal := a.failure == nil && a.judged.Obstacle.Kind == judging.Unauthorised
	wantsRefusal := a.expect.WantsRefusal(a.to.Service)
	switch {
	case isRefusal && a.expect.Identity && !a.isSOAP():
		t.saveUnjudged(a, sign.Reason, false)
		t.Note("the changed identity was refused with HTTP %d", a.x.Status)
		t.end("", say.Phrase{})
	case isRefusal && a.isSOAP() && !a.expect.Identity && !wantsRefusal && t.standard == nil:
		// The caller may lack the right to just these data. With a standard, the request only spells the plain one otherwise.
		t.saveUnjudged(a, sign.Reason, false)
		t.CannotJudge("%s", sign.Reason)
	case sign.MayBeMeant, a.isSOAP() && !bringsDown && (wantsRefusal || a.expect.Kind == judging.TableRow):
		return
	}
	t.blame(a, sign, bringsDown)
}

// blame reports a request that never gets the service's answer, although the plain one does. Running again could not help.
func (t *T) blame(a *attempt, sign trouble.Sign, bringsDown bool) {
	rule := rules.Answered.At(t.Level)
	var got say.Phrase
	switch {
	case bringsDown:
		rule, got = rule.As(rules.WayBringsDown), say.That("an outage of the service, which began each time that the request was sent")
	case a.failure != nil && a.failure.Failure == transport.TimedOut:
		rule, got = rule.As(rules.WayHanging), say.That("no answer within %s, every time", time.Duration(t.Config().Timeout))
	case a.failure != nil:
		rule, got = rule.As(rules.WayDropped), say.That("a dropped connection every time")
	case slices.Contains([]int{http.StatusOK, http.StatusInternalServerError}, a.x.Status):
		rule, got = rule.As(rules.WayBlocked).Given(a.judged.Response.Manner()), say.That("%s every time", a.judged.Response.Summary())
	default:
		status := say.That("HTTP %d", a.x.Status)
		rule, got = rule.As(rules.WayBlocked).Given(status.String()), say.That("%s every time", status)
	}
	expected := say.That("the service's answer, as the plain request gets before and after")
	t.add(&Answer{path: t.saveUnjudged(a, sign.Reason, false)}, rule.Mismatch(nil, expected, got))
	t.end("", say.Phrase{})
}
