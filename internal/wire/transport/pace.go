package transport

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// DefaultRate is the requests a second that a host other than loopback gets.
const DefaultRate = 5.0

// RateFor returns the requests a second for a host. Zero means no limit.
func RateFor(host string, configured *float64) float64 {
	switch {
	case configured != nil:
		return *configured
	case IsLoopback(host):
		return 0
	}
	return DefaultRate
}

// pace keeps the time of the last request to each host in a locked file, so that parallel processes share one limit.
func pace(ctx context.Context, host string, configured *float64) error {
	rate := RateFor(host, configured)
	if rate == 0 {
		return nil
	}
	wait, err := reserve(host, time.Duration(float64(time.Second)/rate))
	if err != nil {
		return say.Errorf("cannot keep to the rate limit: %w", err)
	}
	return Sleep(ctx, wait)
}

func reserve(host string, interval time.Duration) (wait time.Duration, err error) {
	folder := filepath.Join(os.TempDir(), "egoncheck-pace-"+strconv.Itoa(os.Getuid()))
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return 0, err
	}
	path := filepath.Join(folder, fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.ToLower(host)))))
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return 0, err
	}
	defer lock.Close()

	now := time.Now()
	slot := now
	// A missing or torn file means that there is no earlier request to wait for.
	stored, _ := os.ReadFile(path)
	if last, err := strconv.ParseInt(string(stored), 10, 64); err == nil {
		// More waiting processes than this means that the clock was set back.
		const mostWaiting = 256
		if next := time.Unix(0, last).Add(interval); next.After(now) && next.Sub(now) <= mostWaiting*interval {
			slot = next
		}
	}
	return slot.Sub(now), os.WriteFile(path, strconv.AppendInt(nil, slot.UnixNano(), 10), 0o600)
}

// IsLoopback reports whether a host's name or address is this machine's own.
func IsLoopback(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
