package offline

import (
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// talk is one conversation that the files hold: a recording, a log, a HAR file or a dump. Each is followed by itself, because two of
// them may well be copies of the same calls.
type talk struct {
	conversation.Judge
	// path is the file or the folder that holds it.
	path string
}

// follow returns the judge of the conversation at a path. The conversation before it is then over.
func (s *sink) follow(path string) *conversation.Judge {
	if s.talk == nil || s.talk.path != path {
		s.endTalk()
		s.talk = &talk{path: path}
	}
	return &s.talk.Judge
}

func (s *sink) endTalk() {
	if s.talk == nil {
		return
	}
	for _, call := range s.talk.Unrepeated() {
		s.take(unjudged(s.talk.path, reports.Error, call.Reason))
	}
	s.talk = nil
}

func wireOf(said *conversation.Said) *soap.Message {
	if said == nil {
		return nil
	}
	return said.Wire
}
