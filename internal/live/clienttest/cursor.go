package clienttest

import (
	"cmp"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// cursor is where a request resumes a change feed.
type cursor struct {
	// after is the highest id that the request does not ask for, and since the earliest time that it does.
	after int64
	since time.Time
	// until ends the window of a request that has one.
	until time.Time
	// element is the parameter that holds the cursor. It is nil in a request for everything.
	element *xmltree.Node
}

func cursorOf(c *reference.Call) (k cursor) {
	k.until, _ = xstime.Parse(c.Parameter("CasZmenyDo").Value())
	if k.element = cmp.Or(c.Parameter("CasZmenyOd"), c.Parameter("ZmenaDatumCas")); k.element != nil {
		k.since, _ = xstime.Parse(k.element.Value())
	}
	if id := cmp.Or(c.Parameter("IdZpravy"), c.Parameter("ZmenaId")); id != nil {
		k.element = id
		// E105's id is inclusive, and E339's is not.
		if k.after, _ = strconv.ParseInt(id.Value(), 10, 64); id.Name == "IdZpravy" {
			k.after--
		}
	}
	return k
}

func (k cursor) isByTime() bool {
	return k.element != nil && (k.element.Name == "CasZmenyOd" || k.element.Name == "ZmenaDatumCas")
}

// isCoarse is true of a time in whole seconds, which moves only when a change lies in a later second.
func (k cursor) isCoarse() bool { return k.isByTime() && k.since.Nanosecond() == 0 }

// hasPassed reports whether a request with this cursor cannot get the change.
func (k cursor) hasPassed(c *change) bool { return c.id <= k.after || c.at.Before(k.since) }

func (k cursor) isAheadOf(earlier cursor) bool {
	return k.after > earlier.after || k.since.After(earlier.since)
}

func (k cursor) said() say.Phrase {
	if k.element == nil {
		return say.That("the start of the feed")
	}
	return say.Raw(k.element.Name + " " + say.Shorten(k.element.Value()))
}
