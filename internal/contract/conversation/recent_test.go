package conversation

import (
	"strconv"
	"testing"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"
)

func TestTheHistoryOfIDsIsBounded(t *testing.T) {
	g := NewWithT(t)
	var history idHistory
	id := func(n int) string { return uuid.UUID{byte(n), byte(n >> 8), byte(n >> 16)}.String() }
	for n := range 3*RememberedIDs + 1 {
		history.swap(id(n), uint32(n))
	}
	g.Expect(len(history.newer) + len(history.older)).To(BeNumerically("<=", 2*RememberedIDs))
	mark, found := history.swap(id(2*RememberedIDs), 0)
	g.Expect(found).To(BeTrue())
	g.Expect(mark).To(BeEquivalentTo(2 * RememberedIDs))
}

func TestRecentItemsAreBoundedByTheirSize(t *testing.T) {
	var items recent[int]
	for n := range 100 {
		items.put(strconv.Itoa(n), n, 1<<20)
	}
	_, hasOld := items.get("90")
	_, hasNew := items.get("96")
	NewWithT(t).Expect([]bool{hasOld, hasNew}).To(Equal([]bool{false, true}))
}
