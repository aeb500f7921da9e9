// Package ballast slows the garbage collector down for a job of many small messages.
package ballast

import "runtime"

// Hold keeps some untouched memory until release is called. With a small heap the collector runs hundreds of
// times a second; this raises its threshold, and unlike a higher GOGC it costs a large message nothing.
func Hold() (release func()) {
	weight := make([]byte, 14<<20)
	return func() { runtime.KeepAlive(weight) }
}
