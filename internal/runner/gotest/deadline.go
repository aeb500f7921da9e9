package gotest

import (
	"context"
	"flag"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
)

// started is a little before the moment from which go test counts its -timeout.
var started = time.Now()

// Forever stands for no limit, which Ginkgo's timeout cannot express.
const Forever = 365 * 24 * time.Hour

// Timeout returns go test's limit, or 0 if there is none.
func Timeout() time.Duration {
	limit, _ := time.ParseDuration(flagValue("test.timeout"))
	return limit
}

// UntilTimeout returns a context that ends early enough for the reports to be written, since at its limit go test only panics.
func UntilTimeout() (context.Context, context.CancelFunc) {
	if limit := Timeout(); limit > 0 {
		return context.WithDeadline(context.Background(), started.Add(limit-timeForReports(limit)))
	}
	return context.WithCancel(context.Background())
}

func timeForReports(limit time.Duration) time.Duration {
	const least, most = 5 * time.Second, 2 * time.Minute
	return min(max(limit/10, least), most, limit/2)
}

// OutlastGinkgosHour lifts Ginkgo's default limit where go test's own is longer. A limit that the user has given to Ginkgo stays.
func OutlastGinkgosHour() {
	const name = "ginkgo.timeout"
	settings, _ := ginkgo.GinkgoConfiguration()
	isGiven := settings.Timeout != types.NewDefaultSuiteConfig().Timeout
	flag.Visit(func(given *flag.Flag) { isGiven = isGiven || given.Name == name })
	if limit := Timeout(); !isGiven && (limit == 0 || limit > settings.Timeout) {
		// It fails only outside a test binary, where Ginkgo has no flags.
		_ = flag.Set(name, Forever.String())
	}
}
