package variants

import (
	"bytes"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func dialect(name, summary string, hooks ...hook) Variant {
	return Variant{Name: name, Summary: summary, Hooks: hooks}
}

// Dialects returns the legal dialects and the other data sets. The suite may fail nothing on any of them.
func Dialects() []Variant {
	return slices.Concat(wireDialects(), statusDialects(), queueDialects(), dataSets(), formerDefects(), []Variant{knownCallers()})
}

func relabel(encoding string, encode func([]byte) []byte) hook {
	return written(every, func(c *call) {
		c.Reply.Header.Set("Content-Type", strings.Replace(c.Reply.Header.Get("Content-Type"), "utf-8", encoding, 1))
		c.Reply.Body = encode(bytes.Replace(c.Reply.Body, []byte("utf-8"), []byte(encoding), 1))
	})
}

func inZone(zone *time.Location) hook {
	return rendered(every, func(c *call) {
		c.Response.Walk(func(element *node) {
			if instant, isTime := xstime.Parse(element.Text); isTime {
				element.Text = xstime.Format(instant.In(zone))
			}
		})
	})
}

func wireDialects() []Variant {
	marked := written(every, func(c *call) { c.Reply.Body = append([]byte(charset.BOM), c.Reply.Body...) })
	style := func(style xmltree.Style) hook { return enveloped(every, func(c *call) { c.Style = style }) }
	return []Variant{
		dialect("default-namespaces", "one line, with default namespaces", style(xmltree.Style{DefaultNamespaces: true, OneLine: true})),
		dialect("other-prefixes", "other prefixes, comments and CDATA",
			style(xmltree.Style{FreshPrefixes: true, Comment: "generated", CDATA: true})),
		dialect("utc", "every time in UTC", inZone(time.UTC)),
		dialect("far-offset", "every time with the offset +05:30", inZone(time.FixedZone("", 330*60))),
		dialect("bom", "a byte-order mark", marked),
		dialect("bom-gzip", "a byte-order mark, and gzip", marked, written(every, func(c *call) {
			c.Reply.Header.Set("Content-Encoding", "gzip")
			c.Reply.Body = soap.Gzip(c.Reply.Body)
		})),
		dialect("windows-1250", "declared windows-1250", relabel("windows-1250", toWindows1250)),
		dialect("utf-16", "UTF-16", relabel("utf-16", charset.UTF16)),
		dialect("stale-declaration", "UTF-8 by its Content-Type, under a declaration of windows-1250", replaceInReply("utf-8", "windows-1250")),
		dialect("soap-header", "optional entries in the SOAP Header", inHeader(func() *node {
			return xmltree.Leaf("urn:example:trace", "Server", "a1").SetAttr(mustUnderstand("0"))
		})),
		dialect("typed-elements", "xsi:type on the status of each RPP answer, in the queue too",
			each(every, "AplikacniStatus", func(status *node) {
				status.Declare("typed", status.First().Space).SetAttr(xmltree.Attr{Space: xmltree.InstanceSpace, Name: "type",
					Value: "typed:AplikacniStatusType"})
			})),
		dialect("word-list", "G15 lists contexts in one element, and echoes ids in upper case", retext(every, "AgendaZadostId", strings.ToUpper),
			each("G15", "OverPodporuReklamaceDataOdpoved", func(list *node) {
				for _, context := range list.Children[1:] {
					list.First().Text += " " + context.Text
				}
				list.Children = list.Children[:1]
			})),
	}
}

func statusDialects() []Variant {
	caughtEarly := func(c *call) bool {
		return len(c.Violations) > 0 || c.IsForOtherService() ||
			slices.Contains([]string{"CHYBA ROZSAHU", "PRAZDNY POVINNY PARAMETR"}, subcodeOf(c))
	}
	var seen sync.Map
	return []Variant{
		dialect("faults", "Faults in place of CHYBA for invalid requests, and HTTP 400 for ill-formed ones",
			answered(every, func(c *call) {
				if caughtEarly(c) {
					c.Fault = &reference.Fault{Code: "Client.Validation", Text: "The request is not valid."}
				}
			}),
			written(every, func(c *call) {
				if c.Request == nil && c.Fault != nil {
					c.Reply = reference.Text(http.StatusBadRequest, "Bad Request")
				}
			})),
		dialect("gateway", "a gateway refuses invalid requests in the head, without reading their id", answered(every, func(c *call) {
			if caughtEarly(c) {
				c.Answer = reference.Refusal("NEVALIDNI ZADOST", "")
				c.Payload.Find("AgendaZadostId").Remove()
			}
		})),
		dialect("partial-permission", "head VAROVANI with NENI OPRAVNENI for a role that may read only a part", answered(every, func(c *call) {
			if c.Answer.Body != nil && c.Answer.Head.Code == reference.OK {
				c.Answer.Head = reference.Status{Code: warning, Subcode: "NENI OPRAVNENI", Text: "Nepovolené údaje: Agenda"}
			}
		})),
		dialect("subcode-in-head", "NEVALIDNI DATA comes in the head, with no body", upon(every, "NEVALIDNI DATA", func(c *call) {
			c.Answer = reference.Refusal("NEVALIDNI DATA", "")
		})),
		dialect("empty-carriers", "an empty GsbOdpoved, and an empty result while E100 says wait", rendered(every, func(c *call) {
			space := c.Response.Space
			if c.Code == "G15" && c.Answer.Records == nil {
				c.Response.Append(xmltree.New(space, "GsbOdpoved"))
			} else if subcodeOf(c) == "PROBIHA ZPRACOVANI" {
				carrier := xmltree.New(space, "IszrAsyncOdpovedZFrontyDataResponse", xmltree.New(space, "AsyncDotazDataResponse"))
				c.Response.Append(xmltree.New(space, "IszrOdpoved", carrier))
			}
		})),
		dialect("several-details", "a general detail before each specific one, other texts, and head VAROVANI where it is allowed",
			upon("E105", emptyList, func(c *call) { c.Answer.Head = reference.Status{Code: warning} }),
			upon("E208", emptyList, func(c *call) { c.Answer.Head.Code = warning }),
			each(every, "VysledekDetail", func(detail *node) {
				detail.Duplicate()
				detail.First().Text = "SPECIFIKACE V POPISU"
				detail.Child("VysledekPopis").SetText("Viz další detail.")
			})),
		dialect("strict-caller", "refuses any other identity, a repeated id and a stale time", answered(every, func(c *call) {
			header := func(name string) string { return c.Payload.Find(name).Value() }
			sent, _ := xstime.Parse(header("CasZadosti") + header("AgendaCasZadosti"))
			switch _, repeated := seen.LoadOrStore(header("AgendaZadostId"), true); {
			case len(c.Violations) > 0 || subcodeOf(c) == "PRAZDNY POVINNY PARAMETR":
			case header("Agenda")+header("AgendovaRole")+header("Ovm")+strings.TrimLeft(header("Ais"), "+0") != "X999XR112345678999001":
				c.Answer = reference.Refusal("NENI OPRAVNENI EGON", "")
			case repeated:
				c.Answer = reference.Refusal("DUPLICITNI ZADOST", "")
			case c.Now.Sub(sent) > time.Hour:
				c.Answer = reference.Refusal("NEPLATNY CAS", "")
			}
		})),
	}
}

const attachmentID = "result@egoncheck"

func attachmentReference() *node {
	return xmltree.New(reference.RegSpace, "Include").SetAttr(xmltree.Attr{Name: "href", Value: "cid:" + attachmentID})
}

// asMTOM sends every reply as MTOM, with E100's result as an attachment behind the given reference.
func asMTOM(refer func() *node) []hook {
	var attachments sync.Map
	return []hook{
		packResult(func(c *call, result []byte) *node {
			attachments.Store(c, soap.Gzip(result))
			return refer()
		}),
		written(every, func(c *call) {
			if c.Envelope == nil {
				return
			}
			const boundary = "uuid:5c1f0e0a+id=1"
			body := fmt.Appendf(nil,
				"--%s\r\nContent-ID: <root>\r\nContent-Type: application/xop+xml; charset=utf-8; type=\"text/xml\"\r\n\r\n%s\r\n",
				boundary, c.Reply.Body)
			if attachment, found := attachments.LoadAndDelete(c); found {
				body = fmt.Appendf(body, "--%s\r\nContent-ID: <%s>\r\nContent-Type: application/octet-stream\r\n\r\n%s\r\n",
					boundary, attachmentID, attachment)
			}
			c.Reply.Body = fmt.Appendf(body, "--%s--\r\n", boundary)
			c.Reply.Header.Set("Content-Type",
				`multipart/related; type="application/xop+xml"; start="<root>"; start-info="text/xml"; boundary="`+boundary+`"`)
		}),
	}
}

func queueDialects() []Variant {
	return []Variant{
		dialect("compressed-results", "E100 returns gzip in base64, and E99 has pages of two",
			smallPages(), packResult(func(_ *call, result []byte) *node { return base64Data(soap.Gzip(result)) })),
		dialect("mtom", "MTOM, with the queued result as an attachment behind Include", asMTOM(attachmentReference)...),
		dialect("mtom-xop", "MTOM, with the queued result as an xop:Include in Base64Data", asMTOM(func() *node {
			include := attachmentReference()
			include.Space = soap.XOPSpace
			return xmltree.New(reference.RegSpace, "Base64Data", include)
		})...),
		dialect("fetch-removes", "E100 drops a result once it is fetched", rendered("E100", func(c *call) {
			if len(c.Answer.Records) > 0 {
				c.Queue.Delete(func(id string) bool { return id == c.Parameter("IszrZadostId").Value() })
			}
		})),
	}
}

func dataSets() []Variant {
	const longest = 3
	cut := func(report bool) hook {
		return listed(every, func(c *call, records []*node) []*node {
			if report && len(records) > longest {
				c.Answer = reference.Outcome(warning, cutList, "")
			}
			return records[:min(len(records), longest)]
		})
	}
	return []Variant{
		dialect("empty", "no data at all", received(every, func(c *call) { c.Data = reference.Data{PageSize: c.Data.PageSize} })),
		dialect("large", "thousands of records, with gaps in their ids, equal times and awkward names", large()),
		dialect("any-subset", "E303 keeps other records of a cut list each time, and prints them in descending order", anySubset()...),
		dialect("growing", "data that grows with every call", growing()),
		dialect("cut-lists", "lists end after three records, and say so", cut(true)),
		dialect("silently-cut-lists", "lists end after three records, without a word", cut(false)),
		dialect("other-records", "records from other years than the documented requests ask for", received(every, func(c *call) {
			c.Data.Changes = changed(c.Data.Changes, func(change *reference.Change) {
				change.At, change.ID = change.At.AddDate(2, 0, 0), change.ID+40000
			})
			c.Data.MandateChanges = changed(c.Data.MandateChanges, func(change *reference.MandateChange) { change.At = change.At.AddDate(-1, 0, 0) })
		})),
		dialect("categories", "E303 answers for a subject with its category, and for an AIS with that AIS alone",
			listed("E303", func(c *call, records []*node) []*node {
				for _, record := range records {
					if c.Parameter("IdentifikatorOs") != nil {
						record.Child("IdentifikatorOs").SetText("KO42")
					}
					if asked, systems := c.Parameter("KodAis"), record.Child("SeznamKoduAis"); asked != nil {
						systems.Children = without(systems.Children, func(system *node) bool { return system.Text != strings.TrimLeft(asked.Value(), "+0") })
					}
				}
				return records
			})),
		dialect("highest-ids", "the last change of each feed has the highest id that its type allows", received(every, func(c *call) {
			c.Data.Changes, c.Data.MandateChanges = slices.Clone(c.Data.Changes), slices.Clone(c.Data.MandateChanges)
			c.Data.Changes[len(c.Data.Changes)-1].ID = math.MaxInt32
			c.Data.MandateChanges[len(c.Data.MandateChanges)-1].ID = math.MaxInt64
		})),
		dialect("bare-spuus", "an SPUU is written without .9999, and an unknown one is invalid with it",
			rendered(every, func(c *call) {
				c.Response.Walk(func(value *node) { value.Text = strings.TrimSuffix(value.Text, ".9999") })
			}),
			refuse("E208", func(c *call) bool { return c.Parameter("KodSpuu").Value() == "98761231.9999" })),
		dialect("articles", "a provision of a law has an article too", each("E208", "Paragraf", func(paragraph *node) {
			paragraph.Parent.Insert(paragraph.Index(), xmltree.Leaf(paragraph.Space, "Clanek", "II"))
		})),
		dialect("complaints-off", "complaints are switched off on ISSS", complaintsOff()),
	}
}

func large() hook { return received(every, func(c *call) { c.Data = reference.LargeData() }) }

func anySubset() []hook {
	var calls atomic.Int64
	return []hook{
		received("E303", func(c *call) {
			if all := c.Data.Combinations; len(all) > 0 {
				start := int(calls.Add(1)) % len(all)
				c.Data.Combinations = slices.Concat(all[start:], all[:start])
			}
		}),
		listed("E303", func(_ *call, records []*node) []*node {
			slices.Reverse(records)
			return records
		}),
	}
}

// growing adds a record to a service's data each time that service is called, up to a bound.
func growing() hook {
	const most = 400
	var calls sync.Map
	started := time.Now().Truncate(time.Second)
	return received(every, func(c *call) {
		counter, _ := calls.LoadOrStore(c.Code, new(atomic.Int64))
		d := &c.Data
		d.Changes, d.MandateChanges, d.Combinations = slices.Clip(d.Changes), slices.Clip(d.MandateChanges), slices.Clip(d.Combinations)
		for i := range min(int(counter.(*atomic.Int64).Add(1)), most) {
			at := started.Add(time.Duration(i) * time.Millisecond)
			d.Changes = append(d.Changes, reference.Change{ID: 1000 + i, Type: string("APR"[i%3]), At: at, Agenda: "A110", Ovm: "00007064"})
			d.MandateChanges = append(d.MandateChanges,
				reference.MandateChange{ID: int64(5000 + i), At: at, Mandate: fmt.Sprintf("%032X", i), Type: "ZAPIS", Agenda: "A104"})
			d.Combinations = append(d.Combinations,
				reference.Combination{Subject: "00007064", Agenda: "A115", Activity: fmt.Sprint("CR", 70000+i), Ais: []int{33}})
		}
	})
}

// formerDefects are dialects that an earlier release listed as defects. --defect still takes their names.
func formerDefects() []Variant {
	return []Variant{dialect("action-header-faults", "faults on the Action header of the G15 example, as CoreWCF does",
		parsed(every, func(c *call) {
			if c.Request.Child("Header", "Action") != nil {
				c.Fault = &reference.Fault{Code: "MustUnderstand", Text: "Unknown header."}
			}
		}))}
}
