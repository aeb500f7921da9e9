package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Collector finds the causes in messages that come one by one. It keeps one finding for each cause.
type Collector struct {
	Language say.Language
	causes   []*collected
	byPlace  map[string]*collected
}

type collected struct {
	reports.Cause
	count int
}

// Add takes a message that is worded in the collector's language.
func (k *Collector) Add(message reports.Message) {
	if len(message.Findings) == 0 {
		return
	}
	var clues []*clue
	for _, finding := range message.Findings {
		clues = append(clues, clueOf(finding, &reports.Case{Service: message.Service}))
	}
	own, _ := setEffectsAside(clues)
	for _, g := range byPlace(own) {
		// A request and a response are written by different parties.
		id := strings.TrimPrefix(message.Direction+"/"+g.id, "/")
		found := g.in(k.Language)
		if k.byPlace[id] == nil {
			k.start(id, found, message)
		}
		cause := k.byPlace[id]
		cause.count++
		cause.Level = min(cause.Level, found.Level)
		if last := len(cause.Messages) - 1; last < 0 || cause.Messages[last] != message.Path {
			cause.Messages = append(cause.Messages, message.Path)
		}
		if message.Service != "" && !slices.Contains(cause.Services, message.Service) {
			cause.Services = append(cause.Services, message.Service)
		}
	}
}

func (k *Collector) start(id string, cause reports.Cause, message reports.Message) {
	if k.byPlace == nil {
		k.byPlace = map[string]*collected{}
	}
	cause.ID, cause.Example.Message = id, message.Path
	cause.Cases, cause.Symptoms, cause.Known = nil, nil, false
	k.byPlace[id] = &collected{Cause: cause}
	k.causes = append(k.causes, k.byPlace[id])
}

// Causes returns what has been found.
func (k *Collector) Causes() []reports.Cause {
	causes := []reports.Cause{}
	for _, found := range k.causes {
		if found.count > len(found.Messages) {
			found.Seen = k.Language.Say("It shows in %d {message|messages}.", found.count)
		}
		causes = append(causes, found.Cause)
	}
	return ranked(causes)
}
