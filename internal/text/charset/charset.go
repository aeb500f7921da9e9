// Package charset turns files and messages into UTF-8, and says so when their bytes contradict their labels.
package charset

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\xef\xbb\xbf"

const (
	nameUTF8  = "utf8"
	nameUTF16 = "utf16"
	nameUTF32 = "utf32"
)

// Mismatch is a contradiction between bytes and the encoding that they claim.
type Mismatch struct {
	Line   int
	Reason say.Phrase
	// Stale says that only the XML declaration is wrong, which the Content-Type outranks.
	Stale bool
}

func (m *Mismatch) Error() string { return m.Reason.String() }

// Phrase returns the reason.
func (m *Mismatch) Phrase() say.Phrase { return m.Reason }

// Unmark decodes text whose first bytes show a Unicode encoding, as a byte-order mark does, and names that encoding. Other text comes
// back as it is, with no name.
func Unmark(data []byte) (text []byte, marked string) {
	if text, isMarked := bytes.CutPrefix(data, []byte(BOM)); isMarked {
		return text, nameUTF8
	}
	wide, marked := wideEncoding(data)
	if wide == nil {
		return data, ""
	}
	// These decoders replace what they cannot read and never fail.
	text, _ = wide.NewDecoder().Bytes(data)
	return text, marked
}

// UnmarkStream is Unmark for a file that is too large to hold.
func UnmarkStream(in *bufio.Reader) io.Reader {
	// A file that is shorter has no wide mark, and its next read tells of any error.
	head, _ := in.Peek(4)
	if wide, _ := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(in)
	} else if bytes.HasPrefix(head, []byte(BOM)) {
		_, _ = in.Discard(len(BOM))
	}
	return in
}

func wideEncoding(data []byte) (encoding.Encoding, string) {
	switch head := string(data[:min(len(data), 4)]); {
	case head == "\xff\xfe\x00\x00" || head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nameUTF32
	case strings.HasPrefix(head, "\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nameUTF16
	case strings.HasPrefix(head, "\xfe\xff"), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nameUTF16
	}
	return nil, ""
}

// Reader is Unmark for a stream.
func Reader(source io.Reader) io.Reader {
	buffered := bufio.NewReader(source)
	head, _ := buffered.Peek(4)
	if wide, _ := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(buffered)
	}
	if bytes.HasPrefix(head, []byte(BOM)) {
		_, _ = buffered.Discard(len(BOM))
	}
	return buffered
}

// Mark encodes text again as it was before Unmark. Any wide encoding becomes little-endian UTF-16, which is the one that Windows writes.
func Mark(text []byte, marked string) []byte {
	switch marked {
	case "":
		return text
	case nameUTF8:
		return append([]byte(BOM), text...)
	}
	return UTF16(text)
}

// Text decodes a file that declares no encoding, such as YAML. A legacy code page is refused rather than guessed.
func Text(data []byte) ([]byte, error) {
	text, _ := Unmark(data)
	if line, value := firstInvalid(text); line > 0 {
		return nil, &Mismatch{
			Line: line, Reason: say.That("byte 0x%02X is not UTF-8, so the file is probably in windows-1250; save it as UTF-8", value),
		}
	}
	return text, nil
}

// UTF16 encodes UTF-8 text as little-endian UTF-16 with a byte-order mark.
func UTF16(text []byte) []byte {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
	return encoded
}

// XML decodes a document by its byte-order mark, the charset of its Content-Type and its declaration.
// With a *Mismatch it also returns its best reading, so that the rest can still be judged.
func XML(data []byte, transportLabel string) ([]byte, error) {
	text, marked := Unmark(data)
	declared := claimOf(Declared(text), "it declares %s")
	ruling := claimOf(transportLabel, "its Content-Type says %s")
	if transportLabel == "" {
		ruling = declared
	}
	text, err := ruling.read(data, text, marked)
	if err != nil || declared.label == "" || normalise(declared.label) == normalise(ruling.label) {
		return text, err
	}
	if other, err := declared.read(data, text, marked); err != nil || !bytes.Equal(other, text) {
		return text, &Mismatch{Line: 1, Reason: say.That("%s, but %s", ruling.said, declared.said), Stale: true}
	}
	return text, nil
}

// IsUnicode reports whether a label names UTF-8 or UTF-16.
func IsUnicode(label string) bool {
	return normalise(label) == nameUTF8 || strings.HasPrefix(normalise(label), nameUTF16)
}

// Declared returns the encoding that the XML declaration names, if any.
func Declared(text []byte) string {
	head := strings.TrimLeft(string(text[:min(len(text), 256)]), " \t\r\n")
	declaration, _, _ := strings.Cut(head, "?>")
	_, rest, found := strings.Cut(declaration, "encoding")
	if !strings.HasPrefix(declaration, "<?xml") || !found {
		return ""
	}
	rest = strings.TrimLeft(rest, " \t\r\n=\"'")
	return rest[:max(strings.IndexAny(rest, `"'`), 0)]
}

func normalise(label string) string {
	name := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_ ", r) {
			return -1
		}
		return r
	}, strings.ToLower(label))
	switch {
	case strings.HasPrefix(name, "cp125"):
		return "windows" + name[len("cp"):]
	case name == "latin1" || name == "latin2":
		return "iso8859" + name[len("latin"):]
	}
	return name
}

func firstInvalid(data []byte) (line int, value byte) {
	if utf8.Valid(data) {
		return 0, 0
	}
	for at := 0; ; {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return lineAt(data, at), data[at]
		}
		at += size
	}
}

func lineAt(data []byte, offset int) int {
	return bytes.Count(data[:offset], []byte("\n")) + 1
}
