package offline

import (
	"bytes"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/logs"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// readWhole decides whether a file in memory is an HTTP dump, one message or a log, and judges it as that.
func (v *Validator) readWhole(f *file, data []byte) (err error) {
	if f.exchanges, err = inputs.Split(data, v.Judge.Limit); err != nil || f.exchanges != nil {
		f.what = say.That("a record of other HTTP traffic")
		return err
	}
	var judged *judging.Message
	if kind := inputs.KindOf(data); kind == inputs.XML || kind == inputs.MTOM {
		judged = v.Judge.Message(&soap.Message{Body: data})
	}
	isMessage := judged != nil && judged.Root != nil && (judged.Root.Name == "Envelope" || judged.Service != nil)
	if !isMessage && !v.isMeantAsOne(f, data, judged) {
		v.readLog(f, stream{Reader: bytes.NewReader(data)})
		return nil
	}
	if judged == nil {
		judged = v.Judge.Message(&soap.Message{Body: data})
	}
	v.takePlain(f, data, judged)
	return nil
}

var prolog = lazy.Pattern(`(?s)\A(?:[\s\x{a0}\x{feff}]|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>)*`)

func afterProlog(data []byte) []byte {
	text, _ := charset.Unmark(data[:min(len(data), 16*inputs.HeadSize)])
	return text[len(prolog().Find(text)):]
}

var envelopeAtStart = lazy.Pattern(`\A<(?:[\w.-]+:)?Envelope\b`)

func startsAsEnvelope(data []byte) bool {
	return envelopeAtStart().Match(afterProlog(data))
}

// startsAsMessage reports whether data starts with an envelope, or with a payload that has no envelope.
func startsAsMessage(data []byte) bool {
	root, _, _ := bytes.Cut(afterProlog(data), []byte(">"))
	return startsAsEnvelope(data) || inputs.KindOf(data) == inputs.MTOM ||
		bytes.HasPrefix(root, []byte("<")) && bytes.Contains(root, []byte("urn:cz:"))
}

// isMeantAsOne reports whether the file is one saved message, and not a log. A fault in such a file fails it, because no logger can be
// the cause.
func (v *Validator) isMeantAsOne(f *file, data []byte, judged *judging.Message) bool {
	text, _ := charset.Unmark(data)
	var found []logs.Envelope
	payloads := 0
	for envelope := range logs.NewScanner(bytes.NewReader(text), v.Judge.Limit).All {
		if envelope.IsEnvelope() {
			found = append(found, envelope)
		} else if envelope.IsPayload() && envelope.Unread.IsZero() {
			payloads++
		}
		if len(found)+payloads > 1 && (found != nil || judged == nil || judged.Root == nil) {
			return false
		}
	}
	extension := strings.ToLower(filepath.Ext(f.path))
	isNamedXML := extension == ".xml" || extension == ".soap"
	switch {
	case found == nil:
		isXML := judged != nil && judging.DescribeNonXML(text).IsZero()
		return startsAsMessage(data) && extension != ".log" ||
			isXML && payloads == 0 && !f.optional && (isNamedXML || judged.Root != nil || f.path == inputs.Stdin)
	case found[0].IsEscaped() || extension == ".log":
		return false
	case startsAsEnvelope(data):
		rest := text[min(int(found[0].Offset)+len(found[0].Raw)+1, len(text)):]
		_, trailer, _ := bytes.Cut(rest, []byte(">"))
		hasTrailer := found[0].Unread.IsZero() && len(bytes.TrimSpace(trailer)) > 0 && !bytes.Contains(trailer, []byte("<"))
		return isNamedXML || !hasTrailer
	}
	// A stray character or a mangled byte-order mark is no log.
	const mostStray = 3
	lead, _, _ := bytes.Cut(text, []byte("<"))
	isStray := len(lead) > 0 && utf8.RuneCount(bytes.TrimSpace(lead)) <= mostStray && startsAsEnvelope(text[len(lead):])
	return startsAsMessage(data) || isNamedXML && isStray
}

func (v *Validator) takePlain(f *file, data []byte, judged *judging.Message) {
	f.wire, f.judged = &soap.Message{Body: data}, judged
	f.results = []Judged{v.from(v.plain(f), alone(Plain, f.wire, judged))}
}

func (v *Validator) plain(f *file) Judged {
	result := v.Result(f.path, f.judged)
	if len(result.Findings) > 0 {
		relocate(&result, inputs.PlaceOf(f.wire, 1, v.Judge.Limit))
	}
	return result
}
