package variants

import (
	"encoding/base64"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// queued runs on the response that is about to be queued.
func queued(apply func(c *call)) hook {
	return rendered(every, func(c *call) {
		if c.Async {
			apply(c)
		}
	})
}

// packResult replaces E100's inline result by KomprimovanaData, whose content pack makes from the result's XML.
func packResult(pack func(c *call, result []byte) *node) hook {
	return rendered("E100", func(c *call) {
		if carrier := c.Response.Find("AsyncDotazDataResponse"); carrier != nil {
			result := append([]byte(xmltree.Declaration), carrier.First().Bytes()...)
			carrier.Name, carrier.Children = "KomprimovanaData", nil
			carrier.SetAttr(xmltree.Attr{Name: "metoda", Value: "gzip"}).Append(pack(c, result))
		}
	})
}

func base64Data(data []byte) *node {
	return xmltree.Leaf(reference.RegSpace, "Base64Data", base64.StdEncoding.EncodeToString(data))
}

func smallPages() hook { return received("E99", func(c *call) { c.Data.PageSize = 2 }) }

func asyncDefects() []Variant {
	const results = "*/async/same-result"
	var newest atomic.Value
	return []Variant{
		defect("async-refused", "refuses ?async", "*/async/acknowledged", answered(every, func(c *call) {
			if c.Async {
				c.Answer = reference.Refusal("JENOM SYNC", "")
			}
		})),
		defect("async-without-id", "acknowledges without IszrZadostId", "*/async/acknowledged",
			acknowledged(every, func(c *call) { c.Response.Find("IszrZadostId").Remove() })),
		defect("async-ignored", "answers at once and queues nothing", results, received(every, func(c *call) { c.Async = false })),
		defect("async-other-id", "acknowledges with an id that is not the queued one", results,
			acknowledged(every, func(c *call) { c.Response.Find("IszrZadostId").SetText(uuid.NewString()) })),
		defect("async-loses-record", "queues the result without its last record",
			"E105/async/same-result E303/async/same-result E339/async/same-result", listed(every, func(c *call, records []*node) []*node {
				if c.Async {
					return records[:len(records)-1]
				}
				return records
			})),
		defect("async-ignores-type", "E105 ignores TypVypisu when asynchronous", "E105/async/same-result",
			given("E105", "TypVypisu", func(c *call, kind *node) {
				if c.Async {
					kind.Text = "V"
				}
			})),
		defect("async-errors-become-empty", "queues an empty list in place of an error", "*/async/refused-result", answered(every, func(c *call) {
			if c.Async && c.Answer.Body != nil && c.Answer.Body.Code == failure {
				c.Answer = reference.Listing(nil, "")
			}
		})),
		defect("async-result-not-echoed", "queues a result with another AgendaZadostId", results,
			queued(func(c *call) { c.Response.Find("AgendaZadostId").SetText(uuid.NewString()) })),
		defect("async-result-without-head", "queues a result without OdpovedInfo", results,
			queued(func(c *call) { c.Response.First().Remove() })),
		defect("async-data-only", "queues the data without the response element around it", results, queued(func(c *call) {
			if data := c.Response.Child("RppOdpoved").First(); data != nil {
				c.Response = data.Clone()
			}
		})),
		defect("async-newest-result", "E100 returns the newest result whatever the id", "*/async/two-results",
			acknowledged(every, func(c *call) { newest.Store(c.TransactionID) }),
			rewrite("E100", "IszrZadostId", func(asked string) string {
				if id, known := newest.Load().(string); known {
					return id
				}
				return asked
			})),
		defect("async-pending-is-not-found", "E100 calls a result that is not ready unknown", results,
			upon("E100", "PROBIHA ZPRACOVANI", func(c *call) { c.Answer.Head.Subcode = "NENALEZENO" })),
		defect("async-unknown-is-pending", "E100 tells an unknown id to wait", "*/async/unknown-id",
			upon("E100", "NENALEZENO", func(c *call) { c.Answer.Head.Subcode = "PROBIHA ZPRACOVANI" })),
		defect("async-not-compressed", "says gzip over a result that is not compressed", results,
			packResult(func(_ *call, result []byte) *node { return base64Data(result) })),
		defect("async-attachment-missing", "refers to an MTOM attachment that it does not send", results,
			packResult(func(*call, []byte) *node { return attachmentReference() })),
		defect("async-head-in-abstract", "E100 writes OdpovedInfo in the namespace of the other services",
			results, rendered("E100", func(c *call) {
				c.Response.Child("OdpovedInfo").Space = reference.AbstractSpace
			})),
		advisory("queue-list-empty", "E99 shows nothing", "*/async/listed", answered("E99", func(c *call) { c.Answer.Records = nil })),
		advisory("queue-first-page-only", "E99 never says that the list goes on", "*/async/listed",
			smallPages(), retext("E99", "VypisPokracuje", always("false"))),
		advisory("queue-pages-loop", "E99 always names its first item as the next", "*/async/listed",
			smallPages(), retext("E99", "NasledujiciIdTransakce", always("1"))),
		defect("queue-start-exclusive", "E99 leaves out the item with IdTransakceOd", "E105/async/listed-from-id",
			rewrite("E99", "IdTransakceOd", plus(1))),
		defect("queue-start-ignored", "E99 ignores IdTransakceOd", "*/async/listed-from-id", drop("E99", "IdTransakceOd")),
		advisory("queue-shows-old-items", "E99 shows items from before CasVytvoreniOd", "*/async/listed",
			retext("E99", "CasVytvoreni", always("2020-01-01T00:00:00Z"))),
		advisory("queue-deletes-nothing", "says OK and deletes nothing", "*/async/deleted", drop(reference.DeleteRoute, "IszrZadostIdPolozky")),
		advisory("queue-deletes-everything", "deletes the whole queue for one id", "*/async/deleted", valid(reference.DeleteRoute, func(c *call) {
			c.Queue.Delete(func(string) bool { return true })
		})),
	}
}
