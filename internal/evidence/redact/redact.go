// Package redact takes secrets and masked values out of an exchange before it is saved or shown.
//
// With a mask it fails closed: what it cannot read is not kept, and neither is any text that may quote from that.
package redact

import (
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// A value shorter than these is hidden in its own element or header, but is not searched for elsewhere.
const (
	shortestValue  = 2
	shortestSecret = 6
)

// Redactor hides what one case's exchanges carry, and then the same values wherever they are quoted.
type Redactor struct {
	// Elements names the elements to mask, and Headers the headers that are secret whatever their names.
	Elements, Headers []string
	Limit             soap.Limit

	known values
	// isBlind says that some message could not be read. Its masked values are then unknown, so all free text has to be hidden.
	isBlind bool
	// alsoMasked names the elements beyond Elements whose values were replaced in the exchange at hand.
	alsoMasked []string
	// maskedKeys holds the masked values of the exchange at hand, and followed the records that they lead to.
	maskedKeys map[string]bool
	followed   map[*xmltree.Node]bool
	// tag finds the name of a masked element in a text that quotes markup or JSON.
	tag *regexp.Regexp
}

// Exchange returns a copy that is safe to save. masked is nil if both bodies are unchanged,
// and otherwise names the elements whose values cannot be judged in the copy, which may be none.
func (r *Redactor) Exchange(x *soap.Exchange) (safe *soap.Exchange, masked []string) {
	// A response may quote its request, so without that it cannot be searched.
	r.isBlind = r.isBlind || x.Request == nil && r.isMasking()
	r.alsoMasked, r.followed = nil, nil
	for _, half := range []*soap.Message{x.Request, x.Response} {
		if half != nil {
			r.learnSecrets(half.Header)
		}
	}
	request, response := r.read(x.Request), r.read(x.Response)
	copied := *x
	copied.Request, copied.Response, copied.URL = r.rewrite(request), r.rewrite(response), r.URL(x.URL)
	if request != nil && request.isChanged || response != nil && response.isChanged {
		masked = append(append([]string{}, r.Elements...), r.alsoMasked...)
	}
	return &copied, masked
}

// Learn takes in the masked values of a message that is not saved, but may be quoted.
func (r *Redactor) Learn(wire *soap.Message) { r.read(wire) }

// Include takes in what another redactor has learnt.
func (r *Redactor) Include(other *Redactor) { r.known.include(other.known) }

func (r *Redactor) isMasking() bool { return len(r.Elements) > 0 }

// Masks reports whether an element of this name is masked, in whatever letter case it is written.
func (r *Redactor) Masks(name string) bool {
	return slices.ContainsFunc(r.Elements, func(masked string) bool { return strings.EqualFold(masked, name) })
}

// Finding hides what a finding quotes.
func (r *Redactor) Finding(finding model.Finding) model.Finding {
	inMasked := slices.ContainsFunc(strings.Split(finding.XPath, "/"), func(step string) bool {
		name, _, _ := strings.Cut(step, "[")
		return r.Masks(name)
	})
	// Without an element, the text is a line that could not be parsed.
	if strings.TrimSpace(finding.Text) != "" && (inMasked || finding.XPath == "" && r.isMasking()) {
		finding.Text = say.Hidden
	}
	if inMasked && finding.Text == say.Hidden && !judging.IsAboutPlace(finding) {
		// The value may be too short to be searched for.
		finding.Message, finding.Expected, finding.Got = say.That("the masked value breaks this rule"), say.Phrase{}, say.Phrase{}
	}
	finding.Message, finding.Text = r.Phrase(finding.Message), r.text(finding.Text)
	finding.Expected, finding.Got = r.Phrase(finding.Expected), r.Phrase(finding.Got)
	finding.Other.Sent, finding.Other.Difference = r.Phrase(finding.Other.Sent), r.Phrase(finding.Other.Difference)
	if finding.ServerSays = r.text(finding.ServerSays); finding.ServerSays != "" && r.Masks("VysledekPopis") {
		finding.ServerSays = say.Hidden
	}
	finding.Symptom, finding.Manner = r.afterRule(finding.Symptom), r.known.hide(finding.Manner)
	return finding
}

// afterRule hides what a symptom quotes after the id of its rule.
func (r *Redactor) afterRule(symptom string) string {
	if rule, manner, hasManner := strings.Cut(symptom, ":"); hasManner && manner != strings.ToLower(manner) {
		return rule + ":" + r.known.hide(manner)
	}
	return symptom
}

// Phrase hides every value that the exchanges so far have shown to be secret or masked.
func (r *Redactor) Phrase(phrase say.Phrase) say.Phrase {
	if r.isMasking() {
		phrase = phrase.WithoutUnparsed()
	}
	return phrase.Map(r.text)
}

// Name hides the known values in the name of a file.
func (r *Redactor) Name(name string) string { return r.known.hide(name) }

// text is all hidden if it quotes a masked element, whose value need not be one that is known.
func (r *Redactor) text(text string) string {
	const longestSearched = 1 << 20
	if r.isMasking() && (len(text) > longestSearched || r.quotesMaskedElement(text)) {
		return say.Hidden
	}
	return r.known.hide(text)
}

func (r *Redactor) quotesMaskedElement(text string) bool {
	if !strings.ContainsAny(text, `<&%\="`) {
		return false
	}
	if r.tag == nil {
		names := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(r.Elements, " ")), " ", "|")
		r.tag = regexp.MustCompile(`(?i)</?(?:[\w.-]+:)?(?:` + names + `)(?:[^\w.-]|$)|"(?:` + names + `)\\*"\s*:`)
	}
	return slices.ContainsFunc(readings(text), func(reading spelt) bool { return r.tag.Match(reading.text) })
}
