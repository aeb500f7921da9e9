package laws

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/glob"
)

var (
	draws     = flag.Int("draws", 12, "how many deliveries each law is tried on")
	firstSeed = flag.Int("seed", 1, "the seed of the first delivery")
)

// delivery is an endpoint with several defects in one dialect, and the service of it that is tested.
type delivery struct {
	service  string
	defects  []string
	dialects []string
}

func (d delivery) String() string { return fmt.Sprint(d.service, d.defects, d.dialects) }

// start returns a new endpoint, since hooks keep state.
func (d delivery) start() *reference.Server {
	hooks, err := variants.Hooks(d.defects, d.dialects)
	if err != nil {
		panic(err)
	}
	return reference.New(hooks...)
}

// countsCalls lists the variants whose answers depend on the calls before. Two runs that send other calls do not meet the same endpoint.
var countsCalls = []string{
	"stale-node", "stops-serving", "unsteady-gateway", "one-call-per-connection", "growing", "any-subset", "constant-transaction-id",
	"pooled-transaction-ids", "repeated-id-is-invalid", "answer-in-shared-field", "async-newest-result", "queue-start-ignored",
	"e105-value-carried-over", "e303-value-carried-over", "e339-value-carried-over", "g15-value-carried-over",
}

// drawDelivery picks two to eight defects that are meant for one service.
func drawDelivery(random *rand.Rand, leftOut []string) delivery {
	d := delivery{service: []string{"E105", "E208", "E303", "E339", "G15"}[random.IntN(5)]}
	var names []string
	for _, defect := range variants.Defects() {
		if isMeantFor(defect, d.service) && !slices.Contains(leftOut, defect.Name) {
			names = append(names, defect.Name)
		}
	}
	for _, at := range random.Perm(len(names))[:2+random.IntN(7)] {
		d.defects = append(d.defects, names[at])
	}
	dialects := variants.Dialects()
	if dialect := dialects[random.IntN(len(dialects))].Name; !slices.Contains(leftOut, dialect) {
		d.dialects = []string{dialect}
	}
	return d
}

func isMeantFor(defect variants.Variant, service string) bool {
	return slices.ContainsFunc(defect.Meant, func(pattern string) bool {
		return pattern[0] == '*' || glob.Match(service, pattern)
	})
}

// forDeliveries tries a law on each draw. A failure names its seed, which -seed N -draws 1 repeats.
func forDeliveries(t *testing.T, leftOut []string, law func(*testing.T, *rand.Rand, delivery)) {
	testkit.Exhaustive(t)
	for seed := *firstSeed; seed < *firstSeed+*draws; seed++ {
		t.Run(fmt.Sprint("seed-", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 34))
			d := drawDelivery(random, leftOut)
			t.Log(d)
			law(t, random, d)
		})
	}
}
