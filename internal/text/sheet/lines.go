package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// longestRow bounds the memory that a file without line ends, or with an open quotation mark, can take.
const longestRow = 8 << 20

// Excel saves in windows-1250, and a console writes cp852.
var codePages = [...]*charmap.Charmap{charmap.Windows1250, charmap.CodePage852}

// lines decodes a file line by line, and looks one line ahead.
type lines struct {
	scanner *bufio.Scanner
	// text is the line with this number. It is empty for the count of rows that sqlcmd and psql print.
	text, next     string
	number         int
	isEnd, hasNext bool
	// letters counts the Czech letters that each code page has found, once the file has turned out not to be UTF-8.
	letters *[len(codePages)]int
}

func openLines(in io.Reader) (*lines, error) {
	const sampled = 1 << 20
	text := bufio.NewReaderSize(charset.UnmarkStream(bufio.NewReader(in)), sampled)
	sample, err := text.Peek(sampled)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case bytes.HasPrefix(sample, []byte("PK\x03\x04")), bytes.HasPrefix(sample, []byte("\xd0\xcf\x11\xe0")):
		return nil, say.Errorf("this is a workbook of Excel; save it as CSV")
	case err == nil:
		// The sample may end in the middle of a letter.
		sample = sample[:bytes.LastIndexAny(sample, "\r\n")+1]
	}
	l := &lines{scanner: bufio.NewScanner(text), number: -1, hasNext: true}
	l.scanner.Buffer(nil, longestRow)
	l.scanner.Split(splitLines)
	// One line has too few letters to choose a code page by.
	l.decode(sample)
	l.advance()
	l.advance()
	return l, nil
}

// splitLines ends a line at LF with any CRs before it, or at a lone CR.
func splitLines(data []byte, isEnd bool) (used int, line []byte, err error) {
	at := bytes.IndexAny(data, "\r\n")
	rest := bytes.TrimLeft(data[max(at, 0):], "\r")
	switch {
	case len(data) == 0, !isEnd && (at < 0 || len(rest) == 0):
		return 0, nil, nil
	case at < 0:
		return len(data), data, nil
	case bytes.HasPrefix(rest, []byte("\n")):
		return len(data) - len(rest) + 1, data[:at], nil
	}
	return at + 1, data[:at], nil
}

var (
	// PowerShell 7 colours its headers even in a pipe.
	colour   = lazy.Pattern(`\x1b\[[\d;]*m`)
	rowCount = lazy.Pattern(`(?i)^\s*\((\d+ (rows?|řád)[^)]*|[^()]*řád[^()]*: \d+)\)\s*$`)
)

func (l *lines) advance() {
	l.text, l.next, l.isEnd = l.next, "", !l.hasNext
	l.number++
	l.hasNext = l.hasNext && l.scanner.Scan()
	if l.hasNext {
		l.next = l.decode(l.scanner.Bytes())
	}
	if strings.Contains(l.next, "\x1b") {
		l.next = colour().ReplaceAllString(l.next, "")
	}
	if strings.HasPrefix(strings.TrimSpace(l.next), "(") && rowCount().MatchString(l.next) {
		l.next = ""
	}
}

func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return say.Errorf("a line is longer than %d MiB", longestRow>>20)
	}
	return l.scanner.Err()
}

// decode chooses between the two Czech code pages by the letters so far.
func (l *lines) decode(data []byte) string {
	if l.letters == nil && utf8.Valid(data) {
		return string(data)
	} else if l.letters == nil {
		l.letters = new([len(codePages)]int)
	}
	best := 0
	for i, page := range codePages {
		for _, code := range data {
			if code >= utf8.RuneSelf && strings.ContainsRune("áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ", page.DecodeByte(code)) {
				l.letters[i]++
			}
		}
		if l.letters[i] > l.letters[best] {
			best = i
		}
	}
	// A code page of single bytes decodes anything.
	text, _ := codePages[best].NewDecoder().Bytes(data)
	return string(text)
}
