package judging

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func (m *Message) readResponse() {
	m.Head = readStatus(m.header(func(frame *catalog.Frame) []string { return frame.Status }))
	if m.Service.IsUndescribed() && m.frame() != nil {
		m.Register = keys.AnswerIn(m.Instance())
	}
	if at := m.Service.StatusAt; at != "" {
		m.Body = readStatus(m.Payload.Child(strings.Split(at, "/")...))
	} else {
		m.Body = readStatus(m.Register.Status())
	}
	if len(m.Service.Records) > 0 {
		m.collectRecords(m.Payload)
	}
}

func (m *Message) collectRecords(container *xmltree.Node) {
	for _, child := range container.Children {
		switch {
		case !slices.Contains(m.Service.Records, child.Name):
			m.collectRecords(child)
		case m.Service.RecordsAreWords:
			for word := range strings.FieldsSeq(child.Text) {
				record := *child
				record.Text = word
				m.Records = append(m.Records, &record)
			}
		default:
			m.Records = append(m.Records, child)
		}
	}
}

// checkRecords holds the status against the list that comes with it.
func (m *Message) checkRecords() {
	status, service := m.Status(), m.Service
	empty := service.EmptyRow()
	if status == nil || empty == nil || len(service.Records) == 0 {
		return
	}
	result, rule := m.Payload.Child(service.Result), rules.StatusFits.From(empty.Source)
	switch hasRecords := len(m.Records) > 0; {
	case m.answersQueuing && !hasRecords:
	case status.Code == catalog.OK && service.Result != "" && result == nil:
		m.report(rules.StatusFits.From(service.ResultSource).As(rules.WayOKWithout), status.Node, "OK comes without %s", service.Result)
	case status.Code == catalog.OK && !hasRecords && m.Valid && m.declaresRecords():
		m.Add(rule.As(rules.WayOKWithout).Mismatch(status.Node, say.That("%s when nothing matches", empty.Status()),
			say.That("OK with no record")))
	case status.Code == catalog.Error && hasRecords:
		m.report(rules.ErrorIsBare.From(service.ResultSource), cmp.Or(result, status.Node), "CHYBA comes with data")
	case hasRecords && m.RowMeaning(catalog.Empty) != nil && !m.IsCut():
		m.report(rule, status.Node, "%s comes with %d {record|records}", status, len(m.Records))
	case !hasRecords && m.RowMeaning(catalog.Cut) != nil && m.RowMeaning(catalog.Empty) == nil && m.Valid:
		m.report(rule, status.Node, "%s comes without the records", status)
	}
	if service.RecordsAreWords {
		m.checkRepeatedWords()
	}
	if service.AscendingSource != "" {
		m.checkAscending()
	}
	m.checkNoneInFuture()
}

// declaresRecords is false for a user's schema whose records have other names than ours.
func (m *Message) declaresRecords() bool {
	return m.declaration.PathTo(func(path []string) bool { return slices.Contains(m.Service.Records, path[len(path)-1]) }) != nil
}

// checkNoneInFuture holds the times of a feed's changes against the answer's own time.
func (m *Message) checkNoneInFuture() {
	// A CasOdpovedi without an offset may be in UTC.
	const tolerance = 3 * time.Hour
	feed := m.Service.Feed()
	answered, isTime := xstime.Parse(m.Time().Value())
	if feed == nil || !isTime {
		return
	}
	yesterday := xstime.Day(answered, -1)
	for _, record := range m.Records {
		stamp := record.Child(feed.Since.Field)
		// Comparing as text spares parsing nearly all of them.
		if stamp.Value() < yesterday || m.isMasked(stamp) {
			continue
		}
		if changed, _ := xstime.Parse(stamp.Value()); changed.Sub(answered) > tolerance {
			m.damaged(rules.Undamaged.As(rules.WayFuture), stamp, say.That("which lies in the future: the answer is of %s", m.Time().Value()))
			return
		}
	}
}

func (m *Message) checkAscending() {
	for i := 1; i < len(m.Records); i++ {
		previous, id := m.Records[i-1].Child(m.Service.RecordID), m.Records[i].Child(m.Service.RecordID)
		if order, readable := compareNumbers(previous.Value(), id.Value()); readable && order >= 0 {
			m.report(rules.Ascending.From(m.Service.AscendingSource), id, "%s %s follows %s", id.Name, id.Value(), previous.Value())
			return
		}
	}
}

func (m *Message) checkRepeatedWords() {
	seen := map[string]*xmltree.Node{}
	for _, record := range m.Records {
		// Two elements of the same content have been reported as such.
		if first := seen[record.Text]; first != nil && first.Line == record.Line && m.masked == nil {
			m.report(rules.NotDoubled.About(record.Name), record.Parent, "%s stands twice in one answer", say.Shorten(record.Text))
		}
		seen[record.Text] = record
	}
}
