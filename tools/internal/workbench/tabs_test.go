package workbench

import (
	"fmt"
	"math/rand/v2"
	"net/http/httptest"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// Whatever two tabs do, each sends what it shows, and sends it once.
func TestWhatIsSentIsWhatTheTabShows(t *testing.T) {
	testkit.Exhaustive(t)
	var lock sync.Mutex
	var received [][2]string
	server := endpoint(t, nil, reference.Hook{Code: "E303", Stage: reference.Validated, Apply: func(c *reference.Call) {
		lock.Lock()
		defer lock.Unlock()
		received = append(received, [2]string{c.Parameter("Pocet").Value(), c.Parameter("KodAis").Value()})
	}})
	server.Start()
	sent := func() [][2]string {
		lock.Lock()
		defer lock.Unlock()
		return received
	}

	first := open(t, "call", "endpoint: "+server.URL)
	tabs := []user{first, {first.started, first.Another()}}
	tabs[1].Do(chromedp.Navigate(first.link+"call"), ready)
	fields := [2]string{`[name$="/Pocet"]`, `[name$="/KodAis"]`}
	typed := make([][2]string, len(tabs))
	for i, u := range tabs {
		u.Do(chromedp.SetValue("#service", "E303"), chromedp.WaitReady(fields[0]))
		for j, field := range fields {
			typed[i][j] = u.Value(fmt.Sprintf(`document.querySelector(%q).value`, field)).(string)
		}
	}

	var due [][2]string
	random := rand.New(rand.NewPCG(39, 0))
	for step := range 60 {
		i := random.IntN(len(tabs))
		u, j := tabs[i], random.IntN(len(fields))
		switch random.IntN(8) {
		case 0, 1, 2:
			typed[i][j] = strconv.Itoa(1 + random.IntN(900))
			u.types(fields[j], typed[i][j])
		case 3:
			typed[i][j] = ""
			u.pastes(fields[j], "")
		case 4:
			u.Do(chromedp.Reload(), ready)
		case 5:
			u.Do(chromedp.Click(`nav [href="history"]`), chromedp.WaitReady("main.history:not([inert])"))
			u.Value(`history.back(), 0`)
			u.Eventually(u.Try).WithArguments(`document.querySelector("main.call").inert`).Should(BeFalse())
		default:
			due = append(due, typed[i])
			before := u.Value(`location.search`)
			// The second press of a double click comes with a count of two.
			u.Do(chromedp.Click("#send"), chromedp.DoubleClick("#send"))
			u.Eventually(u.Try).WithArguments(`location.search`).ShouldNot(Equal(before))
			u.sees("#ended").Should(Equal("Finished"))
			u.Expect(sent()).To(Equal(due), "step %d", step)
		}
		// Sometimes the next step comes before the server has seen this one.
		time.Sleep(time.Duration(random.IntN(2)) * 300 * time.Millisecond)
		for j, field := range fields {
			u.Eventually(u.Try).WithArguments(fmt.Sprintf(`document.querySelector(%q).value`, field)).Should(Equal(typed[i][j]), "step %d", step)
		}
	}
	first.Expect(len(due)).To(BeNumerically(">", 5))
}

func TestClearingOneItemOfAListKeepsTheOthers(t *testing.T) {
	testkit.Exhaustive(t)
	bundle, newer := testkit.Official(t, "bundle"), testkit.Official(t, "service-reference")
	library, err := schemaset.Open(bundle, newer)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	mock := reference.New()
	mock.Mock(library)
	server := httptest.NewServer(mock)
	defer server.Close()
	u := open(t, "call", fmt.Sprintf("schemas: [%q, %q]\nendpoint: %s", bundle, newer, server.URL))
	request := func() any { return u.Value(`document.querySelector("#request").value`) }
	u.pastes("#search", "RosČtiSeznamIČO")
	u.Do(chromedp.KeyEvent(kb.Enter))
	u.Eventually(request, "20s").Should(ContainSubstring("RosCtiSeznamIco"))
	u.clicks("#as-xml")
	one := regexp.MustCompile(`<\w+:Ico>00007064</\w+:Ico>`).FindString(request().(string))
	var three string
	for _, ico := range []string{"00007064", "00274046", "00298221"} {
		three += strings.Replace(one, "00007064", ico, 1)
	}
	u.pastes("#request", strings.Replace(request().(string), one, three, 1))
	u.clicks("#as-fields")
	const first = `#fields [value="00007064"]`
	u.Do(chromedp.WaitVisible(first))
	u.pastes(first, "")
	// The form goes to the server and back several times before it is sent.
	time.Sleep(time.Second)
	u.Do(chromedp.Reload(), ready, chromedp.Click("#send"))
	u.Expect(u.Value(`document.querySelector("#try") === null`)).To(BeTrue(), "the reference endpoint has no E29")
	u.sees("#records").Should(MatchRegexp(`\nIco\t.*\n00274046\t.*\n00298221\t.*\s*$`), "each firm has its row")

	u.types("#search", "E2"+kb.Enter)
	u.Expect(u.Value(`[document.querySelector("#service").value, document.querySelector("#not-found").hidden]`)).To(Equal([]any{"E29", false}))
	for range 2 {
		count := u.Value(`document.querySelectorAll("#bundles button").length`)
		u.Value(`window.isOld = true, document.querySelector("#bundles button").click(), 0`)
		u.Eventually(u.Try).WithArguments(`!window.isOld && !document.querySelector("main").inert`).Should(BeTrue())
		u.Expect(u.Value(`document.querySelectorAll("#bundles button").length + 1`)).To(Equal(count))
	}
	u.Expect(request()).To(ContainSubstring("00274046"), "removing a bundle leaves the request alone")
}
