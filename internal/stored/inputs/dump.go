package inputs

import (
	"bytes"
	"net/http"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Dumps are pasted from SoapUI, curl and proxies, and then saved by editors. So net/http cannot read them:
// line ends change, Content-Length goes stale, and a body is often shown already dechunked and decompressed.

const startLine = `(?:(POST|GET|PUT|HEAD|CONNECT) (\S+) HTTP/[\d.]+|HTTP/[\d.]+ (\d{3})[^\r\n<]*)[ \t]*(?:\r?\n|\z)`

var (
	firstStart  = lazy.Pattern(`\A\s*` + startLine)
	envelopeEnd = lazy.Pattern(`</(?:[\w.-]+:)?Envelope\s*>`)
	nextStart   = lazy.Pattern(`[\n>]` + startLine)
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
	// isLog says that messages stand among other text.
	isLog bool
}

func (r *dumpReader) takeStart() (method, target string, status int) {
	start := firstStart().FindSubmatch(r.rest)
	if start == nil {
		return "", "", 0
	}
	status, _ = strconv.Atoi(string(start[3]))
	r.take(len(start[0]))
	return string(start[1]), string(start[2]), status
}

// skipContinue passes the interim response that stands between a request's headers and its body.
func (r *dumpReader) skipContinue() {
	trial := *r
	if _, _, status := trial.takeStart(); status == http.StatusContinue {
		trial.takeHeader()
		*r = trial
	}
}

// takeToNext takes a body whose length is not known, without the dashes or the prompt that follow it.
func (r *dumpReader) takeToNext() []byte {
	length := len(r.rest)
	if firstStart().Match(r.rest) {
		length = 0
	} else if next := nextStart().FindIndex(r.rest); next != nil {
		length = next[0] + 1
	}
	body := r.take(length)
	ends := envelopeEnd().FindAllIndex(body, -1)
	if KindOf(body) == MTOM || ends == nil {
		return body
	}
	end := ends[len(ends)-1][1]
	isSeveral := len(ends) > 1 && !bytes.Contains(body[:ends[0][0]], []byte("IszrOdpoved"))
	r.isLog = r.isLog || isSeveral || KindOf(body) != XML || HasEnvelope(body[end:])
	if bytes.Contains(body[end:], []byte("<")) {
		return body
	}
	return body[:end]
}

// trustedLength is Content-Length, where the next message, or the end, really comes after it.
func (r *dumpReader) trustedLength(header http.Header) (int, bool) {
	length, err := strconv.Atoi(header.Get("Content-Length"))
	if err != nil || length < 0 || length > len(r.rest) {
		return 0, false
	}
	after := r.rest[length:]
	return length, len(bytes.TrimSpace(after)) == 0 || firstStart().Match(after)
}

// HasEnvelope reports whether the text has the start tag of one.
func HasEnvelope(text []byte) bool {
	return bytes.Contains(text, []byte("Envelope xmlns")) || bytes.Contains(text, []byte(":Envelope"))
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

// readDump returns nil for a log that merely starts as a dump does.
func readDump(text []byte, transcoded bool, limit soap.Limit) []Found {
	var found []Found
	r := &dumpReader{rest: text, line: 1}
	inTunnel, fetchesPage := false, false
	for r.skipBlank(); len(r.rest) > 0; r.skipBlank() {
		method, target, status := r.takeStart()
		wire := &soap.Message{Header: r.takeHeader(), Transcoded: transcoded}
		if status == 0 {
			r.skipContinue()
		}
		place := r.takeBody(wire, limit)
		// curl -i shows a proxy's answer to CONNECT, without the CONNECT.
		opensTunnel := status == http.StatusOK && len(wire.Body) == 0 && (inTunnel || found == nil && len(r.rest) > 0)
		// A WSDL or a page that is fetched on the side is no call, and nor is the answer to it.
		isFetch := (method == http.MethodGet || method == http.MethodHead) && len(bytes.TrimSpace(wire.Body)) == 0
		fetchesPage = isFetch || fetchesPage && status != 0
		switch last := len(found) - 1; {
		case method == http.MethodConnect, status/100 == 1, opensTunnel, inTunnel && status != 0:
		case fetchesPage:
		case status == 0:
			found = append(found, Found{Exchange: soap.Exchange{Method: method, URL: target, Request: wire}, RequestAt: place})
		case last >= 0 && found[last].Response == nil:
			found[last].Response, found[last].Status, found[last].ResponseAt = wire, status, place
		default:
			found = append(found, Found{Exchange: soap.Exchange{Response: wire, Status: status}, ResponseAt: place})
		}
		inTunnel = method == http.MethodConnect
	}
	if r.isLog {
		return nil
	} else if found == nil && fetchesPage {
		return []Found{}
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
		r.isLog = r.isLog || HasEnvelope([]byte(value))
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
	if length, isTrusted := r.trustedLength(wire.Header); !chunked && isTrusted {
		wire.Body = r.take(length)
	} else if !chunked {
		wire.Body = r.takeToNext()
	}
	wire.Decoded = utf8.Valid(wire.Body) || bytes.HasPrefix(wire.Body, []byte("<"))
	place := PlaceOf(wire, line, limit)
	place.Packed = place.Packed || chunked
	return place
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
