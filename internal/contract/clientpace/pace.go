// Package clientpace follows a client's calls over time, and finds those that come too soon or too often.
package clientpace

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// No source gives a figure for any of these, so they are generous. docs/verdicts.md states them.
const (
	// NoPause is a gap that no program leaves on purpose.
	NoPause = 100 * time.Millisecond
	// ResentWithin is how soon after a dropped connection an HTTP library repeats the request, if it does that by itself.
	ResentWithin = 2 * time.Second
	// HurriedRetries is the most repeats of a failed call that may come in a row without a pause.
	HurriedRetries = 2
	// A client may poll E100 without a pause this often in a row, and may read only the first page of E99 this often.
	hurriedPolls, ignoredContinuations = 10, 2
	// readsOfSubject is how often a client may read one subject within a minute.
	readsOfSubject = 10
)

// Question is what the rules on a client's pace need of a request.
type Question struct {
	// digest is that of its service and parameters.
	digest uint64
	at     time.Time
	// slack allows for a time that the client wrote in whole seconds.
	slack                           time.Duration
	isPoll, readsSubject, isListing bool
	// isResumed says that a listing of the queue starts from a given item.
	isResumed bool
}

// QuestionOf returns nil unless the message is a valid request. at is when it came; without that, its own time counts.
func QuestionOf(m *judging.Message, at time.Time) *Question {
	if m == nil || m.Direction != judging.Request || !m.Valid || m.HasMaskedValues() && m.MayHaveKeys() {
		return nil
	}
	q := &Question{at: at, isPoll: m.Service.Code == catalog.FetchResult, isListing: m.Service.Code == catalog.ListQueue}
	if at.IsZero() {
		if q.at, _ = xstime.Parse(m.Time().Value()); q.at.Nanosecond() == 0 {
			q.slack = time.Second
		}
	}
	if q.digest = xmltree.New("", m.Service.Name).Hash(); q.isListing {
		q.isResumed = m.Payload.Find("IdTransakceOd") != nil
		return q
	}
	for _, part := range m.Payload.Children {
		if !catalog.IsRequestHeader(part.Name) {
			q.digest = q.digest*31 + part.Hash()
		}
	}
	q.readsSubject = m.ReadsOneSubject()
	return q
}

// Reply is what those rules need of an answer.
type Reply struct {
	wait                         time.Duration
	isPending, hasFailed, goesOn bool
}

// ReplyOf takes nil for a call that got no answer.
func ReplyOf(m *judging.Message) Reply {
	if m == nil || m.Direction != judging.Response {
		return Reply{hasFailed: true}
	}
	seconds, _ := strconv.ParseUint(m.Payload.Child("OdpovedInfo", "CekaciCas").Value(), 10, 31)
	reply := Reply{wait: time.Duration(seconds) * time.Second, isPending: m.Head.Has(catalog.InProgress)}
	reply.hasFailed = m.IsError() && !reply.isPending
	if m.Service.Label() == catalog.ListQueue {
		reply.goesOn = slices.Contains([]string{"true", "1"}, m.Payload.Find("VypisPokracuje").Value())
	}
	return reply
}

// Pending reports whether E100 says to ask again, and after how long.
func (r Reply) Pending() (wait time.Duration, isPending bool) { return r.wait, r.isPending }

// Tracker follows one client's calls in their order. The zero value has seen none. Its memory is bounded.
type Tracker struct{ newer, older map[uint64]*history }

// history is what is known of the calls that asked one question.
type history struct {
	last  time.Time
	reply Reply
	// inRow counts the calls in a row that came too soon, and reads those since a minute began.
	inRow, reads int
	minute       time.Time
}

func (p *Tracker) of(q *Question) *history {
	const mostQuestions = 20_000
	if p.newer == nil || len(p.newer) >= mostQuestions {
		p.older, p.newer = p.newer, map[uint64]*history{}
	}
	if p.newer[q.digest] == nil {
		p.newer[q.digest] = cmp.Or(p.older[q.digest], &history{})
	}
	return p.newer[q.digest]
}

// Asked judges a request, which may be nil, by the calls before it.
func (p *Tracker) Asked(q *Question) (findings model.Findings) {
	if q == nil || q.at.IsZero() {
		return nil
	}
	h := p.of(q)
	gap, reply := q.at.Sub(h.last), h.reply
	h.last, h.reply = q.at, Reply{}
	isHurried := gap >= 0 && gap < NoPause && q.slack == 0
	isImpatient := isHurried && (reply.isPending || reply.hasFailed) || reply.goesOn && !q.isResumed
	if h.inRow++; !isImpatient {
		h.inRow = 0
	}
	if h.reads++; q.at.Sub(h.minute).Abs() > time.Minute {
		h.minute, h.reads = q.at, 1
	}
	add := func(way, wording string, args ...any) {
		findings = append(findings, rules.ClientPace.As(way).Finding(nil, wording, args...))
	}
	switch {
	case reply.isPending && gap >= 0 && gap+q.slack < reply.wait*9/10:
		add(rules.WayEarlyPoll, "E100 is asked again after %s, although its CekaciCas said to wait %s", gap.Round(time.Millisecond), reply.wait)
	case q.isPoll && reply.isPending && h.inRow == hurriedPolls+1:
		add(rules.WayEarlyPoll, "E100 is asked for one result more than %d times in a row without a pause", hurriedPolls)
	case reply.hasFailed && h.inRow == HurriedRetries+1:
		findings = append(findings, Hammering())
	case reply.goesOn && h.inRow == ignoredContinuations+1:
		add(rules.WayFirstPage, "E99 said VypisPokracuje more than %d times in a row, and was asked from its start each time",
			ignoredContinuations)
	case q.readsSubject && h.reads == readsOfSubject+1:
		add(rules.WaySameSubject, "one subject is read more than %d times within a minute", readsOfSubject)
	}
	return findings
}

// Answered takes note of the answer to a request, which may be nil.
func (p *Tracker) Answered(q *Question, reply Reply) {
	if q != nil {
		p.of(q).reply = reply
	}
}

// Hammering reports that a client repeats a failed call at once, again and again.
func Hammering() model.Finding {
	return rules.ClientPace.As(rules.WayNoPause).Finding(nil, "a failed call is repeated more than %d times in a row without a pause",
		HurriedRetries)
}

// RepeatedID reports an AgendaZadostId that an earlier request had.
func RepeatedID(id *xmltree.Node) model.Finding {
	return rules.ClientID.Finding(id, "AgendaZadostId %s was used by an earlier request", id.Value())
}
