package variants

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"github.com/egoncheck/egoncheck/internal/reference"
)

// registered lists the AIS that the endpoint knows: that of the test identity, and a second one.
var registered = []int{999001, 145}

// aisOf is 0 for a request that names none.
func aisOf(c *call) int {
	ais, _ := strconv.Atoi(cmp.Or(c.Payload.Child("ZadostInfo", "Ais"), c.Payload.Child("ZadatelInfo", "Ais")).Value())
	return ais
}

func refuseCallers(isUnwelcome func(*call) bool) hook {
	return answered(every, func(c *call) {
		if len(c.Violations) == 0 && isUnwelcome(c) {
			c.Answer = reference.Refusal("NENI OPRAVNENI", "Žadatel není oprávněn službu volat.")
		}
	})
}

func refuseUnregistered() hook {
	return refuseCallers(func(c *call) bool { return aisOf(c) != 0 && !slices.Contains(registered, aisOf(c)) })
}

// refuseAnonymous holds an AIS to the credentials with which it has once come, as a registration of its certificate would.
func refuseAnonymous() hook {
	var withCredentials sync.Map
	return refuseCallers(func(c *call) bool {
		if c.HTTP.Header.Get("Authorization") != "" || c.HTTP.TLS != nil && len(c.HTTP.TLS.PeerCertificates) > 0 {
			withCredentials.Store(aisOf(c), true)
			return false
		}
		_, hadSome := withCredentials.Load(aisOf(c))
		return hadSome
	})
}

// ownQueues gives each AIS a queue of its own, apart from the calls of one service of the queue.
func ownQueues(sharedWith string) hook {
	var queues sync.Map
	return valid(every, func(c *call) {
		owner := aisOf(c)
		if c.Code == sharedWith {
			owner = registered[0]
		}
		queue, _ := queues.LoadOrStore(owner, &reference.Queue{})
		c.Queue = queue.(*reference.Queue)
	})
}

func knownCallers() Variant {
	return dialect("known-callers", "serves only AIS 999001 and 145, each with its own queue, and wants credentials that it has once seen",
		refuseUnregistered(), refuseAnonymous(), ownQueues(""))
}

// settingDefects show only in a run that has the settings for them.
func settingDefects() []Variant {
	defects := []Variant{
		advisory("credentials-optional", "serves a caller without its certificate", "*/access/no-certificate",
			refuseUnregistered(), ownQueues("")),
		defect("any-caller-served", "serves an AIS that is not registered", "*/access/unregistered-caller", refuseAnonymous(), ownQueues("")),
		advisory("foreign-result-given", "E100 gives a result to any registered AIS", "*/access/foreign-result",
			refuseUnregistered(), refuseAnonymous(), ownQueues("E100")),
		advisory("foreign-entry-listed", "E99 lists the requests of another AIS", "*/access/foreign-result",
			refuseUnregistered(), refuseAnonymous(), ownQueues("E99")),
		defect("e105-user-required", "refuses a request without Uzivatel", "E105/header/no-user",
			refuse("E105", func(c *call) bool { return c.Payload.Child("ZadostInfo", "Uzivatel") == nil })),
	}
	for i := range defects {
		defects[i].NeedsSettings = true
	}
	return defects
}
