package offline

import (
	"runtime"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
)

type verdict struct {
	results    []model.Message
	unreadable bool
}

// Each judges the units on all cores and hands over the results in the units' order.
// It reports whether a path could not be read.
func (v *Validator) Each(units []inputs.Unit, take func(unitsDone int, result model.Message)) (unreadable bool) {
	workers := min(runtime.GOMAXPROCS(0), len(units))
	// Units go out in small batches, since waking a goroutine costs as much as judging a small message.
	const largestBatch, batchesAhead = 16, 4
	size := min(max(len(units)/max(workers*batchesAhead*4, 1), 1), largestBatch)

	type batch struct {
		units []inputs.Unit
		done  chan []verdict
	}
	work, inOrder := make(chan batch, workers*batchesAhead), make(chan batch, workers*batchesAhead)
	go func() {
		defer close(work)
		defer close(inOrder)
		for start := 0; start < len(units); start += size {
			next := batch{units[start:min(start+size, len(units))], make(chan []verdict, 1)}
			inOrder <- next
			work <- next
		}
	}()
	for range workers {
		go func() {
			for next := range work {
				verdicts := make([]verdict, len(next.units))
				for i, unit := range next.units {
					verdicts[i].results, verdicts[i].unreadable = v.Unit(unit)
				}
				next.done <- verdicts
			}
		}()
	}

	done := 0
	for next := range inOrder {
		for _, one := range <-next.done {
			done, unreadable = done+1, unreadable || one.unreadable
			for _, result := range one.results {
				take(done, result)
			}
		}
	}
	return unreadable
}
