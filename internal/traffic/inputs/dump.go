package inputs

import (
	"bytes"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Dumps are pasted from SoapUI, curl and proxies, and then saved by editors. So net/http cannot read them:
// line ends change, Content-Length goes stale, and a body is often shown already dechunked and decompressed.

const startLine = `(?:(POST|GET|PUT|HEAD|CONNECT) (\S+) HTTP/[\d.]+|HTTP/[\d.]+ (\d{3})[^\r\n<]*)[ \t]*(?:\r?\n|\z)`

var (
	firstStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\A\s*` + startLine) })
	nextStart  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\n>]` + startLine) })
)

func startsDump(head []byte) bool {
	if len(head) == 0 || head[0] == '<' {
		return false
	}
	lower := strings.ToLower(string(head[:min(len(head), len("content-type:"))]))
	return lower == "content-type:" || lower == "mime-version:" || firstStart().Match(head)
}

type dumpReader struct {
	rest []byte
	line int
}

func (r *dumpReader) take(length int) []byte {
	taken := r.rest[:length]
	r.rest, r.line = r.rest[length:], r.line+bytes.Count(taken, []byte("\n"))
	return taken
}

func (r *dumpReader) takeLine() string {
	length := bytes.IndexByte(r.rest, '\n') + 1
	if length == 0 {
		length = len(r.rest)
	}
	return strings.TrimRight(string(r.take(length)), "\r\n")
}

func readDump(text []byte, transcoded bool, limit soap.Limit) []Found {
	var found []Found
	r := &dumpReader{text, 1}
	for r.skipBlank(); len(r.rest) > 0; r.skipBlank() {
		var method, target string
		var status int
		if start := firstStart().FindSubmatch(r.rest); start != nil {
			method, target = string(start[1]), string(start[2])
			status, _ = strconv.Atoi(string(start[3]))
			r.take(len(start[0]))
		}
		wire := &soap.Message{Header: r.takeHeader(), Transcoded: transcoded}
		place := r.takeBody(wire, limit)
		opensTunnel := method == http.MethodConnect || status == http.StatusOK && wire.Header.Get("Content-Type") == "" && len(r.rest) > 0
		isInterim := len(wire.Body) == 0 && (status/100 == 1 || opensTunnel)
		switch last := len(found) - 1; {
		case isInterim:
		case status == 0:
			found = append(found, Found{Exchange: soap.Exchange{Method: method, URL: target, Request: wire}, RequestAt: place})
		case last >= 0 && found[last].Response == nil:
			found[last].Response, found[last].Status, found[last].ResponseAt = wire, status, place
		default:
			found = append(found, Found{Exchange: soap.Exchange{Response: wire, Status: status}, ResponseAt: place})
		}
	}
	for i := range found {
		if len(found) > 1 {
			found[i].Part = say.That("exchange %d", i+1)
		}
	}
	return found
}

func (r *dumpReader) skipBlank() {
	r.take(len(r.rest) - len(bytes.TrimLeft(r.rest, " \t\r\n")))
}

func (r *dumpReader) takeHeader() http.Header {
	header, last := http.Header{}, ""
	// A body may follow with no blank line before it.
	for len(r.rest) > 0 && r.rest[0] != '<' && !bytes.HasPrefix(r.rest, []byte("--")) {
		line := r.takeLine()
		if strings.TrimSpace(line) == "" {
			break
		}
		if values := header[last]; len(values) > 0 && (line[0] == ' ' || line[0] == '\t') {
			const longestHeader = 1 << 16
			if len(values[len(values)-1]) < longestHeader {
				values[len(values)-1] += " " + strings.TrimSpace(line)
			}
			continue
		}
		name, value, _ := strings.Cut(line, ":")
		last = http.CanonicalHeaderKey(strings.TrimSpace(name))
		header[last] = append(header[last], strings.TrimSpace(value))
	}
	return header
}

func (r *dumpReader) takeBody(wire *soap.Message, limit soap.Limit) Place {
	line, chunked := r.line, false
	if strings.Contains(strings.ToLower(wire.Header.Get("Transfer-Encoding")), "chunked") {
		wire.Body, chunked = r.takeChunks()
	}
	if !chunked {
		wire.Body = r.take(r.bodyLength(wire.Header))
	}
	wire.Decoded = utf8.Valid(wire.Body) || bytes.HasPrefix(wire.Body, []byte("<"))
	place := PlaceOf(wire, line, limit)
	place.Packed = place.Packed || chunked
	return place
}

// bodyLength trusts Content-Length only where the next message, or the end, really comes after it.
func (r *dumpReader) bodyLength(header http.Header) int {
	if length, err := strconv.Atoi(header.Get("Content-Length")); err == nil && length >= 0 && length <= len(r.rest) {
		if after := r.rest[length:]; len(bytes.TrimSpace(after)) == 0 || firstStart().Match(after) {
			return length
		}
	}
	if firstStart().Match(r.rest) {
		return 0
	}
	if next := nextStart().FindIndex(r.rest); next != nil {
		return next[0] + 1
	}
	return len(r.rest)
}

// takeChunks takes nothing unless the body really is in chunks.
func (r *dumpReader) takeChunks() (body []byte, ok bool) {
	for trial := *r; ; {
		digits, _, _ := strings.Cut(trial.takeLine(), ";")
		size, err := strconv.ParseUint(strings.TrimSpace(digits), 16, 31)
		if err != nil || int(size) > len(trial.rest) {
			return nil, false
		}
		if size == 0 {
			if !firstStart().Match(trial.rest) {
				trial.takeHeader()
			}
			*r = trial
			return body, true
		}
		if body = append(body, trial.take(int(size))...); trial.takeLine() != "" {
			return nil, false
		}
	}
}
