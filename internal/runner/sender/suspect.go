package sender

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/availability"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Trouble that has passed may still be the service's fault: a cache serves the second attempt, or a request is answered and then brings
// the service down. So each suspect is sent again with fresh values, until it passes once or chance is ruled out.

func (e *experiment) investigate() {
	// The request has got its answer, which is judged whatever happens here.
	defer stopped(new(error))
	suspects, isOutage := []*Attempt{e.first}, e.outagesSeen > 0
	if isOutage {
		suspects = slices.Clone(e.recent)
		slices.Reverse(suspects)
	} else if e.first.isPutOff() || e.askedPause(e.first) > 0 || e.first.outagesBefore < e.outages {
		return
	}
	suspects = slices.DeleteFunc(suspects, func(a *Attempt) bool { return a.Of.IsLikeControl || !a.canBeReplayed() })
	at := slices.IndexFunc(suspects, e.isKnownToTrouble)
	if service := e.service(e.first.Of.To); at < 0 && !availability.IsUnsteady(service.failed, service.calls) {
		at = slices.IndexFunc(suspects, func(a *Attempt) bool { return e.troubleFollows(a, isOutage) })
	}
	if at < 0 {
		return
	}
	a := suspects[at]
	e.isExplained, e.service(a.Of.To).troublesome[availability.KindOf(a.Listed)] = true, true
	e.Trouble.Suspects = append(e.Trouble.Suspects, model.Suspect{Case: a.Of.Name(), Request: a.Listed, IsOutage: isOutage})
}

func (e *experiment) isKnownToTrouble(a *Attempt) bool {
	known, usual := e.service(a.Of.To).troublesome, a.Listed
	usual.IsUnusual = false
	return known[availability.KindOf(a.Listed)] || known[availability.KindOf(usual)]
}

func (e *experiment) troubleFollows(suspect *Attempt, isOutage bool) bool {
	const mostTrials = 8
	// The step is random, so that an earlier run has not filled the cache.
	step := rand.IntN(300)
	for seen := 2; seen <= mostTrials; seen++ {
		if !e.sendControls(seen - 1) {
			// The answered request may itself have brought the service down.
			if !isOutage {
				return false
			}
			e.outlast(e.sendControl)
		}
		trial := e.attempt(e.replay(suspect, step+seen))
		trial.discard(false)
		recurs, outages := trial.isTroubled() && trial.kind == e.first.kind, e.outagesSeen
		if isOutage {
			// An endpoint may still answer one request after the one that brings it down.
			for range 2 {
				if !e.sendControl() {
					e.outlast(e.sendControl)
					break
				}
			}
			recurs = e.outagesSeen > outages
		}
		if !recurs || e.service(e.first.Of.To).rulesOutChance(seen) {
			return recurs
		}
	}
	return false
}

// canBeReplayed is false where one more request would change something: in the registers, or in the queue.
func (a *Attempt) canBeReplayed() bool {
	return !a.Of.MayWrite && !a.Of.To.Queue && !a.Exchange.IsAsync()
}

// replay makes a request of an attempt's bytes, with a fresh id. Its times, dates and numbers are moved on by the step.
func (e *experiment) replay(a *Attempt, step int) *Request {
	r := *a.Of
	r.Author, r.IsPlain = e.first.Of.Control(e.last).Author, false
	r.Draft = func() (*soap.Exchange, *judging.Message, model.Exchange) {
		wire := &soap.Message{Header: a.Exchange.Request.Header.Clone(), Body: a.Exchange.Request.Body}
		if id := a.Request.RequestID(); uuid.Validate(id.Value()) == nil {
			wire.Body = bytes.ReplaceAll(wire.Body, []byte(id.Value()), []byte(uuid.NewString()))
		}
		if a.Request.Valid && step > 0 {
			catalog.Parameters(a.Request.Payload).Walk(func(node *xmltree.Node) {
				valued := func(value string) []byte { return []byte(node.Name + ">" + value + "<") }
				wire.Body = bytes.Replace(wire.Body, valued(node.Value()), valued(movedOn(node.Value(), step)), 1)
			})
		}
		if wire.Header.Get("Content-Length") != "" {
			wire.Header.Set("Content-Length", strconv.Itoa(len(wire.Body)))
		}
		listed := model.Exchange{What: say.That("like %s, with fresh values", a.Listed.What)}
		return &soap.Exchange{Method: a.Exchange.Method, URL: a.Exchange.URL, Request: wire}, e.Judge.Message(wire), listed
	}
	return &r
}

// movedOn returns a value of the same type that no cache holds. A code stays as it is, since another would name nothing.
func movedOn(value string, step int) string {
	if instant, isTime := xstime.Parse(value); isTime {
		return xstime.Format(instant.Add(time.Duration(step) * time.Second))
	} else if day, err := time.Parse(time.DateOnly, value); err == nil {
		return day.AddDate(0, 0, step).Format(time.DateOnly)
	} else if number, err := strconv.ParseInt(value, 10, 31); err == nil && !catalog.IsSubject(value) {
		return strconv.FormatInt(number+int64(step), 10)
	}
	return value
}
