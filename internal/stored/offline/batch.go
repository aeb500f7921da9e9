package offline

import (
	"context"
	"iter"
	"os"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// workers is the number of cores that the program may use. It is taken at the start, since a command may later give Go spare processors.
var workers = runtime.GOMAXPROCS(0)

// InOrder works on all cores, and hands over the results in the order of the items. weight is an item's size in bytes.
func InOrder[Item, Result any](items iter.Seq[Item], batchSize int, weight func(Item) int, work func(Item) Result, take func(Result)) {
	const batchesAhead, heaviestBatch, mostInFlight = 4, 128 << 10, 4 << 20
	type batch struct {
		items  []Item
		weight int64
		done   chan []Result
	}
	room := semaphore.NewWeighted(mostInFlight)
	waiting, ordered := make(chan batch, workers*batchesAhead), make(chan batch, workers*batchesAhead)
	// Items go out in batches, since waking a goroutine costs as much as judging a small message.
	go func() {
		var next batch
		send := func() {
			next.done = make(chan []Result, 1)
			// It fails only with a context that ends.
			_ = room.Acquire(context.Background(), next.weight)
			ordered <- next
			waiting <- next
			next = batch{}
		}
		for item := range items {
			next.items, next.weight = append(next.items, item), min(next.weight+int64(weight(item)), mostInFlight)
			if len(next.items) >= batchSize || next.weight >= heaviestBatch {
				send()
			}
		}
		send()
		close(waiting)
		close(ordered)
	}()
	for range workers {
		go func() {
			for next := range waiting {
				results := make([]Result, len(next.items))
				for i, item := range next.items {
					results[i] = work(item)
				}
				next.done <- results
			}
		}()
	}
	for next := range ordered {
		for _, result := range <-next.done {
			take(result)
		}
		room.Release(next.weight)
	}
}

const largestBatch = 16

// Summary is what there is to say of the files, besides their messages.
type Summary struct {
	// Unreadable says that a path could not be read at all.
	Unreadable bool
	// WithoutMessage counts the optional files that hold none.
	WithoutMessage int
}

// PrintPassedOver tells of the files that have no result.
func (s Summary) PrintPassedOver(out *terminal.Terminal, listing inputs.Listing) {
	if listing.PassedOver > 0 {
		out.Line("Not read: %d {file|files} with an extension other than .log, %s. --all-files reads them.",
			listing.PassedOver, strings.Join(inputs.Extensions, ", "))
	}
	if s.WithoutMessage > 0 {
		out.Line("Without a message: %d {file|files}.", s.WithoutMessage)
	}
}

// Each judges the units, and hands over the results in their order.
func (v *Validator) Each(units []inputs.Unit, take func(unitsDone int, result Judged)) Summary {
	return v.each(units, func(done int, result Judged) { take(done, v.showable(v.masked(result))) })
}

func (v *Validator) each(units []inputs.Unit, take func(unitsDone int, result Judged)) (summary Summary) {
	done := 0
	out := &sink{summary: &summary, take: func(result Judged) { take(done, result) }}
	size := min(len(units)/(16*workers), largestBatch)
	from := source{open: v.openFile}
	judge := func(unit inputs.Unit) []*file { return v.unit(from, unit) }
	InOrder(slices.Values(units), size, v.weigh, judge, func(files []*file) {
		done++
		out.pour(files)
	})
	out.endTalk()
	return summary
}

// weigh estimates a unit's size, by which InOrder limits how many messages wait in memory with their results.
func (v *Validator) weigh(unit inputs.Unit) (bytes int) {
	if base, isRecord := strings.CutSuffix(unit.Path, runfolder.RecordSuffix); isRecord {
		unit = inputs.Unit{Path: runfolder.RequestFile(base), Partner: runfolder.ResponseFile(base)}
	} else if !v.keeps() {
		return 0
	}
	for _, path := range []string{unit.Path, unit.Partner} {
		if info, err := os.Stat(path); err == nil {
			bytes += int(info.Size())
		}
	}
	return bytes
}

// sink takes the results of files.
type sink struct {
	summary *Summary
	take    func(Judged)
	taken   int
	talk    *talk
}

func (s *sink) add(result Judged) {
	s.taken++
	s.take(result)
}

func (s *sink) pour(files []*file) {
	for _, f := range files {
		before := s.taken
		if f.later != nil {
			guarded(f, func() { f.later(s) })
		}
		for _, result := range f.results {
			s.add(result)
		}
		s.summary.Unreadable = s.summary.Unreadable || f.unreadable
		switch {
		case s.taken > before, f.isSilent:
		case f.optional:
			s.summary.WithoutMessage++
		default:
			s.add(unjudged(f.path, reports.Error, say.That("it holds no SOAP message: it is %s", f.what)))
		}
	}
}

// guarded keeps one file from stopping the others, even if it finds a fault in us.
func guarded(f *file, do func()) {
	defer func() {
		if fault := recover(); fault != nil {
			f.judged, f.results = nil, []Judged{unjudged(f.path, reports.Error, say.That("a fault in egoncheck itself: %v", fault))}
		}
	}()
	do()
}
