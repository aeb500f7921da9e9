package recording

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// check is one case of a client's report: a requirement over all its requests to one service.
type check struct {
	id     string
	title  say.Phrase
	source string
}

var (
	envelopeCheck = check{"envelope", say.That("sends well-formed SOAP 1.1 as text/xml"), "SOAP 1.1"}
	schemaCheck   = check{"schema", say.That("sends requests that are valid against the schema"), "XSD"}
	tableCheck    = check{"status-table", say.That("sends no request that the status table refuses"), "the service's status table"}
	actionCheck   = check{"soap-action", say.That("sends the service's SOAPAction"), rules.ClientAction.Source}
	routeCheck    = check{"route", say.That("POSTs requests to their service's URL"), rules.ClientRoute.Source}
	idCheck       = check{"fresh-id", say.That("gives each request its own AgendaZadostId"), rules.ClientID.Source}
)

// performed is a check of one request.
type performed struct {
	check
	findings model.Findings
	unjudged say.Phrase
}

// checks returns those checks that the request got far enough for.
func (r *Recorder) checks(x *soap.Exchange, route string, request *rules.Message, service *catalog.Service) []performed {
	under := func(wanted check) performed {
		isOfAnother := func(finding model.Finding) bool { return checkOf(finding).id != wanted.id }
		return performed{check: wanted, findings: slices.DeleteFunc(slices.Clone(request.Findings), isOfAnother)}
	}
	done := []performed{under(envelopeCheck)}
	if request.Payload == nil {
		done[0].unjudged = request.Unjudged
	} else {
		done = append(done, under(schemaCheck))
		done[1].unjudged = request.Unjudged
	}
	if request.Direction == rules.Response {
		done[0].findings = append(done[0].findings, rules.ClientRoute.Finding(request.StatusNode(), "the body is a response, not a request"))
	}
	if request.Direction != rules.Request {
		return done
	}
	if slices.ContainsFunc(service.Rows, func(row catalog.Row) bool { return row.When != nil }) {
		done = append(done, under(tableCheck))
	}
	if service.Action != "" {
		done = append(done, performed{check: actionCheck, findings: r.checkAction(x.Request.Header, service)})
	}
	if service.Code != "" {
		done = append(done, performed{check: routeCheck, findings: checkRoute(x.Method, route, service)})
	}
	if id, err := uuid.Parse(request.RequestID().Value()); err == nil {
		fresh := performed{check: idCheck}
		if r.ids.seenBefore(id) {
			fresh.findings = append(fresh.findings,
				rules.ClientID.Finding(request.RequestID(), "AgendaZadostId %s was used by an earlier request", id))
		}
		done = append(done, fresh)
	}
	return done
}

func checkOf(finding model.Finding) check {
	switch family, _, _ := strings.Cut(finding.Rule, "/"); family {
	case "xsd":
		return schemaCheck
	case "request":
		return tableCheck
	}
	return envelopeCheck
}

func (r *Recorder) checkAction(header http.Header, service *catalog.Service) model.Findings {
	configured, sent := r.config.Services[service.Code].Action, header.Get("SOAPAction")
	wanted, rule := `"`+cmp.Or(configured, service.Action)+`"`, rules.ClientAction
	ofAnother := slices.ContainsFunc(catalog.All(), func(other *catalog.Service) bool { return other.Action == strings.Trim(sent, `"`) })
	switch {
	case sent == wanted:
		return nil
	case `"`+sent+`"` == wanted, service.ActionInferred && configured == "" && sent != "" && !ofAnother:
		// The quotes are WS-I's demand, and an inferred action may be our own mistake.
		rule = rule.At(reports.Should)
	}
	return model.Findings{rule.Mismatch(nil, say.That("SOAPAction %s", wanted), say.Quoted(sent).Or(say.That("none")))}
}

func checkRoute(method, route string, service *catalog.Service) model.Findings {
	if method == http.MethodPost && route == service.Code {
		return nil
	}
	way := func(method, route string) say.Phrase {
		return say.That("%s to …/%s", say.Shorten(method), say.Shorten(route))
	}
	return model.Findings{rules.ClientRoute.Mismatch(nil, way(http.MethodPost, service.Code), way(method, route))}
}

// RememberedIDs is how many requests back a repeated id is sure to be found.
const RememberedIDs = 250_000

// idHistory forgets in halves, which bounds its memory.
type idHistory struct {
	recent, older map[uuid.UUID]struct{}
}

func (h *idHistory) seenBefore(id uuid.UUID) bool {
	_, isRecent := h.recent[id]
	_, isOlder := h.older[id]
	if h.recent == nil || len(h.recent) == RememberedIDs {
		h.older, h.recent = h.recent, map[uuid.UUID]struct{}{}
	}
	h.recent[id] = struct{}{}
	return isRecent || isOlder
}
