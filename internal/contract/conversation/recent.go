package conversation

import (
	"hash/crc32"
	"hash/maphash"

	"github.com/google/uuid"
)

// recent always holds the last 5,000 items, or 4 MiB of them. When its newer half is full, it drops the older half.
type recent[T any] struct {
	newer, older map[string]T
	bytes        int
}

func (m *recent[T]) put(key string, item T, size int) {
	const mostItems, mostBytes = 5000, 4 << 20
	if m.newer == nil || len(m.newer) >= mostItems || m.bytes >= mostBytes {
		m.older, m.newer, m.bytes = m.newer, map[string]T{}, 0
	}
	m.newer[key], m.bytes = item, m.bytes+size
}

func (m *recent[T]) get(key string) (item T, found bool) {
	if item, found = m.newer[key]; !found {
		item, found = m.older[key]
	}
	return item, found
}

// RememberedIDs is how many requests back a repeated id is sure to be found.
const RememberedIDs = 250_000

// idHistory is recent for ids, of which it holds far more. So it keeps only 64 bits of each, and a mark of 32.
type idHistory struct {
	newer, older map[uint64]uint32
}

var idSeed = maphash.MakeSeed()

// swap remembers an id with a mark, and returns the mark that it had before. What is no UUID is never found, since the schema refuses it.
func (h *idHistory) swap(text string, mark uint32) (earlier uint32, found bool) {
	id, err := uuid.Parse(text)
	if err != nil {
		return 0, false
	}
	key := maphash.Bytes(idSeed, id[:])
	if earlier, found = h.newer[key]; !found {
		earlier, found = h.older[key]
	}
	if h.newer == nil || len(h.newer) == RememberedIDs {
		h.older, h.newer = h.newer, map[uint64]uint32{}
	}
	h.newer[key] = mark
	return earlier, found
}

func markOf(text string) uint32 { return crc32.ChecksumIEEE([]byte(text)) }
