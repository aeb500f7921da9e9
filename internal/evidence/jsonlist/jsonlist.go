// Package jsonlist streams the items of a JSON array, so that memory does not grow with their number.
package jsonlist

import (
	"bufio"
	"encoding/json"
	"io"
)

// List is a JSON document that is open at an array.
type List struct {
	buffer    *bufio.Writer
	encoder   *json.Encoder
	separator string
}

// New starts the document with the text up to the array's bracket.
func New(out io.Writer, opening string) *List {
	list := &List{buffer: bufio.NewWriter(out), separator: "\n"}
	list.encoder = json.NewEncoder(list.buffer)
	list.encoder.SetEscapeHTML(false)
	list.Write(opening, nil)
	return list
}

// Write adds text and then a value, which may be nil. It leaves errors to Flush.
func (l *List) Write(text string, value any) {
	_, _ = l.buffer.WriteString(text)
	if value != nil {
		_ = l.encoder.Encode(value)
	}
}

// Item adds to the array.
func (l *List) Item(value any) {
	l.Write(l.separator, value)
	l.separator = ","
}

// Flush writes what is left, and returns the first error.
func (l *List) Flush() error { return l.buffer.Flush() }
