package recording

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// check is one case of a report: a requirement over all the requests to one service, or all its responses.
type check struct {
	kind, id string
	title    say.Phrase
	source   string
	// rules holds the starts of the ids of its rules. The first check of a kind takes those that no other does.
	rules []string
}

var (
	envelopeCheck = &check{judging.Request, "envelope", say.That("sends well-formed SOAP 1.1 as text/xml"), "SOAP 1.1", nil}
	schemaCheck   = &check{judging.Request, "schema", say.That("sends requests that are valid against the schema"), "XSD",
		[]string{rules.SchemaValid.Family()}}
	tableCheck = &check{judging.Request, "status-table", say.That("sends no request that the status table refuses"),
		"the service's status table", []string{rules.RequestRow.Family()}}
	actionCheck = &check{judging.Request, "soap-action", say.That("sends the service's SOAPAction"),
		rules.ClientAction.Source, []string{rules.ClientAction.ID}}
	routeCheck = &check{judging.Request, "route", say.That("POSTs requests to their service's URL"),
		rules.ClientRoute.Source, []string{rules.ClientRoute.ID}}
	idCheck = &check{judging.Request, "fresh-id", say.That("gives each request its own AgendaZadostId"),
		rules.ClientID.Source, []string{rules.ClientID.ID}}
	callerCheck = &check{judging.Request, "caller", say.That("says who reads a person and why, and sends keys that are whole and right"),
		"XSD, Agent", []string{rules.CallerNamed.Family()}}
	clockCheck = &check{judging.Request, "clock", say.That("dates its requests with the present time"),
		rules.ClientClock.Source, []string{rules.ClientClock.ID}}
	paceCheck = &check{judging.Request, "pace", say.That("waits when it should, and does not ask the same again and again"),
		rules.ClientPace.Source, []string{rules.ClientPace.ID}}

	answerEnvelopeCheck = &check{judging.Response, "envelope", say.That("answers in well-formed SOAP 1.1 over HTTP"), "SOAP 1.1", nil}
	answerSchemaCheck   = &check{
		judging.Response, "schema", say.That("sends responses that are valid against the schema"), "XSD", []string{rules.SchemaValid.Family()},
	}
	statusCheck = &check{judging.Response, "status", say.That("uses statuses and subcodes as they are described"),
		"the service's status table", []string{rules.RowCode.Family()}}
	valuesCheck = &check{
		judging.Response, "values", say.That("sends values and lists that make sense"), "XSD", []string{rules.Undamaged.Family(),
			rules.Ascending.Family(), rules.ResponseTime.Family()},
	}
	fitCheck = &check{judging.Response, "fits-request", say.That("gives each request the answer that it calls for"),
		"the service's status table", []string{rules.Served.Family(), rules.QueuedResult.Family()}}
	queuedCheck = &check{judging.Response, "queued", say.That("delivers through E100 the result of the queued request"), "Agent", nil}
)

// performed is a check of one message.
type performed struct {
	*check
	findings model.Findings
	unjudged say.Phrase
}

// sortInto gives each finding to its check. A check that is not due counts only if it has findings.
func sortInto(findings model.Findings, checks []*check, isDue func(*check) bool) (done []performed) {
	for _, c := range checks {
		done = append(done, performed{check: c})
	}
	for _, finding := range findings {
		at := slices.IndexFunc(checks, func(c *check) bool {
			return slices.ContainsFunc(c.rules, func(start string) bool { return strings.HasPrefix(finding.Rule, start) })
		})
		done[max(at, 0)].findings = append(done[max(at, 0)].findings, finding)
	}
	return slices.DeleteFunc(done, func(p performed) bool { return p.findings == nil && !isDue(p.check) })
}

// withUnjudged marks the check at which judging stopped as "could not judge", with the reason.
func withUnjudged(done []performed, message *judging.Message) []performed {
	at := 0
	if message.Payload != nil {
		at = 1
	}
	done[at].unjudged = message.UnjudgedPart()
	return done
}

var ofRequests = []*check{envelopeCheck, schemaCheck, tableCheck, actionCheck, routeCheck, idCheck, callerCheck, clockCheck, paceCheck}

// RequestCases returns the ids of all the cases that a client's requests to a service can get.
func RequestCases(service string) (ids []string) {
	for _, c := range ofRequests {
		ids = append(ids, service+"/"+c.kind+"/"+c.id)
	}
	return ids
}

// requestChecks returns those checks that the request got far enough for.
func requestChecks(request *judging.Message) []performed {
	service, isRequest := request.Service, request.Direction == judging.Request
	return withUnjudged(sortInto(request.Findings, ofRequests, func(c *check) bool {
		switch c {
		case schemaCheck:
			return request.Payload != nil
		case tableCheck:
			return isRequest && slices.ContainsFunc(service.Rows, func(row catalog.Row) bool { return row.When != nil })
		case actionCheck:
			return isRequest && service.Action != ""
		case routeCheck:
			return isRequest && service.Code != ""
		case callerCheck:
			return isRequest && request.MayHaveKeys()
		case clockCheck, paceCheck:
			return isRequest && request.Valid && request.Time() != nil
		case idCheck:
			return isRequest && uuid.Validate(request.RequestID().Value()) == nil
		}
		return true
	}), request)
}

func responseChecks(response *judging.Message, findings model.Findings) []performed {
	all := []*check{answerEnvelopeCheck, answerSchemaCheck, statusCheck, valuesCheck, fitCheck}
	return withUnjudged(sortInto(findings, all, func(c *check) bool {
		switch c {
		case answerEnvelopeCheck:
			return true
		case answerSchemaCheck:
			return response.Payload != nil
		case statusCheck:
			return response.Head != nil
		}
		return response.Direction == judging.Response
	}), response)
}
