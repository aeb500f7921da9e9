// Package redact takes secrets and masked values out of an exchange before it is saved or shown.
package redact

import (
	"bytes"
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// A shorter value is hidden in its own element or header only, since it may be part of anything else.
const (
	shortestValue  = 4
	shortestSecret = 6
)

// Redactor hides what one case's exchanges carry, and then the same values wherever they are quoted.
type Redactor struct {
	// Elements names the elements to mask, and Headers the headers that are secret whatever their names.
	Elements, Headers []string
	Limit             soap.Limit

	secrets, values []string
	masked          bool
}

// Exchange returns a copy that is safe to save. masked is nil if both bodies are unchanged,
// and otherwise names the elements to mask, which may be none.
func (r *Redactor) Exchange(x *soap.Exchange) (safe *soap.Exchange, masked []string) {
	copied := *x
	r.masked = false
	copied.Request, copied.Response = r.message(x.Request), r.message(x.Response)
	if r.masked {
		masked = append([]string{}, r.Elements...)
	}
	return &copied, masked
}

// Finding hides what a finding quotes.
func (r *Redactor) Finding(finding model.Finding) model.Finding {
	inMasked := slices.ContainsFunc(strings.Split(finding.XPath, "/"), func(step string) bool {
		name, _, _ := strings.Cut(step, "[")
		return slices.Contains(r.Elements, name)
	})
	if inMasked && strings.TrimSpace(finding.Text) != "" {
		// The quotation may be shortened or escaped, so no search would find it.
		finding.Message, finding.Text = say.That("the masked value breaks this rule"), say.Hidden
		finding.Expected, finding.Got = say.Phrase{}, say.Phrase{}
	}
	finding.Message, finding.Text = r.Phrase(finding.Message), r.text(finding.Text)
	finding.Expected, finding.Got = r.Phrase(finding.Expected), r.Phrase(finding.Got)
	return finding
}

func hide(text string, values []string) string {
	for _, value := range values {
		text = strings.ReplaceAll(text, value, say.Hidden)
		// A quotation that was shortened ends inside the value.
		for length := len(value) - 1; length >= shortestValue && strings.Contains(text, "…"); length-- {
			text = strings.ReplaceAll(text, value[:length]+"…", say.Hidden)
		}
	}
	return text
}

func learn(known []string, value string, shortest int) []string {
	const longestQuoted = 1024
	if value = strings.TrimSpace(value); len(value) < shortest || len(value) > longestQuoted || slices.Contains(known, value) {
		return known
	}
	return append(known, value)
}

func (r *Redactor) message(wire *soap.Message) *soap.Message {
	if wire == nil {
		return nil
	}
	safe := &soap.Message{Header: r.header(wire.Header), Body: wire.Body}
	if len(r.Elements)+len(r.secrets) == 0 || len(wire.Body) == 0 {
		return safe
	}
	unpacked, err := wire.Unpack(r.Limit)
	text, _ := charset.XML(unpacked.Document, unpacked.Charset)
	if err != nil || text == nil {
		// What cannot be read cannot be searched for elements, so with a mask none of it is kept.
		if safe.Body = []byte(say.Hidden); len(r.Elements) == 0 {
			safe.Body = []byte(hide(string(wire.Body), r.secrets))
		}
		r.masked = r.masked || !bytes.Equal(safe.Body, wire.Body)
		return safe
	}
	hidden := r.document(text, &unpacked)
	if bytes.Equal(hidden, text) {
		return safe
	}
	// The message is saved in UTF-8 and unpacked, so its labels have to say so.
	if declared := charset.Declared(hidden); declared != "" {
		hidden = bytes.Replace(hidden, []byte(declared), []byte("utf-8"), 1)
	}
	mediaType := unpacked.MediaType
	if unpacked.Attachments != nil {
		mediaType = "text/xml"
	}
	safe.Body, r.masked = hidden, true
	safe.Header.Del("Content-Encoding")
	safe.Header.Del("Content-Length")
	safe.Header.Set("Content-Type", mediaType+"; charset=utf-8")
	return safe
}

func (r *Redactor) header(header http.Header) http.Header {
	safe := http.Header{}
	for name, values := range header {
		safe[name] = slices.Clone(values)
		if !transport.IsSecretHeader(name) && !slices.Contains(r.Headers, name) {
			continue
		}
		for i, value := range values {
			// "Bearer abc" may be quoted as "abc".
			r.secrets = learn(learn(r.secrets, value, shortestSecret), value[strings.LastIndex(value, " ")+1:], shortestSecret)
			safe[name][i] = say.Hidden
		}
	}
	for _, values := range safe {
		for i := range values {
			values[i] = hide(values[i], r.secrets)
		}
	}
	return safe
}

// Phrase hides every value that the exchanges so far have shown to be secret or masked.
func (r *Redactor) Phrase(phrase say.Phrase) say.Phrase { return phrase.Map(r.text) }

func (r *Redactor) text(text string) string { return hide(hide(text, r.secrets), r.values) }
