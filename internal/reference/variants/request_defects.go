package variants

import (
	"bytes"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// forgive lets a request through despite the violations that pass the test.
func forgive(test func(xsd.Violation) bool) hook {
	return at(reference.Validated)(every, func(c *call) { c.Violations = without(c.Violations, test) })
}

func forgiveFacet(facets ...string) hook {
	return forgive(func(violation xsd.Violation) bool {
		return slices.ContainsFunc(facets, func(facet string) bool { return strings.Contains(violation.Message, "[facet '"+facet) })
	})
}

func isOurs(element *node) bool { return strings.HasPrefix(element.Space, "urn:cz:isvs:") }

func isRepeated(element *node) bool { return len(element.Parent.Named(element.Name)) > 1 }

func schemaDefects() []Variant {
	misplaced := func(test func(*node) bool) hook {
		return forgive(func(violation xsd.Violation) bool {
			return strings.Contains(violation.Message, "not expected") && test(violation.Node)
		})
	}
	value := func(name string, test func(string) bool) hook {
		return refuse(every, func(c *call) bool { return c.Payload.Find(name) != nil && test(c.Payload.Find(name).Value()) })
	}
	return []Variant{
		defect("no-validation", "does not validate requests", "*/edge/*/missing */edge/*/wrong-type G15/status/no-agenda",
			forgive(func(xsd.Violation) bool { return true })),
		defect("namespaces-ignored", "matches elements by local name alone", "*/edge/*/wrong-namespace",
			misplaced(func(element *node) bool { return !isOurs(element) })),
		defect("repeats-tolerated", "takes the first of a repeated element", "*/edge/*/repeated", misplaced(isRepeated)),
		defect("extra-elements-tolerated", "skips what follows the last element that it knows", "*/edge/*/unknown-child",
			misplaced(func(element *node) bool {
				return isOurs(element) && !isRepeated(element) && element.Index() == len(element.Parent.Children)-1
			})),
		defect("order-ignored", "reads elements by name, wherever they stand", "*/edge/*/out-of-order E105/edge/*/with-rival",
			misplaced(func(element *node) bool { return isOurs(element) && !isRepeated(element) })),
		defect("empty-values-tolerated", "takes an empty element for a value", "*/edge/*/empty",
			forgive(func(violation xsd.Violation) bool { return violation.Kind != xsd.Content && violation.Node.Text == "" })),
		defect("dates-unchecked", "checks the shape of a date, not the calendar", "*/edge/*/impossible-date",
			forgive(func(violation xsd.Violation) bool {
				return violation.Kind == xsd.Datatype && strings.Count(violation.Node.Text, "-") == 2
			})),
		defect("lengths-unchecked", "checks no length", "*/edge/*/too-long E105/edge/*/too-short",
			forgiveFacet("maxLength", "minLength", "length")),
		defect("ranges-unchecked", "checks no range", "*/edge/*/too-low */edge/*/too-high", forgiveFacet("minInclusive", "maxInclusive")),
		defect("patterns-unchecked", "checks no pattern", "*/edge/*/off-pattern", forgiveFacet("pattern")),
		defect("enumerations-unchecked", "takes any TypVypisu", "E105/edge/*/not-listed E105/edge/*/wrong-case", forgiveFacet("enumeration")),
		defect("length-in-bytes", "measures Subjekt in bytes", "*/edge/*.Subjekt/longest",
			value("Subjekt", func(text string) bool { return len(text) > 65 })),
		defect("user-too-short", "wants two letters in Uzivatel", "*/edge/*.Uzivatel/shortest",
			value("Uzivatel", func(text string) bool { return utf8.RuneCountInString(text) < 2 })),
		defect("lower-case-ids-only", "refuses a UUID in upper case", "*/edge/*.AgendaZadostId/upper-case",
			value("AgendaZadostId", func(text string) bool { return text != strings.ToLower(text) })),
		defect("message-id-16-bit", "reads IdZpravy into 16 bits", "E105/edge/*.IdZpravy/highest E105/status/id-past-last",
			value("IdZpravy", func(text string) bool { return len(text) > 5 })),
		advisory("count-of-one-refused", "wants Pocet above 1", "E303/edge/*.Pocet/lowest",
			value("Pocet", func(text string) bool { return text == "1" })),
		advisory("boolean-words-only", "refuses 1 for true", "E339/edge/*/as-digit",
			value("VcetneImplicitnich", func(text string) bool { return text == "1" })),
		advisory("previous-id-refused", "does not know PredchoziZadostId", "E*/edge/*.PredchoziZadostId/given",
			value("PredchoziZadostId", func(string) bool { return true })),
		defect("decisions-unsupported", "refuses TypVypisu R", "E105/edge/*/listed-R",
			value("TypVypisu", func(text string) bool { return text == "R" })),
		defect("end-of-interval-required", "demands the optional CasZmenyDo", "E105/edge/*.CasZmenyDo/missing",
			refuse("E105", func(c *call) bool { return c.Parameter("CasZmenyOd") != nil && c.Parameter("CasZmenyDo") == nil })),
		defect("invalid-is-empty-list", "answers an invalid request with an empty list",
			"E105/edge/*/wrong-type", invalid("E105", func(c *call) {
				c.Answer = reference.Listing(nil, "")
			})),
		defect("invalid-is-unrelated-row", "E303 blames KDatu for any invalid request",
			"E303/edge/ZadostInfo.*/too-long", invalid("E303", func(c *call) {
				c.Answer = reference.Outcome(reference.Error, "NEPOVOLENY DATUM", "")
			})),
		advisory("invalid-is-warning", "answers an invalid request with VAROVANI", "E105/edge/*/too-long", invalid("E105", func(c *call) {
			c.Answer = reference.Outcome(reference.Warning, "NEVALIDNI DATA", "")
		})),
	}
}

func protocolDefects() []Variant {
	refault := func(from, to string) hook {
		return enveloped(every, func(c *call) {
			if c.Fault != nil && c.Fault.Code == from {
				c.Response.Child("faultcode").SetText("soapenv:" + to)
			}
		})
	}
	hasPrefix := func(prefix string) func([]byte) bool {
		return func(body []byte) bool { return bytes.HasPrefix(body, []byte(prefix)) }
	}
	faultOnHeader := func(test func(entry *node) bool) hook {
		return parsed(every, func(c *call) {
			if slices.ContainsFunc(c.Request.Child("Header").Elements(), test) {
				c.Fault = &reference.Fault{Code: "MustUnderstand", Text: "Unknown header."}
			}
		})
	}
	return []Variant{
		defect("must-understand-ignored", "ignores SOAP headers", "*/protocol/must-understand",
			parsed(every, func(c *call) { c.Request.Child("Header").Remove() })),
		defect("must-understand-as-client", "calls a header that it does not understand a Client Fault",
			"*/protocol/must-understand", refault("MustUnderstand", "Client")),
		defect("any-header-faults", "faults on any unknown header", "*/protocol/optional-header",
			faultOnHeader(func(entry *node) bool { return entry.Name != "Action" })),
		defect("must-understand-zero-faults", `takes mustUnderstand="0" for "1"`, "*/protocol/need-not-understand",
			faultOnHeader(func(entry *node) bool { return entry.AttrIn(soap.Space, "mustUnderstand") == "0" })),
		defect("any-envelope-namespace", "does not look at the envelope's namespace", "*/protocol/other-envelope", parsed(every, func(c *call) {
			for _, part := range []*node{c.Request, c.Request.Child("Body")} {
				if part != nil && c.Request.Name == "Envelope" {
					part.Space = soap.Space
				}
			}
		})),
		defect("bare-payload-accepted", "takes a payload without an envelope", "*/protocol/no-envelope", parsed(every, func(c *call) {
			if isOurs(c.Request) {
				c.Request = soap.Envelope(c.Request)
			}
		})),
		defect("any-root-accepted", "looks for Body under any root", "*/protocol/renamed-envelope",
			parsed(every, func(c *call) { c.Request.Name = "Envelope" })),
		defect("recovering-parser", "closes the tags of a request that was cut short", "*/protocol/ill-formed", received(every, func(c *call) {
			root, _, _ := strings.Cut(strings.TrimPrefix(string(c.Wire.Body), "<"), " ")
			if _, err := xsd.Parse(c.Wire.Body); err != nil && strings.HasSuffix(root, "Envelope") {
				c.Wire.Body = append(c.Wire.Body, "</"+root+">"...)
			}
		})),
		advisory("version-mismatch-as-client", "calls another envelope a Client Fault",
			"*/protocol/version-mismatch", refault("VersionMismatch", "Client")),
		advisory("ill-formed-as-server", "blames ill-formed XML on the Server", "*/protocol/ill-formed-is-client-error",
			refault("Client", "Server")),
		advisory("get-is-ok", "answers GET with a help page", "*/protocol/get", received(every, func(c *call) {
			if c.Method == http.MethodGet {
				c.Reply = reference.Text(http.StatusOK, "You have created a service.")
			}
		})),
		advisory("any-content-type", "ignores Content-Type", "*/protocol/json", received(every, func(c *call) {
			c.Wire.Header.Set("Content-Type", strings.Replace(c.Wire.Header.Get("Content-Type"), "application/json", soap.ContentType, 1))
		})),
		defect("fixed-prefixes", "finds the Body by the prefixes of the examples",
			"*/protocol/other-prefixes */protocol/default-namespaces", parsed(every, func(c *call) {
				if prefix := c.Request.Prefix; prefix != "soapenv" && prefix != "s" {
					c.Fault = &reference.Fault{Code: "Client", Text: "No Body."}
				}
			})),
		defect("comments-break", "takes a comment for an element", "*/protocol/comments", choke(containing("<!--"))),
		defect("one-line-breaks", "expects white space around the Body", "*/protocol/one-line", choke(containing("Body><"))),
		defect("declaration-required", "demands an XML declaration", "*/protocol/no-declaration",
			choke(func(body []byte) bool { return hasPrefix("<")(body) && !hasPrefix("<?xml")(body) })),
		defect("declaration-matched-as-text", "knows one spelling of the XML declaration", "*/protocol/other-declaration",
			choke(func(body []byte) bool { return hasPrefix("<?xml")(body) && !hasPrefix(xmltree.Declaration)(body) })),
		advisory("cdata-breaks", "does not read CDATA sections", "*/protocol/cdata", choke(containing("<![CDATA["))),
		advisory("byte-order-mark-breaks", "stumbles over a byte-order mark", "*/protocol/byte-order-mark", choke(hasPrefix(charset.BOM))),
		advisory("utf-16-refused", "answers UTF-16 with HTTP 415", "*/protocol/utf-16", received(every, func(c *call) {
			if !utf8.Valid(c.Wire.Body) {
				c.Reply = reference.Text(http.StatusUnsupportedMediaType, "Only UTF-8.")
			}
		})),
		defect("default-namespace-loses-data", "finds no records when parameters have no prefix",
			"E*/protocol/default-namespaces", listed(every, func(c *call, records []*node) []*node {
				if c.Payload.Prefix == "" {
					return nil
				}
				return records
			})),
	}
}
