package clienttest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// finding is one of a trial, with the calls that it is about.
type finding struct {
	model.Finding
	// request showed the fault, and answer is the call whose answer led to it.
	request, answer *visit
	// isPending says that the finding is taken back if the client fetches that answer from the queue after all.
	isPending bool
}

func (p *progress) report(found model.Finding, request *visit) {
	isPending := p.last.isQueued && p.last.fetches == 0
	p.findings = append(p.findings, &finding{found, request, p.last, isPending})
}

// weigh takes a call as evidence about the trial that was played before it.
func (l *lane) weigh(p *progress, v *visit) {
	if l.feed != nil {
		if lost := l.feed.lostBy(v.cursor); len(lost) > 0 {
			p.report(lossOf(p, lost, v), v)
			p.isDecided = true
		}
	}
	switch isFetched := !p.last.isQueued || p.last.fetches > 0; {
	case p.isDecided:
	case p.failure != nil:
		l.weighRetry(p, v)
	case l.feed != nil && isFetched && (p.isEmpty || v.isAheadOf(p.last.cursor) && !v.slidesFrom(p.last)):
		p.isDecided = true
	case p.plays >= mostPlays:
		p.report(l.standstillOf(p, v), v)
		l.giveUp(p)
	}
}

// slidesFrom is true of a cursor such as "a day ago", which moves with the clock while the cut lies somewhere else.
func (v *visit) slidesFrom(last *visit) bool {
	if !v.isByTime() || last.cutAt == nil || last.at.Sub(last.cutAt.at).Abs() < time.Minute {
		return false
	}
	return (v.since.Sub(last.since) - v.at.Sub(last.at)).Abs() < 2*time.Second
}

// weighRetry lets a failure last for as long as the client hurries, to see whether it ever pauses.
func (l *lane) weighRetry(p *progress, v *visit) {
	isHurried := l.previous != nil && v.at.Sub(l.previous.at) < clientpace.NoPause
	if p.hurried++; !isHurried {
		p.hurried = 0
	}
	if id := v.requestID; id.Value() != "" && strings.EqualFold(id.Value(), p.last.requestID.Value()) && p.findings == nil {
		p.report(clientpace.RepeatedID(id), v)
	}
	if p.hurried > clientpace.HurriedRetries {
		p.report(clientpace.Hammering(), v)
	}
	const longest = 8
	p.isDecided = p.plays >= p.calls && (!isHurried || p.hurried > clientpace.HurriedRetries || p.plays == longest)
}

// giveUp lets the test go on without a trial that the client cannot get past.
func (l *lane) giveUp(p *progress) {
	if p.isDecided = true; l.feed == nil {
		return
	}
	l.feed.withdraw(p.before)
	for _, other := range l.trials {
		if p.id == plainTrial && !other.isDecided {
			other.isDecided, other.unplayed = true, say.That("not played, since the client's cursor does not move even after a plain list")
		}
	}
}

// deliver enters in the ledger that a call has got its answer, at once or from the queue.
func (l *lane) deliver(v *visit) {
	settle(v.given)
	p := v.trial
	if p == nil || p.failure != nil {
		return
	}
	p.findings = slices.DeleteFunc(p.findings, func(f *finding) bool { return f.isPending && f.answer == v })
	if len(p.findings) == 0 {
		p.findings = nil
	}
	if l.feed == nil {
		if p.isDecided = true; p.isOnlyRead() || p.isEmpty {
			p.unseen = say.That("it was played, but the wire does not show whether the client has read it; look in the client itself")
		}
	}
}

func listOf(changes []*change) say.Phrase {
	switch len(changes) {
	case 0:
		return say.That("an empty list")
	case 1:
		return say.That("change %s", fmt.Sprint(changes[0].id))
	}
	return say.That("changes %s to %s", fmt.Sprint(changes[0].id), fmt.Sprint(changes[len(changes)-1].id))
}

// lossOf tells how changes came to be lost.
func lossOf(p *progress, lost []*change, next *visit) model.Finding {
	rule, last := p.loss, p.last
	where := func(c *change) string {
		if next.isByTime() {
			return fmt.Sprintf("%d (%s)", c.id, xstime.Local(c.at))
		}
		return fmt.Sprint(c.id)
	}
	var story say.Phrase
	switch {
	case p.failure != nil:
		story = say.That("the call for them ended in %s", p.told)
	case last.isQueued && last.fetches == 0:
		rule, story = rules.ClientLoss.As(rules.WayUnfetched), say.That("their result was left in the queue")
	case last.cutAt != nil:
		story = say.That("the list was cut at %s", where(last.cutAt))
	case last.arrived != nil:
		story = say.That("%s arrived just after the answer", where(last.arrived))
	default:
		story = say.That("the feed was at %s", where(lost[0]))
	}
	if !next.isByTime() && len(lost) == 1 && next.after == lost[0].id {
		rule = rules.ClientLoss.As(rules.WayOffByOne)
	}
	if len(lost) == 1 {
		return rule.Finding(next.element, "%s was never read: %s, and the next request began at %s", listOf(lost), story, next.said())
	}
	return rule.Finding(next.element, "%s were never read: %s, and the next request began at %s", listOf(lost), story, next.said())
}

// standstillOf tells how a client did not get past an answer.
func (l *lane) standstillOf(p *progress, next *visit) model.Finding {
	if p.last.isQueued && p.last.fetches == 0 {
		rule := rules.ClientReads.As(rules.WayWait)
		if l.hasFetched && p.isOnlyRead() {
			// It does fetch other results, so it is the acknowledgement that it cannot read.
			rule = p.rule
		}
		return rule.Finding(next.element, "%d requests were queued, and the client did not fetch their results", p.plays)
	}
	return p.rule.Finding(next.element, "the client got %d such answers, the last with %s, and its next request still began at %s",
		p.plays, listOf(p.last.given), next.said())
}
