package clienttest

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// cursor is where a request resumes a change feed.
type cursor struct {
	form
	// id is as it was sent. after is the highest id that the request does not ask for, and since the earliest time that it does.
	id, after int64
	since     time.Time
	// until ends the window of a request that has one.
	until time.Time
	// element is the parameter that holds the cursor. It is nil in a request for everything.
	element *xmltree.Node
}

// form says which of the cursor's parameters a request has.
type form struct{ hasID, hasSince, hasUntil bool }

func cursorOf(c *reference.Call, feed *catalog.Feed) (k cursor) {
	id, since := c.Parameter(feed.ID.Parameter), c.Parameter(feed.Since.Parameter)
	k.since, k.hasSince = xstime.Parse(since.Value())
	k.until, k.hasUntil = xstime.Parse(c.Parameter(feed.Until.Parameter).Value())
	k.element, k.hasID = cmp.Or(id, since), id != nil
	k.id, _ = strconv.ParseInt(id.Value(), 10, 64)
	k.after = k.id
	if k.hasID && feed.IncludesID() {
		k.after--
	}
	return k
}

func (k cursor) isByTime() bool { return k.hasSince && !k.hasID }

// isCoarse is true of a time in whole seconds, which moves only when a change lies in a later second.
func (k cursor) isCoarse() bool { return k.isByTime() && k.since.Nanosecond() == 0 }

// hasPassed reports whether a request with this cursor cannot get the change, however wide its window.
func (k cursor) hasPassed(c *change) bool { return c.id <= k.after || c.At.Before(k.since) }

func (k cursor) endsBefore(instant time.Time) bool { return k.hasUntil && k.until.Before(instant) }

func (k cursor) isAheadOf(other cursor) bool {
	return k.after > other.after || k.since.After(other.since)
}

func (k cursor) startsWith(other cursor) bool {
	return k.form == other.form && k.after == other.after && k.since.Equal(other.since)
}

// restsOn reports whether the cursor is this change's own id or time. A client can only have that from an answer.
func (k cursor) restsOn(c *change) bool {
	if k.hasID {
		return k.after == c.id || k.id == c.id
	} else if k.isCoarse() {
		return k.since.Equal(c.At.Truncate(time.Second))
	}
	return k.since.Sub(c.At).Abs() <= time.Millisecond
}

func (k cursor) said() say.Phrase {
	if k.element == nil {
		return say.That("the start of the feed")
	}
	return say.Raw(k.element.Name + " " + say.Shorten(k.element.Value()))
}

// filter is what a request asks for besides its cursor. Each filter may have a cursor of its own.
type filter struct {
	// group is one TypVypisu of E105 or one agenda of E339. It is empty in a request for all of them.
	group string
	// name has the filter's parameters as the client sent them.
	name string
}

func filterOf(c *reference.Call) filter {
	var sent []string
	for _, name := range []string{"TypVypisu", "KodAgendy", "VcetneImplicitnich"} {
		if value := c.Parameter(name).Value(); value != "" {
			sent = append(sent, name+"="+value)
		}
	}
	group := c.Parameter("KodAgendy").Value()
	if kind := c.Parameter("TypVypisu").Value(); kind != "" && kind != "V" {
		group = kind
	}
	return filter{group, strings.Join(sent, " ")}
}

func (f filter) holds(c *change) bool { return f.group == "" || f.group == c.Type }

func (f filter) overlaps(other filter) bool {
	return f.group == "" || other.group == "" || f.group == other.group
}
