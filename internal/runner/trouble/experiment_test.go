package trouble

import (
	"cmp"
	"strings"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

var signs = map[byte]Sign{
	'.': {},
	'x': {Reason: say.Raw("502")},
	'g': {Reason: say.Raw("504"), Kind: "other"},
	'm': {Reason: say.Raw("404"), MayBeMeant: true},
	'l': {Reason: say.Raw("429"), IsRateLimit: true},
	'7': {Reason: say.Raw("503"), RetryAfter: 7 * time.Second},
	'h': {Reason: say.Raw("503"), RetryAfter: time.Hour},
}

// script answers with one sign after another, and then keeps to the last.
func script(answers, name string, sent *strings.Builder) func() Sign {
	if answers == "" {
		return nil
	}
	return func() Sign {
		sign := signs[answers[0]]
		answers = cmp.Or(answers[1:], answers)
		sent.WriteString(name)
		return sign
	}
}

func TestRulings(t *testing.T) {
	const ms, s = time.Millisecond, time.Second
	for name, row := range map[string]struct {
		request, plain string
		share          float64
		ruling         Ruling
		// sent has R for each attempt, and P for each plain request.
		sent    string
		waited  time.Duration
		outages int
	}{
		"one bad gateway":                   {"x.", ".", 0, Passed, "RR", 100 * ms, 0},
		"two bad gateways":                  {"xx.", ".", 0, Passed, "RRPR", 100 * ms, 0},
		"a restart":                         {"xx.", "xxx.", 0, Passed, "RRPPPPR", 7100 * ms, 1},
		"a restart at the plain request":    {"xxxx.", "", 0, Passed, "RRRRR", 7100 * ms, 1},
		"an outage beyond the patience":     {"x", "x", 0, Unavailable, "RRPPPPPPP", 20 * s, 1},
		"a request that is always blocked":  {"x", ".", 0, OfRequest, "RRPRP", 100 * ms, 0},
		"blocked, in an unsteady run":       {"x", ".", 0.03, OfRequest, "RRPRPRPRP", 100 * ms, 0},
		"blocked, with other trouble last":  {"xxgx", ".", 0, OfRequest, "RRPRPRP", 100 * ms, 0},
		"blocked, and the control fails":    {"x", ".x.", 0, OfRequest, "RRPRPP", 1100 * ms, 0},
		"blocked, where half of all fails":  {"x", ".", 0.5, Undecided, "RRP" + strings.Repeat("RP", 10), 100 * ms, 0},
		"a request that crashes it":         {"x", "xx.xx.xx.", 0, BringsDown, "RRPPPRPPPRPPP", 9100 * ms, 3},
		"two restarts in a row":             {"xxx.", "xx.xx.", 0, Passed, "RRPPPRPPPR", 6100 * ms, 2},
		"a 404 is not asked again":          {"m.", ".", 0, OfRequest, "RP", 0, 0},
		"a 404 while it is deployed":        {"m.", "mm.", 0, Passed, "RPPPR", 3 * s, 1},
		"Retry-After is kept":               {"7.", ".", 0, Passed, "RR", 7 * s, 0},
		"Retry-After is kept in an outage":  {"xx.", "7.", 0, Passed, "RRPPR", 7100 * ms, 1},
		"Retry-After beyond the patience":   {"h.", ".", 0, Unavailable, "R", 0, 0},
		"a rate limit slows the control":    {"ll.", ".", 0, Passed, "RRPR", 7 * s, 0},
		"each outage has all the patience":  {"xxx.", "xxxxx.xxxxx.", 0, Passed, "RRPPPPPPRPPPPPPR", 34100 * ms, 2},
		"the plain request is never served": {"x", "", 0, Unavailable, "RRRRRRRR", 20 * s, 1},
	} {
		var sent strings.Builder
		start := time.Unix(0, 0)
		now := start
		e := &Experiment{
			Again: script(row.request, "R", &sent), Plain: script(row.plain, "P", &sent), Patience: 20 * s, Since: start, Share: row.share,
			Now: func() time.Time { return now }, Wait: func(pause time.Duration, _ *Outage) { now = now.Add(pause) },
		}
		ruling := e.Run(e.Again())
		gomega.NewWithT(t).Expect([]any{ruling, sent.String(), now.Sub(start), len(e.Outages)}).
			To(gomega.Equal([]any{row.ruling, row.sent, row.waited, row.outages}), name)
	}
}
