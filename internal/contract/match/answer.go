package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Answer is a judged response, or anything that stands for one.
type Answer interface{ Judged() *judging.Message }

// OnAnswer is That for a condition on a judged response.
func OnAnswer(holds func(*judging.Message) bool, wording string, args ...any) Matcher[Answer] {
	return That(func(answer Answer) bool { return holds(answer.Judged()) }, wording, args...)
}

// HaveHTTPStatus wants this status.
func HaveHTTPStatus(status int) Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.HTTPStatus == status }, "HTTP %d", status)
}

// BeHTTPClientError wants any status from 400 to 499.
func BeHTTPClientError() Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.HTTPStatus/100 == 4 }, "a 4xx")
}

// BeFault wants a Fault with one of SOAP's own codes.
func BeFault(code string) Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.Fault.Is(code) }, "%s Fault", say.Indefinite(code))
}

// BeAnyFault wants a Fault.
func BeAnyFault() Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.Fault != nil }, "a Fault")
}

// SayError wants CHYBA in either status.
func SayError() Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.IsError() && m.Fault == nil }, "%s", catalog.Error)
}

// HaveStatus wants this VysledekKod, if one is given, and all these subcodes.
// It reads the application status, or the head where there is none. OK does not hold if the head says CHYBA.
func HaveStatus(code string, subcodes ...string) Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool {
		status := cmp.Or(m.Body, m.Head)
		lacksOne := slices.ContainsFunc(subcodes, func(subcode string) bool { return !status.Has(subcode) })
		return (code == "" || status.Is(code)) && !lacksOne && (code != catalog.OK || !m.IsError())
	}, "%s", strings.Trim(code+" / "+strings.Join(subcodes, " / "), " /"))
}

// ShowRow wants a row of the status table.
func ShowRow(row *catalog.Row) Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.Status().Shows(row) }, "%s", row.Status())
}

// BeAcknowledged wants what a queued request gets.
func BeAcknowledged() Matcher[Answer] {
	return OnAnswer((*judging.Message).IsAcknowledgement, "an IszrZadostId and no CHYBA")
}

// HaveAtLeastRecords wants a list of this length or more.
func HaveAtLeastRecords(least int) Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return len(m.Records) >= least }, "%d {record|records}", least)
}

// HaveHeadSubcode wants this subcode in the head.
func HaveHeadSubcode(subcode string) Matcher[Answer] {
	return OnAnswer(func(m *judging.Message) bool { return m.Head.Has(subcode) }, "%s", subcode)
}
