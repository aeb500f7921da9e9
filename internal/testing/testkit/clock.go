package testkit

import (
	"context"
	"sync/atomic"
	"time"
)

// Clock jumps ahead in place of sleeping, so that a test can sit through an outage of minutes.
type Clock struct{ skipped atomic.Int64 }

// Now returns the real time plus all that has been skipped.
func (c *Clock) Now() time.Time { return time.Now().Add(c.Skipped()) }

// Sleep returns at once.
func (c *Clock) Sleep(ctx context.Context, span time.Duration) error {
	c.skipped.Add(int64(span))
	return ctx.Err()
}

// Skipped returns how long the sleeps would have taken.
func (c *Clock) Skipped() time.Duration { return time.Duration(c.skipped.Load()) }
