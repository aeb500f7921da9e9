// Package rules judges messages and exchanges. It does no I/O, so a saved message is judged exactly as a live one.
package rules

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Scope says what a rule needs to see.
type Scope string

// The scopes. Only the first three can be judged again from a saved exchange.
const (
	OnResponse Scope = "response"
	OnRequest  Scope = "request"
	OnExchange Scope = "exchange"
	OnRun      Scope = "live run"
	OnClient   Scope = "client"
)

// Rule is one requirement. Its level and source are the usual ones, which a service's own clause may replace.
type Rule struct {
	ID      string
	Scope   Scope
	Level   reports.Level
	Source  string
	Summary string
}

var all []Rule

func define(id string, scope Scope, level reports.Level, source, summary string) Rule {
	rule := Rule{id, scope, level, source, summary}
	all = append(all, rule)
	return rule
}

// All lists every rule.
func All() []Rule { return slices.Clone(all) }

// Offline reports whether a rule can be judged from one saved exchange.
func Offline(id string) bool {
	return slices.ContainsFunc(all, func(rule Rule) bool { return rule.ID == id && rule.Scope != OnRun && rule.Scope != OnClient })
}

const must, should = reports.Must, reports.Should

// The rules. Those on a response's XML, envelope and schema hold for a request too.
var (
	packaging   = define("http/packaging", OnResponse, must, "RFC 9110 §8.4, MTOM", "compression and MTOM packaging can be undone")
	contentType = define("http/content-type", OnResponse, must, "SOAP 1.1 §6", "the message is served as text/xml or as MTOM")
	httpStatus  = define("http/status", OnResponse, must, "SOAP 1.1 §6.2, WS-I R1126",
		"a response has HTTP 200, also with CHYBA, and a Fault has HTTP 500")
	encoding    = define("xml/encoding", OnResponse, must, "XML 1.0 §4.3.3", "the bytes are in the encoding that the message declares")
	wellFormed  = define("xml/well-formed", OnResponse, must, "XML 1.0 §2.1", "the message is well-formed XML")
	noDoctype   = define("xml/doctype", OnResponse, must, "SOAP 1.1 §3", "the message has no DOCTYPE")
	instruction = define("xml/instruction", OnResponse, should, "SOAP 1.1 §3", "the message has no processing instruction")
	envelope    = define("soap/envelope", OnResponse, must, "SOAP 1.1 §4", "the message is a SOAP 1.1 envelope with one Body child")
	faultShape  = define("soap/fault", OnResponse, must, "SOAP 1.1 §4.4", "a Fault has a faultcode and a faultstring")
	schemaValid = define("xsd/valid", OnResponse, must, "XSD", "the Body child is valid against the schema")

	knownSubcode = define("status/known-subcode", OnResponse, should, "§11.1.1",
		"a subcode is in the service's table or is a known general one")
	rowCode     = define("status/row", OnResponse, must, "§11.1.1", "a subcode of the table comes with that row's VysledekKod")
	rowSpelling = define("status/spelling", OnResponse, should, "§11.1.1, §12",
		"a subcode is spelled as the example and the XSD spell theirs")
	rowText     = define("status/text", OnResponse, should, "§7.2.2", "VysledekPopis starts with the documented code")
	headOnError = define("status/head-on-error", OnResponse, should, "E339 §11.1.1",
		"the head says CHYBA when the body does (MUST for E339), and not over a body OK")
	headOnWarning = define("status/head-on-warning", OnResponse, must, "§11.2",
		"over a body VAROVANI the head is OK with APLIKACNI CHYBA; E105 and E208 may say OK or VAROVANI")
	statusFits   = define("status/records", OnResponse, must, "§11.1.1", "OK and a cut list come with records, and an empty list without")
	errorIsBare  = define("status/error-without-data", OnResponse, should, "§11.1.1", "CHYBA comes without data")
	ascending    = define("records/ascending", OnResponse, should, "§8.2", "the ids of E339's changes ascend")
	queuedResult = define("async/payload", OnResponse, must, "XSD IszrAsyncOdpovedZFrontyResponse",
		"a queued result unpacks to one complete response")

	requestRow = define("request/status-table", OnRequest, must, "§11.1.1", "the request is not one that the status table refuses")

	responseElement = define("exchange/element", OnExchange, must, "WSDL", "the response element is that of the called service")
	echoedID        = define("exchange/echo", OnExchange, must, "G15 §7.1.2, XSD AgendaZadostIdType",
		"AgendaZadostId is echoed, on errors too")
	filtered     = define("exchange/filter", OnExchange, must, "§8.2", "every record meets every parameter of the request")
	served       = define("exchange/served", OnExchange, must, "§11.1.1", "a correct request is processed")
	expectedRow  = define("exchange/row", OnExchange, must, "§11.1.1", "a request that fits a row of the status table gets that row")
	refused      = define("exchange/refused", OnExchange, must, "XSD", "a request that breaks the schema is refused")
	acknowledged = define("async/acknowledged", OnExchange, must, "Agent", "an ?async call gets an IszrZadostId and no CHYBA")

	ResponseTime = define("run/response-time", OnRun, should, "XSD OdpovedInfoType", "CasOdpovedi is near the present")
	FreshID      = define("run/fresh-id", OnRun, must, "XSD IszrZadostIdType, G15 §7.1.2",
		"IszrZadostId and GsbZadostId differ between requests")
	Latency   = define("run/latency", OnRun, must, "configuration", "an answer arrives within the configured limit")
	Relation  = define("run/relation", OnRun, must, "§8.2", "answers agree with each other")
	Probe     = define("run/probe", OnRun, must, "SOAP 1.1", "a SOAP or HTTP probe gets the prescribed reaction")
	Queue     = define("run/queue", OnRun, must, "Agent", "the queue keeps, lists, returns and deletes results as described")
	PackCheck = define("run/pack", OnRun, must, "the pack", "an assertion of a pack holds")

	ClientAction = define("client/soap-action", OnClient, must, "WSDL, WS-I R1109", "SOAPAction is the service's, in quotes")
	ClientRoute  = define("client/route", OnClient, must, "Agent", "a request is POSTed to its service's URL")
	ClientID     = define("client/fresh-id", OnClient, must, "G15 §6.1.2, XSD AgendaZadostIdType", "AgendaZadostId is not used twice")
)

// At returns the rule with another level. An empty level changes nothing.
func (r Rule) At(level reports.Level) Rule {
	if level != "" {
		r.Level = level
	}
	return r
}

// From returns the rule with another source. An empty source changes nothing.
func (r Rule) From(source string) Rule {
	if source != "" {
		r.Source = source
	}
	return r
}

// Finding reports a breach of the rule at a node, which may be nil.
func (r Rule) Finding(node *xmltree.Node, wording string, args ...any) model.Finding {
	return r.Found(node, say.That(wording, args...))
}

// Found is Finding for a phrase.
func (r Rule) Found(node *xmltree.Node, message say.Phrase) model.Finding {
	finding := model.Finding{Rule: r.ID, Level: r.Level, Source: r.Source, Message: message}
	if node != nil {
		finding.Line, finding.XPath, finding.Text = node.Line, node.XPath(), say.Shorten(node.Text)
	}
	return finding
}

// Mismatch reports a breach as expected against actual.
func (r Rule) Mismatch(node *xmltree.Node, expected, got say.Phrase) model.Finding {
	finding := r.Finding(node, "expected %s, got %s", expected, got)
	finding.Expected, finding.Got = expected, got
	return finding
}
