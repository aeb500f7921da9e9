package clienttest

import (
	"bytes"
	"context"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
)

// export is what the client holds, as the user has shown it.
type export struct {
	content []byte
	// problem says why there is no content.
	problem error
}

// holdings are the rows of one feed in an export, by their ids. A change may be held more than once.
type holdings struct {
	header []string
	rows   map[int64][]sheet.Row
}

// wholeNumber allows the thousands and the empty decimals that Excel and SQL may add.
var wholeNumber = lazy.Pattern(`^"?(-?\d[\d \x{a0}]*)([.,]0+)?"?[;,]*$`)

func idIn(cell string) (int64, bool) {
	parts := wholeNumber().FindStringSubmatch(strings.TrimSpace(cell))
	if parts == nil {
		return 0, false
	}
	id, err := strconv.ParseInt(strings.Join(strings.Fields(parts[1]), ""), 10, 64)
	return id, err == nil
}

// holdingsOf reads a feed's table, or a bare list of ids.
func (e *export) holdingsOf(feed *catalog.Feed) (*holdings, error) {
	if e.problem != nil {
		return nil, e.problem
	}
	lines, err := sheet.Lines(e.content)
	if err != nil {
		return nil, err
	}
	table, err := sheet.Find(lines, feed.ID.Field)
	if err != nil {
		return nil, err
	} else if table == nil {
		if table = listOfIDs(lines, feed.ID.Field); table == nil {
			return nil, say.Errorf("it is no list of ids, and has no column %s", feed.ID.Field)
		}
	}
	held, column := &holdings{table.Header, map[int64][]sheet.Row{}}, table.Column(feed.ID.Field)
	for _, row := range table.Rows {
		switch id, isID := idIn(row.Cells[column]); {
		case slices.ContainsFunc(row.Cells, isOtherID(feed)):
			// The table of the other feed starts here.
			return held, nil
		case len(row.Cells) > len(table.Header):
			return nil, say.Errorf("line %d has more cells than the header; use a separator that no value holds", row.Line)
		case isID:
			held.rows[id] = append(held.rows[id], row)
		case !isNull(row.Cells[column]) && !strings.EqualFold(row.Cells[column], feed.ID.Field) && !sheet.IsUnderline(row.Cells[column]):
			return nil, say.Errorf("line %d has %q for %s, which is no whole number", row.Line, say.Shorten(row.Cells[column]), feed.ID.Field)
		}
	}
	return held, nil
}

func isNull(cell string) bool { return cell == "" || cell == "NULL" }

func isOtherID(feed *catalog.Feed) func(string) bool {
	return func(cell string) bool {
		return slices.ContainsFunc(catalog.WithSuites(), func(s *catalog.Service) bool {
			return s.Feed() != nil && s.Feed().ID != feed.ID && strings.EqualFold(s.Feed().ID.Field, cell)
		})
	}
}

// listOfIDs reads one id on each line, below at most one word as a header. It returns nil for anything else.
func listOfIDs(lines []string, name string) *sheet.Table {
	table, hasHeader := &sheet.Table{Header: []string{name}}, false
	for at, line := range lines {
		line = strings.TrimSpace(line)
		switch _, isID := idIn(line); {
		case isID:
			table.Rows = append(table.Rows, sheet.Row{Line: at + 1, Cells: []string{line}})
		case line == "" || sheet.IsUnderline(line):
		case hasHeader || table.Rows != nil || strings.ContainsAny(line, ";,|\t "):
			return nil
		default:
			hasHeader = true
		}
	}
	return table
}

// exportBy runs the user's command. It still runs after Ctrl-C, which only ends the calls.
func exportBy(ctx context.Context, line string) *export {
	const longest = 2 * time.Minute
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), longest)
	defer cancel()
	var content bytes.Buffer
	remarks := &tail{}
	process, err := launch(inShell(line), &content, remarks)
	if err != nil {
		return &export{problem: err}
	}
	select {
	case <-process.exited:
		// What it has left running, such as a shared connection of ssh, may hold its output open.
		process.drainWithin(time.Second)
	case <-ctx.Done():
	}
	if process.stop(); ctx.Err() != nil || !process.drainWithin(time.Second) {
		return &export{problem: say.Errorf("the command of --stored did not end within %s%s", say.Span(longest), quoted(remarks.lastLine()))}
	}
	if crash := process.crash(remarks.lastLine()); !crash.IsZero() {
		return &export{problem: say.Errorf("the command of --stored %s", crash)}
	}
	return &export{content: content.Bytes()}
}

// avoidStoredIDs keeps the ledger off the ids that the store holds before the test, so that no old row can stand in for a lost change.
// A store that does not exist yet cannot be exported, and holds none.
func (t *Test) avoidStoredIDs(before *export) {
	for _, l := range t.feedLanes() {
		if held, err := before.holdingsOf(l.feed); err == nil {
			l.ledger.taken = map[int64]bool{}
			for id := range held.rows {
				l.ledger.taken[id] = true
			}
		}
	}
}

func (t *Test) feedLanes() []*lane {
	return slices.DeleteFunc(slices.Clone(t.lanes), func(l *lane) bool { return l.feed == nil })
}

// awaitUpload is Await for the page, where the test ends when the tester hands over the export, or stops it.
func (t *Test) awaitUpload(ctx context.Context) {
	var asked terminal.StoreRequest
	t.out.TellPage(terminal.Event{Store: &asked})
	for ; ctx.Err() == nil && t.store == nil; time.Sleep(pollInterval) {
		now := terminal.StoreRequest{IsDue: t.now().isDone, Problem: asked.Problem}
		if content, err := os.ReadFile(terminal.ExportFile); err == nil {
			// The page removes the whole folder when the job ends.
			_ = os.Remove(terminal.ExportFile)
			now.Problem = t.takeUpload(&export{content: content}).In(t.out.Language)
		}
		if now != asked {
			asked = now
			t.out.TellPage(terminal.Event{Store: &asked})
		}
	}
	t.stop(say.That("the test was stopped"))
}

// takeUpload says why an export cannot be used, so that the tester can choose another file without testing again.
func (t *Test) takeUpload(uploaded *export) say.Phrase {
	for _, l := range t.feedLanes() {
		if _, err := uploaded.holdingsOf(l.feed); err != nil {
			return unreadable(err)
		}
	}
	t.store = uploaded
	return say.Phrase{}
}

func unreadable(err error) say.Phrase {
	return say.That("the export of the client's store cannot be used: %s", say.Reason(err))
}
