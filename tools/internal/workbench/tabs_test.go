package workbench

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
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
