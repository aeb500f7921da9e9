package sender

import (
	"context"
	"time"

	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Clock measures outages. Tests set one on which a wait takes no time.
type Clock interface {
	Now() time.Time
	Sleep(ctx context.Context, span time.Duration) error
}

// RealClock is the clock on the wall.
type RealClock struct{}

// Now returns the time.
func (RealClock) Now() time.Time { return time.Now() }

// Sleep waits, unless the context ends first.
func (RealClock) Sleep(ctx context.Context, span time.Duration) error {
	return transport.Sleep(ctx, span)
}
