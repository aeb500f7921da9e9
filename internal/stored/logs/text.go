package logs

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Text is a message as it may have been before it was logged.
type Text struct {
	// XML is in UTF-8.
	XML []byte
	// Lines gives, for each line of XML, that of the log. It is nil where they go in step.
	Lines []int
	// Hidden names the elements whose values the logger replaced, or that hold a variable.
	Hidden []string
	// IsGuess says that lines were joined or cut where nothing marks the place, so a fault in XML may be ours.
	IsGuess bool
	// isPieced says that the log has the message in several records, of which it may have lost or mixed some.
	isPieced bool
}

const (
	// MostLayers is how many wrappings are taken off one message.
	MostLayers = 8
	// mostReadings bounds the search for the order of the layers.
	mostReadings = 12
)

// A layer takes one kind of wrapping off. It reports false if the text shows no sign of it.
type layer func(wrapped) (wrapped, bool)

// layers are tried in this order, which is the likeliest from the outside in.
var layers = []layer{
	withoutChunks, withoutRecords, withoutFolds, withoutSoftFolds, withoutColours, withoutFrames,
	withoutDoubledQuotes, withoutEntities, withoutMarks, withoutEscapes, withoutForeignLines, withoutHardBreaks,
}

// Readings yields what the message may have been, the likeliest first. If it looks plain, that is the text as it stands.
func (e Envelope) Readings(yield func(text Text, isPeeled bool) bool) {
	looksPlain := e.looksPlain()
	if looksPlain && !yield(e.finish(wrapped{}, e.Raw, nil), false) {
		return
	}
	count := 0
	var peel func(w wrapped, depth int) bool
	peel = func(w wrapped, depth int) bool {
		for _, undo := range layers {
			if depth == MostLayers {
				break
			}
			if inner, isWrapped := undo(w); isWrapped && inner.trim() && !peel(inner, depth+1) {
				return false
			}
		}
		count++
		return (depth == 0 && looksPlain || yield(e.finish(w, w.body(), w.lines), true)) && count < mostReadings
	}
	peel(e.wrapped(), 0)
}

func (e Envelope) looksPlain() bool {
	head := e.Raw[:min(len(e.Raw), 200)]
	return e.tag.opener == "<" && (bytes.Contains(head, []byte(`="http`)) || bytes.Contains(head, []byte(`="urn`)))
}

// IsEscaped reports whether the log holds the message as a string.
func (e Envelope) IsEscaped() bool {
	w := e.wrapped()
	return slices.ContainsFunc([]layer{withoutDoubledQuotes, withoutEntities, withoutEscapes}, func(undo layer) bool {
		_, isWrapped := undo(w)
		return isWrapped
	})
}

func (e Envelope) finish(w wrapped, body []byte, lines []int) Text {
	// SoapUI has to split the end of a CDATA section that stands inside its own.
	text := Text{XML: bytes.ReplaceAll(body, []byte("]]]]>><![CDATA["), []byte("]]>")), Lines: lines, IsGuess: w.isGuess, isPieced: w.isPieced}
	if !utf8.Valid(text.XML) {
		// A logger writes in the machine's code page, whatever the message declares.
		text.XML, _ = charmap.Windows1250.NewDecoder().Bytes(text.XML)
	}
	text.XML = append(text.XML, "</"+e.tag.prefix+e.tag.name+">"...)
	if text.Hidden = hiddenIn(text.XML); e.isPacked {
		text.Lines = slices.Repeat([]int{e.Line}, bytes.Count(text.XML, []byte("\n"))+1)
	}
	return text
}

// wrapped is a message with the rest of its first and last line, since a layer is recognised by whole lines.
type wrapped struct {
	// data has startMark before the message, and endMark in place of its end tag.
	data []byte
	// lines gives the log's line for each of its own.
	lines                         []int
	isGuess, isPieced, isUnfolded bool
}

// These marks stand at the start and the end of the message while layers are taken off. They are private characters, which no layer
// changes.
const startMark, endMark = "\ue5e1", "\ue5e2"

func (e Envelope) wrapped() wrapped {
	w := wrapped{data: slices.Concat(e.lead, []byte(startMark), e.Raw, []byte(endMark), e.trail)}
	for i := range bytes.Count(e.Raw, []byte("\n")) + 1 {
		w.lines = append(w.lines, e.Line+i)
	}
	return w
}

func (w wrapped) bounds() (start, end int) {
	return bytes.Index(w.data, []byte(startMark)), bytes.LastIndex(w.data, []byte(endMark))
}

func (w wrapped) body() []byte {
	start, end := w.bounds()
	return w.data[start+len(startMark) : end]
}

// head is where the signs of an escaping are looked for. A value further on may have a backslash of its own.
func (w wrapped) head() []byte {
	head := w.body()
	head = head[:min(len(head), after)]
	return head[:min(len(head), 2*bytes.Index(head, []byte("Body"))+before)]
}

// trim drops the lines around the message. It reports false if a layer has lost the message's start or end.
func (w *wrapped) trim() bool {
	start, end := w.bounds()
	if start < 0 || end < start {
		return false
	}
	from, to := bytes.LastIndexByte(w.data[:start], '\n')+1, len(w.data)
	if length := bytes.IndexByte(w.data[end:], '\n'); length >= 0 {
		to = end + length
	}
	w.lines = w.lines[bytes.Count(w.data[:from], []byte("\n")):][:bytes.Count(w.data[from:to], []byte("\n"))+1]
	w.data = w.data[from:to]
	return true
}

func (w wrapped) split() [][]byte { return bytes.SplitAfter(w.data, []byte("\n")) }

// rewrite replaces each line, with its line end, by any text. A line that begins inside that text counts as the replaced one.
func (w wrapped) rewrite(change func(index int, line []byte) []byte) wrapped {
	inner := wrapped{data: make([]byte, 0, len(w.data)), isGuess: w.isGuess, isPieced: w.isPieced, isUnfolded: w.isUnfolded}
	isOpen := false
	for i, line := range w.split() {
		for piece := range bytes.Lines(change(i, line)) {
			if !isOpen {
				inner.lines = append(inner.lines, w.lines[i])
			}
			inner.data, isOpen = append(inner.data, piece...), piece[len(piece)-1] != '\n'
		}
	}
	if !isOpen {
		inner.lines = append(inner.lines, w.lines[len(w.lines)-1])
	}
	return inner
}

// each is rewrite for a change that needs no index.
func (w wrapped) each(change func(line []byte) []byte) wrapped {
	return w.rewrite(func(_ int, line []byte) []byte { return change(line) })
}
