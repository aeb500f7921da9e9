// Package redact takes secrets and masked values out of an exchange before it is saved or shown.
package redact

import (
	"bytes"
	"encoding/base64"
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// Hidden stands for whatever was taken out.
const Hidden = "***"

// A shorter value is hidden in its own element or header only, since it may be part of anything else.
const (
	shortestValue  = 4
	shortestSecret = 6
)

// IsSecretHeader reports whether a header's name says that it carries credentials.
func IsSecretHeader(name string) bool {
	name = strings.ToLower(name)
	words := []string{"auth", "cookie", "token", "key", "secret", "pass", "heslo", "session", "signature", "credential"}
	return name != "www-authenticate" && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
}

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

// Text hides every value that the exchanges so far have shown to be secret or masked.
func (r *Redactor) Text(text string) string {
	return hide(hide(text, r.secrets), r.values)
}

// Finding hides what a finding quotes.
func (r *Redactor) Finding(finding reports.Finding) reports.Finding {
	inMasked := slices.ContainsFunc(strings.Split(finding.XPath, "/"), func(step string) bool {
		name, _, _ := strings.Cut(step, "[")
		return slices.Contains(r.Elements, name)
	})
	if inMasked && strings.TrimSpace(finding.Text) != "" {
		// The quotation may be shortened or escaped, so no search would find it.
		finding.Message, finding.Text, finding.Expected, finding.Got = "the masked value breaks this rule", Hidden, "", ""
	}
	for _, field := range []*string{&finding.Message, &finding.Text, &finding.Expected, &finding.Got} {
		*field = r.Text(*field)
	}
	return finding
}

func hide(text string, values []string) string {
	for _, value := range values {
		text = strings.ReplaceAll(text, value, Hidden)
		// A quotation that was shortened ends inside the value.
		for length := len(value) - 1; length >= shortestValue && strings.Contains(text, "…"); length-- {
			text = strings.ReplaceAll(text, value[:length]+"…", Hidden)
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
		if safe.Body = []byte(Hidden); len(r.Elements) == 0 {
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
		if !IsSecretHeader(name) && !slices.Contains(r.Headers, name) {
			continue
		}
		for i, value := range values {
			// "Bearer abc" may be quoted as "abc".
			r.secrets = learn(learn(r.secrets, value, shortestSecret), value[strings.LastIndex(value, " ")+1:], shortestSecret)
			safe[name][i] = Hidden
		}
	}
	for _, values := range safe {
		for i := range values {
			values[i] = hide(values[i], r.secrets)
		}
	}
	return safe
}

// document works on the text rather than on a tree, so that lines stay put and ill-formed XML is masked too.
func (r *Redactor) document(text []byte, unpacked *soap.Unpacked) []byte {
	if opened := r.withPackedParts(text, unpacked); opened != nil {
		text = opened
	}
	result := string(text)
	for _, name := range r.Elements {
		result = inElements(result, regexp.QuoteMeta(name), func(content string) string {
			return textRuns().ReplaceAllStringFunc(content, r.maskRun)
		})
	}
	if strings.Contains(result, "Envelope") {
		result = inElements(result, "faultstring|detail|VysledekPopis", func(content string) string { return hide(content, r.values) })
	} else {
		result = hide(result, r.values)
	}
	return []byte(hide(result, r.secrets))
}

var textRuns = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)<!\[CDATA\[.*?\]\]>|<!--.*?-->|<[^>]*>?|[^<]+`)
})

func (r *Redactor) maskRun(run string) string {
	value, isCDATA := strings.CutPrefix(run, "<![CDATA[")
	if strings.TrimSpace(run) == "" || run[0] == '<' && !isCDATA {
		return run
	}
	value = strings.TrimSuffix(value, "]]>")
	r.values = learn(learn(r.values, value, shortestValue), html.UnescapeString(value), shortestValue)
	return Hidden + strings.Repeat("\n", strings.Count(run, "\n"))
}

func inElements(text, names string, change func(content string) string) string {
	tag := `(?:[\w.-]+:)?(?:` + names + `)`
	element := regexp.MustCompile(`(?s)(<` + tag + `(?:\s[^>]*[^/>])?\s*>)(.*?)(</` + tag + `\s*>|$)`)
	return element.ReplaceAllStringFunc(text, func(whole string) string {
		parts := element.FindStringSubmatch(whole)
		return parts[1] + change(parts[2]) + parts[3]
	})
}

// withPackedParts redacts a compressed queued result. If that changes it, or attachments would be lost when the
// message is saved as plain XML, it returns the message written anew with them inline.
func (r *Redactor) withPackedParts(text []byte, unpacked *soap.Unpacked) []byte {
	if unpacked.Attachments == nil && !bytes.Contains(text, []byte("KomprimovanaData")) {
		return nil
	}
	root, err := xsd.Parse(text)
	if err != nil {
		return nil
	}
	// A reference that leads nowhere is reported by the rules, and hides nothing.
	_, _ = unpacked.Inline(root, r.Limit)
	changed := unpacked.Attachments != nil && len(r.Elements) > 0
	for _, carrier := range root.FindAll("KomprimovanaData") {
		result, err := rules.UnpackQueued(carrier, unpacked, r.Limit)
		if err != nil {
			continue
		}
		result, _ = charset.Unmark(result)
		hidden := r.document(result, &soap.Unpacked{})
		changed = changed || !bytes.Equal(hidden, result)
		if carrier.Attr("metoda") == "gzip" {
			hidden = soap.Gzip(hidden)
		}
		space := carrier.First().Space
		carrier.SetText("")
		carrier.Append(xmltree.Leaf(space, "Base64Data", base64.StdEncoding.EncodeToString(hidden)))
	}
	if !changed {
		return nil
	}
	return root.Bytes()
}
