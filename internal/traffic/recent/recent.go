// Package recent remembers the last of many things, in bounded memory.
package recent

const (
	mostItems = 5000
	mostBytes = 4 << 20
)

// Map always holds the last 5,000 items, or 4 MiB of them. When its newer half is full, it drops the older half. The zero value is empty.
type Map[T any] struct {
	newer, older map[string]T
	bytes        int
}

// Put remembers an item of this size.
func (m *Map[T]) Put(key string, item T, size int) {
	if m.newer == nil || len(m.newer) >= mostItems || m.bytes >= mostBytes {
		m.older, m.newer, m.bytes = m.newer, map[string]T{}, 0
	}
	m.newer[key], m.bytes = item, m.bytes+size
}

// Get finds an item that has not been forgotten.
func (m *Map[T]) Get(key string) (item T, found bool) {
	if item, found = m.newer[key]; !found {
		item, found = m.older[key]
	}
	return item, found
}
