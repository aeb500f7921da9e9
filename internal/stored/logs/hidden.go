package logs

import (
	"bytes"
	"regexp"
	"slices"
	"sync"
)

var hiddenValue = sync.OnceValue(func() *regexp.Regexp {
	const words = `[\[(]?(?i:redacted|masked|hidden|filtered|removed|skryto)[\])]?`
	const marks = `[^<]*(?:\*{3}|#{3}|█|\$\{|\{\{)[^<]*|X{3,}|x{3,}|<!-- ?Removed ?-->|\.\.\. stream \.\.\.`
	return regexp.MustCompile(`<(?:[\w.-]+:)?([\w.-]+)(?:\s[^<>]*)?>\s*(?:` + marks + `|` + words + `)\s*</`)
})

var hints = []string{
	"***", "###", "█", "${", "{{", "XXX", "xxx", "... stream",
	"REDACTED", "edacted", "MASKED", "asked", "HIDDEN", "idden", "FILTERED", "iltered", "REMOVED", "emoved", "SKRYTO", "kryto",
}

func hiddenIn(document []byte) (names []string) {
	if !slices.ContainsFunc(hints, func(hint string) bool { return bytes.Contains(document, []byte(hint)) }) {
		return nil
	}
	const most = 50
	for _, found := range hiddenValue().FindAllSubmatch(document, -1) {
		if name := string(found[1]); len(names) < most && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
