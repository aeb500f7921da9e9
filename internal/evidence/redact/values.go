package redact

import (
	"bytes"
	"encoding/base64"
	"hash/maphash"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// values finds known values in any text, however they are written there. The time grows with the text, and hardly with the values.
type values struct {
	// folded is sorted before each search, so that one step along the text narrows a range of it.
	folded   []string
	isSorted bool
	// starts holds the first bytes of each value, and startLengths each length that those have. With them, nearly every place in a text
	// is ruled out by one lookup, however many values there are.
	starts       startFilter
	startLengths []int
}

const (
	// A value shorter than these is hidden only where it is a word of its own, since it may be a part of anything else.
	shortestInWord, shortestInNumber = 4, 6
	// longestCompared bounds one comparison. After so long a match, the rest of the text is hidden too.
	longestCompared = 256
)

// start is long enough for chance matches to stay rare among a million values.
type start [8]byte

func startOf(text []byte) (s start) {
	copy(s[:], text)
	return s
}

// startFilter is a Bloom filter. Unlike a map, it stays small enough for the processor's cache, so a lookup does not slow down as it grows.
type startFilter []uint64

func (f startFilter) placeOf(s start) (word *uint64, bits uint64) {
	hash := maphash.Comparable(filterSeed, s)
	return &f[hash>>32*uint64(len(f))>>32], 1<<(hash%64) | 1<<(hash>>6%64) | 1<<(hash>>12%64)
}

var filterSeed = maphash.MakeSeed()

func (f startFilter) mayHold(text []byte) bool {
	word, bits := f.placeOf(startOf(text))
	return *word&bits == bits
}

// learn adds a value, unless it has fewer letters and digits than shortest.
func (v *values) learn(value string, shortest int) {
	value = value[:min(len(value), 4*longestCompared)]
	for _, variant := range append(misreadings(value), value) {
		for _, reading := range readings(variant) {
			folded := string(reading.folded().text)
			if len(folded) >= shortest && (len(folded) > 2 || !isNumber(folded)) {
				v.folded, v.isSorted = append(v.folded, folded[:min(len(folded), longestCompared)]), false
			}
		}
	}
}

func isNumber(folded string) bool { return strings.Trim(folded, "0123456789") == "" }

func (v *values) include(other values) {
	v.folded, v.isSorted = append(v.folded, other.folded...), false
}

// hide replaces each quotation of a value.
func (v *values) hide(text string) string {
	if len(v.folded) == 0 {
		return text
	}
	if !v.isSorted {
		v.sort()
	}
	spans := v.find(text)
	for _, run := range base64Run().FindAllStringIndex(text, -1) {
		if v.isInBase64(text[run[0]:run[1]]) {
			spans = append(spans, span{run[0], run[1]})
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return a.from - b.from })
	var safe strings.Builder
	done := 0
	for _, found := range spans {
		if found.from >= done {
			safe.WriteString(text[done:found.from] + say.Hidden)
		}
		done = max(done, found.to)
	}
	return safe.String() + text[done:]
}

func (v *values) sort() {
	slices.Sort(v.folded)
	v.folded, v.isSorted = slices.Compact(v.folded), true
	v.starts, v.startLengths = make(startFilter, len(v.folded)/4+1), nil
	for _, value := range v.folded {
		word, bits := v.starts.placeOf(startOf([]byte(value)))
		*word |= bits
		if length := min(len(value), len(start{})); !slices.Contains(v.startLengths, length) {
			v.startLengths = append(v.startLengths, length)
		}
	}
}

type span struct{ from, to int }

func (v *values) find(text string) (spans []span) {
	for _, reading := range readings(text) {
		folded := reading.folded()
		hasCut := strings.Contains(text, "…") || strings.Contains(text, "...")
		for at := range folded.text {
			if !v.startsAt(folded.text[at:]) && (!hasCut || !isCutSoon(folded.to[at:], text)) {
				continue
			}
			if end := v.quotationAt(folded, at, text); end > 0 {
				spans = append(spans, span{int(folded.from[at]), end})
			}
		}
	}
	return spans
}

func (v *values) startsAt(text []byte) bool {
	return slices.ContainsFunc(v.startLengths, func(length int) bool { return length <= len(text) && v.starts.mayHold(text[:length]) })
}

// isCutSoon reports whether a quotation could be shortened before the end of its start. ends says where each byte ends in the text.
func isCutSoon(ends []int32, text string) bool {
	ends = ends[min(shortestInWord-1, len(ends)):min(len(start{})-1, len(ends))]
	return slices.ContainsFunc(ends, func(end int32) bool { return isCutAt(text[end:]) })
}

// quotationAt returns where in the text the longest quotation ends that starts at this place of its folded form, or 0.
func (v *values) quotationAt(folded spelt, at int, text string) (end int) {
	candidates := v.folded
	for length := 1; at+length <= len(folded.text); length++ {
		if candidates = withByte(candidates, length-1, folded.text[at+length-1]); len(candidates) == 0 {
			break
		}
		from, to := int(folded.from[at]), int(folded.to[at+length-1])
		switch {
		case length == longestCompared:
			return len(text)
		case length >= shortestInWord && isCutAt(text[to:]):
			end = to
		case len(candidates[0]) > length:
		case length >= shortestInNumber, length >= shortestInWord && !isNumber(candidates[0]), standsAlone(text, from, to):
			end = to
		}
	}
	return end
}

// withByte narrows values that agree before this index to those that have the byte there.
func withByte(sorted []string, index int, wanted byte) []string {
	firstAbove := func(limit int) int {
		return sort.Search(len(sorted), func(i int) bool { return len(sorted[i]) > index && int(sorted[i][index]) > limit })
	}
	return sorted[firstAbove(int(wanted)-1):firstAbove(int(wanted))]
}

// isCutAt reports whether a quotation has been shortened just before the rest.
func isCutAt(rest string) bool {
	rest = rest[:min(len(rest), 16)]
	rest = strings.TrimLeftFunc(rest, func(char rune) bool { return !isWordy(char) && char != '…' && char != '.' })
	return strings.HasPrefix(rest, "…") || strings.HasPrefix(rest, "...")
}

var (
	base64Run = lazy.Pattern(`[A-Za-z0-9+/]{6,}=*`)
	// joint is where the parts of a date, a time or an id meet.
	joint = lazy.Pattern(`^[[:xdigit:]][-:.][[:xdigit:]]`)
)

// standsAlone is false inside a word, and for a number that is a part of a date, a time or an id.
func standsAlone(text string, from, to int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:from])
	after, _ := utf8.DecodeRuneInString(text[to:])
	// What looks like a letter before it may be the end of an escape, as in %20Jan.
	followsEscape := strings.ContainsAny(text[max(from-len(`\u0020`), 0):from], `%\`)
	if isWordy(before) && !followsEscape || isWordy(after) {
		return false
	}
	return !isNumber(text[from:to]) || !joint().MatchString(text[max(from-2, 0):]) && !joint().MatchString(text[to-1:])
}

func (v *values) isInBase64(run string) bool {
	decoded, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(run, "="))
	// Most runs are words and numbers, which decode to bytes that are no text.
	isText := utf8.Valid(decoded) && !bytes.ContainsFunc(decoded, func(char rune) bool { return char < '\t' })
	return isText && v.find(string(decoded)) != nil
}
