package redact

import (
	"bytes"
	"encoding/base64"
	"html"
	"regexp"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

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
	return say.Hidden + strings.Repeat("\n", strings.Count(run, "\n"))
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
		result, err := soap.UnpackQueued(carrier, unpacked, r.Limit)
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
