package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// mostCauses bounds the memory. Past it, a new cause is counted with the others of its symptom.
const mostCauses = 500

// Collector finds the causes in messages that come one by one. It keeps one finding for each cause.
type Collector struct {
	Language say.Language
	causes   []*reports.Cause
	byPlace  map[string]*reports.Cause
}

// Add takes a message that is worded in the collector's language. It returns the causes of which the message is the example.
func (k *Collector) Add(message reports.Message) (started []reports.Cause) {
	if len(message.Findings) == 0 {
		return nil
	}
	var clues []*clue
	alone := &evidence{Report: &reports.Report{}}
	for _, finding := range message.Findings {
		clues = append(clues, clueOf(finding, &reports.Case{Service: message.Service}, alone))
	}
	var counted []*reports.Cause
	for _, g := range groupsOf(clues) {
		// A request and a response are written by different parties.
		id := strings.TrimPrefix(message.Direction+"/"+g.id, "/")
		isSurplus := k.byPlace[id] == nil && len(k.causes) >= mostCauses
		if isSurplus {
			id = "other/" + g.clues[0].rule
		}
		if k.byPlace[id] == nil {
			cause := g.in(k.Language, alone)
			if isSurplus {
				cause.Title = k.Language.Say("Further findings of the rule %s", g.clues[0].rule)
			}
			started = append(started, k.start(id, cause, message))
		}
		cause := k.byPlace[id]
		if cause.Level = min(cause.Level, levelOf(g.clues)); !slices.Contains(counted, cause) {
			cause.Count, counted = cause.Count+1, append(counted, cause)
		}
		if last := len(cause.Messages) - 1; last < 0 || cause.Messages[last] != message.Path {
			cause.Messages = append(cause.Messages, message.Path)
		}
		if message.Service != "" && !slices.Contains(cause.Services, message.Service) {
			cause.Services = append(cause.Services, message.Service)
		}
	}
	return started
}

func (k *Collector) start(id string, cause reports.Cause, message reports.Message) reports.Cause {
	if k.byPlace == nil {
		k.byPlace = map[string]*reports.Cause{}
	}
	cause.ID, cause.Example.Message = id, message.Path
	cause.Cases, cause.Symptoms, cause.Folded, cause.Known = nil, nil, nil, false
	k.byPlace[id], k.causes = &cause, append(k.causes, &cause)
	return cause
}

// Causes returns what has been found.
func (k *Collector) Causes() []reports.Cause {
	causes := []reports.Cause{}
	for _, found := range k.causes {
		causes = append(causes, *found)
	}
	return ranked(causes)
}
