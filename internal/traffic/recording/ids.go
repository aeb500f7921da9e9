package recording

import "github.com/google/uuid"

// RememberedIDs is how many requests back a repeated id is sure to be found.
const RememberedIDs = 250_000

// idHistory remembers ids in bounded memory. When its recent half is full, it drops the older half.
type idHistory struct {
	recent, older map[uuid.UUID]struct{}
}

// seenBefore is false for what is no UUID, which the schema refuses.
func (h *idHistory) seenBefore(text string) bool {
	id, err := uuid.Parse(text)
	if err != nil {
		return false
	}
	_, isRecent := h.recent[id]
	_, isOlder := h.older[id]
	if h.recent == nil || len(h.recent) == RememberedIDs {
		h.older, h.recent = h.recent, map[uuid.UUID]struct{}{}
	}
	h.recent[id] = struct{}{}
	return isRecent || isOlder
}
