package reference

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// QueueCapacity is how many results are kept. The oldest gives way.
const QueueCapacity = 1000

const retention = time.Hour

// Queue holds the results of asynchronous calls.
type Queue struct {
	lock     sync.Mutex
	items    []*item
	lastSeen uint64
}

type item struct {
	number      uint64
	service, id string
	result      *xmltree.Node
	created     time.Time
	// asked is set by the first E100 call, which is told to wait so that clients meet that answer too.
	asked bool
}

func (q *Queue) add(service, id string, result *xmltree.Node, now time.Time) {
	q.lock.Lock()
	defer q.lock.Unlock()
	if len(q.items) == QueueCapacity {
		q.items = slices.Delete(q.items, 0, 1)
	}
	q.lastSeen++
	q.items = append(q.items, &item{number: q.lastSeen, service: service, id: id, result: result, created: now})
}

// Delete drops the results whose ids pass the test.
func (q *Queue) Delete(doomed func(id string) bool) {
	q.lock.Lock()
	defer q.lock.Unlock()
	q.items = slices.DeleteFunc(q.items, func(queued *item) bool { return doomed(queued.id) })
}

// with runs a function on the items that have not expired.
func (q *Queue) with(now time.Time, use func([]*item) Answer) Answer {
	q.lock.Lock()
	defer q.lock.Unlock()
	q.items = slices.DeleteFunc(q.items, func(queued *item) bool { return now.Sub(queued.created) > retention })
	return use(q.items)
}

const (
	e100Name = "IszrAsyncOdpovedZFronty"
	e99Name  = "IszrAsyncVypisFronty"
	e99Space = "urn:cz:isvs:iszr:schemas:" + e99Name + ":v1"
)

var (
	e100     = service{name: e100Name, element: e100Name, wrongService: refuseAtGateway, answer: fetchResult, render: renderResult}
	e99      = service{name: e99Name, element: e99Name, wrongService: refuseAtGateway, answer: listQueue, render: renderPage}
	deletion = service{name: DeleteRoute, element: DeleteRoute, wrongService: refuseAtGateway, answer: deleteResults, render: renderRPP("")}
)

func fetchResult(c *Call) Answer {
	return c.Queue.with(c.Now, func(items []*item) Answer {
		at := slices.IndexFunc(items, func(queued *item) bool { return strings.EqualFold(queued.id, c.Parameter("IszrZadostId").Value()) })
		if at < 0 {
			return Refusal("NENALEZENO", "Ve frontě není výsledek s tímto IszrZadostId.")
		}
		if !items[at].asked {
			items[at].asked = true
			return Refusal("PROBIHA ZPRACOVANI", "Výsledek ještě není připraven.")
		}
		return Answer{Head: Status{Code: OK}, Records: []*xmltree.Node{items[at].result.Clone()}}
	})
}

func renderResult(c *Call, answer Answer) *xmltree.Node {
	space := c.service.space()
	response := c.iszrResponse(space, answer.Head)
	if answer.Head.Subcode == "PROBIHA ZPRACOVANI" {
		response.First().Append(xmltree.Leaf(space, "CekaciCas", "0"))
	}
	response.Insert(0, xmltree.Leaf(space, "KodAsyncSluzby", "E100"))
	if len(answer.Records) > 0 {
		response.Append(xmltree.New(space, "IszrOdpoved",
			xmltree.New(space, e100Name+"DataResponse", xmltree.New(space, "AsyncDotazDataResponse", answer.Records...))))
	}
	return response
}

// listQueue answers with one item more than a page when the list goes on.
func listQueue(c *Call) Answer {
	first, _ := strconv.ParseUint(c.Parameter("IdTransakceOd").Value(), 10, 64)
	since, _ := xstime.Parse(c.Parameter("CasVytvoreniOd").Value())
	return c.Queue.with(c.Now, func(items []*item) Answer {
		answer := Answer{Head: Status{Code: OK}}
		for _, queued := range items {
			if queued.number >= first && !queued.created.Before(since) && len(answer.Records) <= c.Data.PageSize {
				answer.Records = append(answer.Records, xmltree.New(e99Space, "PolozkaFronty", fields(AbstractSpace,
					"KodAsyncSluzby", queued.service, "IszrZadostId", queued.id, "IdTransakce", strconv.FormatUint(queued.number, 10),
					"CasVytvoreni", xstime.Local(queued.created), "CasExpirace", xstime.Local(queued.created.Add(retention)))...))
			}
		}
		return answer
	})
}

func renderPage(c *Call, answer Answer) *xmltree.Node {
	response := c.iszrResponse(AbstractSpace, answer.Head)
	if answer.Head.Code == Error {
		return response
	}
	page, continuation := answer.Records, fields(e99Space, "VypisPokracuje", "false")
	if size := c.Data.PageSize; len(page) > size {
		page, continuation = page[:size], fields(e99Space, "VypisPokracuje", "true", "NasledujiciIdTransakce",
			page[size].Child("IdTransakce").Text)
	}
	data := xmltree.New(e99Space, e99Name+"DataResponse", xmltree.New(e99Space, "IszrAplikacniStatus", continuation...),
		xmltree.New(e99Space, "PolozkyFronty", page...))
	return response.Append(xmltree.New(e99Space, "IszrOdpoved", data))
}

func deleteResults(c *Call) Answer {
	everything, _ := strconv.ParseBool(c.Parameter("SmazatVse").Value())
	c.Queue.Delete(func(id string) bool {
		return everything || slices.ContainsFunc(c.Parameter("IszrZadostIdPolozky").Elements(),
			func(named *xmltree.Node) bool { return strings.EqualFold(named.Value(), id) })
	})
	return Answer{Head: Status{Code: OK}}
}

// IsForQueue reports whether the call is to one of the queue's own services.
func (c *Call) IsForQueue() bool {
	return slices.Contains([]*service{&e99, &e100, &deletion}, c.service)
}
