package redact

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// opened is a message that has been unpacked and parsed, as far as that went.
type opened struct {
	*soap.Message
	unpacked soap.Unpacked
	// text is nil if the body cannot be decoded, and root if it is no well-formed XML.
	text []byte
	root *xmltree.Node
	// results holds the queued results that it carries packed. One that cannot be read has no root.
	results   map[*xmltree.Node]*opened
	isChanged bool
}

// read opens a message, and learns its masked values.
func (r *Redactor) read(wire *soap.Message) *opened {
	if wire == nil {
		return nil
	}
	m := &opened{Message: wire}
	if !r.hasWork(m) {
		return m
	}
	r.open(m)
	if m.root == nil && !r.isHarmlessPage(m) {
		r.isBlind = r.isBlind || r.isMasking()
	}
	for _, carrier := range m.root.FindAll("KomprimovanaData") {
		result := &opened{Message: &soap.Message{Decoded: true}}
		var err error
		if result.Body, err = soap.UnpackQueued(carrier, &m.unpacked, r.Limit); err == nil {
			r.open(result)
		}
		// A result inside a result could go on without end.
		if result.root.Find("KomprimovanaData") != nil {
			result.root = nil
		}
		r.isBlind, m.results[carrier] = r.isBlind || result.root == nil && r.isMasking(), result
	}
	return m
}

func (r *Redactor) hasWork(m *opened) bool {
	return len(m.Body) > 0 && (r.isMasking() || len(r.known.folded) > 0)
}

func (r *Redactor) open(m *opened) {
	var err error
	if m.unpacked, err = m.Unpack(r.Limit); err != nil {
		return
	}
	if m.text = m.unpacked.Document; !m.Transcoded {
		m.text, err = charset.XML(m.text, m.unpacked.Charset)
	}
	// Values that were read in the wrong encoding are not those that another message would quote.
	if mismatch := new(charset.Mismatch); errors.As(err, &mismatch) && !mismatch.Stale {
		r.isBlind = r.isBlind || r.isMasking()
	}
	// A blank line before the declaration is a finding, but hides nothing.
	document, err := xsd.ParseDocument(withoutDeclaration(m.text), r.Limit.Nodes())
	if err != nil || strings.EqualFold(document.Root.Name, "html") {
		return
	}
	// A reference that leads nowhere is reported by the rules, and hides nothing.
	_, _ = m.unpacked.Inline(document.Root, r.Limit)
	m.root, m.results = document.Root, map[*xmltree.Node]*opened{}
	r.followKeys(m.root)
	r.learnBelow(m.root, false)
}

var declaration = lazy.Pattern(`\A\x{feff}?\s*<\?xml\s[^>]*\?>`)

func withoutDeclaration(text []byte) []byte {
	found := declaration().Find(text)
	return slices.Concat(bytes.Repeat([]byte("\n"), bytes.Count(found, []byte("\n"))), text[len(found):])
}

var markup = lazy.Pattern(`<[^<>]*>`)

// isHarmlessPage is true of an error page that is plain text or HTML, and names no masked element.
func (r *Redactor) isHarmlessPage(m *opened) bool {
	const longestPage = 64 << 10
	text := strings.ToLower(string(m.text[:min(len(m.text), longestPage+1)]))
	isPage := m.unpacked.MediaType == "text/html" || m.unpacked.MediaType == "text/plain" && !strings.Contains(text, "<")
	namesIt := func(name string) bool { return strings.Contains(text, strings.ToLower(name)) }
	return isPage && text != "" && len(text) <= longestPage && !strings.ContainsRune(text, 0) && !soap.IsGzip(m.unpacked.Document) &&
		!strings.Contains(text, "envelope") && !slices.ContainsFunc(r.Elements, namesIt)
}

// rewrite returns the message as it may be saved. One with nothing to hide keeps its exact bytes.
func (r *Redactor) rewrite(m *opened) *soap.Message {
	if m == nil {
		return nil
	}
	safe := *m.Message
	if safe.Header = r.Header(m.Header); !r.hasWork(m) {
		return &safe
	}
	body := r.bodyOf(m)
	if m.isChanged = body != nil; !m.isChanged {
		return &safe
	}
	// The message is saved in UTF-8 and unpacked, so its labels have to say so.
	safe.Body = body
	safe.Header.Del("Content-Encoding")
	safe.Header.Del("Content-Length")
	if mediaType := m.unpacked.MediaType; safe.Header != nil && mediaType != "" {
		if m.unpacked.Attachments != nil {
			mediaType = "text/xml"
		}
		safe.Header.Set("Content-Type", r.text(mediaType)+"; charset=utf-8")
	}
	return &safe
}

// bodyOf returns nil if the body can stay as it is.
func (r *Redactor) bodyOf(m *opened) []byte {
	if m.root != nil {
		return r.document(m)
	}
	text := string(m.text)
	if m.text == nil {
		text = string(m.Body)
	}
	safe := r.text(text)
	// Tags may split a value, as they do in a page that highlights a part of it.
	withoutTags := markup().ReplaceAllString(safe, "")
	if r.isMasking() && (r.isBlind || r.text(withoutTags) != withoutTags) {
		return []byte(say.Hidden)
	} else if safe == text {
		return nil
	}
	return []byte(safe)
}

// document writes the tree anew if anything has to go. Comments and attachments that nothing refers to are then left out.
func (r *Redactor) document(m *opened) []byte {
	isChanged := false
	for carrier, result := range m.results {
		isChanged = r.repack(carrier, result) || isChanged
	}
	around := freeText
	if m.root.Name == "Envelope" || strings.HasPrefix(m.root.Space, "urn:cz:") {
		around = plain
	}
	isChanged = r.hideBelow(m.root, around) || isChanged
	rest := withoutDeclaration(m.text)
	hasUnparsed := m.unpacked.Attachments != nil || bytes.Contains(rest, []byte("<!--")) || bytes.Contains(rest, []byte("<?"))
	if !isChanged && (!hasUnparsed || !r.isMasking() && r.text(string(rest)) == string(rest)) {
		return nil
	}
	return m.root.Styled(xmltree.Style{KeepLines: true})
}

// repack redacts a queued result in its carrier, and reports whether that changed it.
func (r *Redactor) repack(carrier *xmltree.Node, result *opened) bool {
	if result.root == nil && !r.isMasking() {
		return false
	}
	body := []byte(say.Hidden)
	if result.root != nil {
		body = r.document(result)
	} else {
		r.noteMasked(carrier)
	}
	if body != nil {
		soap.PackQueued(carrier, body)
	}
	return body != nil
}
