package redact

import (
	"fmt"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// A masked value can come back in another shape: a date as people write it, or a key as the record that it leads to.

var czechMonths = strings.Fields("ledna února března dubna května června července srpna září října listopadu prosince")

// spellingsOf returns a value, and for a date or a time also the usual spellings of its day. The search ignores their punctuation.
func spellingsOf(value string) []string {
	start := strings.TrimSpace(value)
	day, err := time.Parse(time.DateOnly, start[:min(len(start), len(time.DateOnly))])
	if err != nil {
		return []string{value}
	}
	spellings := []string{value, fmt.Sprint(day.Day(), ". ", czechMonths[day.Month()-1], " ", day.Year())}
	for _, layout := range []string{
		time.DateOnly, "2.1.2006", "02.01.2006", "02.01.06", "1/2/2006", "01/02/2006",
		"2 January 2006", "January 2, 2006", "2 Jan 2006", "02-Jan-2006", "02-Jan-06", "Jan 2, 2006", "Mon Jan 02",
	} {
		spellings = append(spellings, day.Format(layout))
	}
	return spellings
}

// followKeys masks the entry of MapaAifo that a masked local AIFO stands for, and the address that a masked code stands for.
func (r *Redactor) followKeys(root *xmltree.Node) {
	if r.followed == nil {
		r.followed, r.maskedKeys = map[*xmltree.Node]bool{}, map[string]bool{}
	}
	var candidates []*xmltree.Node
	root.Walk(func(node *xmltree.Node) {
		if r.Masks(node.Name) {
			node.Walk(func(part *xmltree.Node) { r.maskedKeys[keys.Plain(part.Value())] = true })
		}
		if node.Parent != nil && (node.Name == "AdresniMistoKod" || node.Name == "LokalniAifo" && node.Parent.Name == "PrevodAifo") {
			candidates = append(candidates, node)
		}
	})
	for _, key := range candidates {
		if key.Value() != "" && r.maskedKeys[keys.Plain(key.Value())] {
			r.followed[key.Parent] = true
		}
	}
}
