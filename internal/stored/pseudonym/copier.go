// Package pseudonym copies recordings, logs and messages with a stand-in for every value that the protocol does not need.
package pseudonym

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unique"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Copier writes one copy. Its key exists only in memory.
type Copier struct {
	counts
	// Messages counts those that were copied.
	Messages int
	// Tell is told of each message that is left out, or whose copy has other findings than it had.
	Tell func(original model.Message, what say.Phrase)

	*tools
	out    string
	search search

	// files lists what was written, and originals what each message of it should be judged as, in the same order.
	files     []inputs.Unit
	originals []original
	last      offline.Source
	log       *openLog
	err       error
}

type counts struct {
	// Replaced counts values, Dropped the parts that were not understood, and Unknown the messages of which no schema is at hand.
	Replaced, Dropped, Unknown int
}

// tools is what all goroutines share while they copy.
type tools struct {
	judge      *judging.Judge
	key        key
	operations func() map[string]bool
}

// copied is a message with its copy, which is yet to be written.
type copied struct {
	*tools
	counts
	found offline.Judged
	// isSecondHalf says that it was copied with the other half of its exchange.
	isSecondHalf bool
	// Either text is set, or whole and record.
	text   []byte
	whole  *soap.Exchange
	record runfolder.Record
	// originals and accounted are what the final search has to learn.
	originals, accounted []string
}

// original is what is remembered of a copied message. It is kept small, because there is one for each message.
type original struct {
	path, verdict unique.Handle[string]
	// unit counts the files of the copy, up to the one that holds it.
	line, unit int32
}

type openLog struct {
	*bufio.Writer
	file *os.File
	of   string
}

// New claims a folder, which has to be new or empty.
func New(judge *judging.Judge, out string) (*Copier, error) {
	if entries, _ := os.ReadDir(out); len(entries) > 0 {
		return nil, say.Errorf("%s is not empty; give a new folder, so that nothing of an original can be shared with the copy", out)
	}
	operations := sync.OnceValue(func() map[string]bool { return operationsOf(judge.Schemas) })
	return &Copier{tools: &tools{judge, newKey(), operations}, out: out, search: newSearch()}, os.MkdirAll(out, 0o777)
}

// Copy copies messages on all cores, and writes them in their order. Files get numbers, since their names may be personal too.
func (c *Copier) Copy(messages iter.Seq[offline.Judged]) {
	const batch = 32
	waiting := func(yield func(*copied) bool) {
		var last *soap.Exchange
		for found := range messages {
			yield(&copied{tools: c.tools, found: found, isSecondHalf: found.Origin >= offline.Dumped && found.Exchange == last})
			if found.Wire != nil {
				last = found.Exchange
			}
		}
	}
	size := func(one *copied) int { return len(cmp.Or(one.found.Wire, &soap.Message{}).Body) }
	offline.InOrder(waiting, batch, size, (*copied).make, c.write)
}

func (c *copied) make() *copied {
	found := c.found
	x := cmp.Or(found.Exchange, &soap.Exchange{})
	switch isHalf := found.Origin == offline.Dumped && (x.Request == nil || x.Response == nil); {
	case c.isSecondHalf, found.Wire == nil:
	case found.Origin == offline.Logged:
		c.text = c.body(found.Wire, found.Record.Masked, 0)
	case found.Origin == offline.Plain, isHalf:
		c.text = c.body(found.Wire, nil, 0)
	default:
		c.whole, c.record = c.exchange(found.Source)
	}
	return c
}

func (c *Copier) write(one *copied) {
	found := one.found
	c.Replaced, c.Dropped, c.Unknown = c.Replaced+one.Replaced, c.Dropped+one.Dropped, c.Unknown+one.Unknown
	c.search.learn(one.originals, one.accounted)
	switch {
	case c.err != nil:
		return
	case one.isSecondHalf && (found.Wire != nil || found.Origin == offline.Recorded):
	case found.Wire == nil && found.Origin == offline.Dumped && found.Outcome == reports.Skipped:
		return
	case found.Wire == nil:
		c.Tell(found.Message, say.That("not copied: %s", found.Reason.WithoutUnparsed()))
		return
	case found.Origin == offline.Logged:
		c.err = c.addLogged(found, one.text)
	case one.whole == nil:
		c.err = c.addPlain(found, one.text)
	default:
		base := c.nextFile()
		c.files, c.err = append(c.files, inputs.Unit{Path: base + runfolder.RecordSuffix}), runfolder.WriteExchange(base, one.whole, one.record)
	}
	if c.last = found.Source; found.Wire != nil {
		c.Messages++
	}
	path, verdict := unique.Make(found.Path), unique.Make(verdictOf(found.Message))
	c.originals = append(c.originals, original{path, verdict, int32(found.Line), int32(len(c.files))})
}

func (c *Copier) nextFile() string {
	const filesPerFolder = 1000
	number := len(c.files) + 1
	return filepath.Join(c.out, fmt.Sprintf("%04d", number/filesPerFolder), fmt.Sprintf("%06d", number))
}

func (c *Copier) addPlain(found offline.Judged, text []byte) error {
	name := runfolder.RequestFile
	if found.IsResponse() {
		name = runfolder.ResponseFile
	}
	path := name(c.nextFile())
	if found.Beside != nil && found.Beside == c.last.Wire {
		first := &c.files[len(c.files)-1]
		if path = name(first.Path[:strings.LastIndex(first.Path, "-")]); path == first.Path {
			path = strings.TrimSuffix(path, ".xml") + "2.xml"
		}
		first.Partner = path
	} else {
		c.files = append(c.files, inputs.Unit{Path: path})
	}
	return errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, text, 0o666))
}

// addLogged keeps a log's messages in one file, and none of the text between them.
func (c *Copier) addLogged(found offline.Judged, text []byte) (err error) {
	if c.log == nil || c.log.of != found.Path {
		path := c.nextFile() + "-log.txt"
		if err = errors.Join(c.closeLog(), os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
			return err
		}
		c.files, c.log = append(c.files, inputs.Unit{Path: path}), &openLog{of: found.Path}
		if c.log.file, err = os.Create(path); err != nil {
			c.log = nil
			return err
		}
		c.log.Writer = bufio.NewWriterSize(c.log.file, 1<<16)
	}
	_, err = fmt.Fprintf(c.log, "The message from line %d:\n%s", found.Line, text)
	return err
}

func (c *Copier) closeLog() error {
	if c.log == nil {
		return nil
	}
	return errors.Join(c.log.Flush(), c.log.file.Close())
}
