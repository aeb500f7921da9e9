package offline

import (
	"math"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/logs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// reading is one way to undo what a logger did to a message, judged.
type reading struct {
	logs.Text
	judged *judging.Message
	// strays are the texts that stand between its elements.
	strays []string
}

// flaws says how broken a reading is, so that the best can be chosen. It is 0 for XML with a sound structure, even if its values are
// invalid.
func (r reading) flaws() int {
	if r.judged.Root == nil {
		return math.MaxInt
	}
	return len(r.strays)
}

// bestReading returns the first reading that is sound, or else the least broken one.
func (v *Validator) bestReading(envelope logs.Envelope) (best reading) {
	for text, isPeeled := range envelope.Readings {
		next := reading{Text: text, judged: v.Judge.Logged(text.XML, text.Hidden...)}
		if next.judged.Root != nil && len(next.judged.Findings) == 0 {
			return next
		}
		next.judged.Root.Walk(func(node *xmltree.Node) {
			if len(node.Children) > 0 && node.Value() != "" {
				next.strays = append(next.strays, node.Text)
			}
		})
		// A text that looks plain and has findings may still have a wrapping inside a value.
		switch isSound := isPeeled && next.flaws() == 0; {
		case isSound && next.judged.Failed() && best.judged != nil && !best.judged.Failed() && best.flaws() == 0:
			return best
		case isSound:
			return next
		case best.judged == nil || next.flaws() < best.flaws():
			best = next
		}
	}
	return best
}

// doubt returns a reason to think that the logger broke the message, which is then not judged. It is zero if there is no such reason.
func (r reading) doubt(envelope logs.Envelope) say.Phrase {
	switch {
	case slices.Contains(r.Hidden, "Body"):
		return say.That("the log leaves out its Body")
	case r.judged.Root == nil:
		return r.Damage()
	case envelope.IsPayload() && r.judged.Direction == "" && r.judged.Unjudged.IsZero():
		return say.That("the log has %s, which is only a part of a message", say.Shorten(r.judged.Root.Name))
	case r.judged.Failed() && (r.IsGuess || logs.AreFromLogger(r.strays) || r.HasBrokenValue(r.wrongValues())):
		return logs.Damaged
	}
	return say.Phrase{}
}

func (r reading) wrongValues() (values []string) {
	for _, finding := range r.judged.Findings {
		if finding.Level == reports.Must {
			values = append(values, finding.Text)
		}
	}
	return values
}
