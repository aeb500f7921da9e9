// Package browser drives Chromium for the tests of our pages.
package browser

import (
	"context"
	"os"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

// Flags keep Chromium off the network. Only root needs to give up the sandbox.
func Flags() []string {
	flags := []string{
		"headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "no-sandbox")
	}
	return flags
}

// Tab is one tab of a browser. A step that goes wrong ends the test.
type Tab struct {
	test testing.TB
	ctx  context.Context
}

// Open starts a browser that lives as long as the test.
func Open(tb testing.TB) *Tab {
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(testkit.Tool(tb, "chromium"))}
	for _, flag := range Flags() {
		options = append(options, chromedp.Flag(flag, true))
	}
	limited, cancel := context.WithTimeout(context.WithoutCancel(tb.Context()), 3*time.Minute)
	tb.Cleanup(cancel)
	allocator, cancel := chromedp.NewExecAllocator(limited, options...)
	tb.Cleanup(cancel)
	ctx, cancel := chromedp.NewContext(allocator)
	tb.Cleanup(cancel)
	return &Tab{tb, ctx}
}

// Another opens a further tab in the same browser.
func (t *Tab) Another() *Tab {
	ctx, cancel := chromedp.NewContext(t.ctx)
	t.test.Cleanup(cancel)
	return &Tab{t.test, ctx}
}

// Do takes the steps.
func (t *Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	t.test.Helper()
	if err := chromedp.Do(t.ctx, steps...); err != nil {
		t.test.Fatal(err)
	}
}

// Value returns what a script evaluates to.
func (t *Tab) Value(script string) any {
	t.test.Helper()
	result, err := t.Try(script)
	if err != nil {
		t.test.Fatalf("%s: %v", script, err)
	}
	return result
}

// Try is Value for a script that may fail, as it does while a page loads.
func (t *Tab) Try(script string) (any, error) {
	return chromedp.Run(t.ctx, chromedp.Evaluate[any](script))
}
