package pseudonym

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"html"
	"os"
	"strings"
	"unicode"

	"github.com/bits-and-blooms/bloom/v3"

	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// search looks through the finished copy for the original values. It reads the files as text, and so does not rely on their writer.
// Its memory is fixed: a filter can mistake a value for one that it holds, and never the other way round.
type search struct {
	// accounted holds the stand-ins and the protocol's own values. A number's stand-in may well be another original number.
	originals, accounted *bloom.BloomFilter
}

// shortestSearched is the length of the shortest value that is searched for. Shorter ones would be found by chance.
const shortestSearched = 5

func newSearch() search {
	const bits, hashes = 24 << 23, 7
	return search{bloom.New(bits, hashes), bloom.New(bits, hashes)}
}

func normal(value string) string {
	if strings.ContainsFunc(value, unicode.IsSpace) {
		value = strings.Join(strings.Fields(value), " ")
	}
	return strings.ToLower(value)
}

func (s search) learn(originals, accounted []string) {
	for _, value := range originals {
		if len(value) >= shortestSearched {
			s.originals.AddString(normal(value))
		}
	}
	for _, value := range accounted {
		s.accounted.AddString(normal(value))
	}
}

// Place is a line of a file.
type Place struct {
	Path string
	Line int
}

// inFile calls found for each line that holds an original value.
func (s search) inFile(path string, limit soap.Limit, found func(Place)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, 2*int(limit))
	type line struct {
		text   string
		number int
	}
	all := func(yield func(line) bool) {
		for number := 1; lines.Scan(); number++ {
			yield(line{lines.Text(), number})
		}
	}
	const batch = 2000
	offline.InOrder(all, batch, func(l line) int { return len(l.text) }, func(l line) int {
		if s.isIn(l.text, limit) {
			return l.number
		}
		return 0
	}, func(number int) {
		if number > 0 {
			found(Place{path, number})
		}
	})
	return lines.Err()
}

// isIn takes the text between tags and between quotes. The names of elements and of a record's fields are not values.
func (s search) isIn(text string, limit soap.Limit) bool {
	for start, end := 0, 0; start < len(text); start = end + 1 {
		if end = start + strings.IndexAny(text[start:], `<>"`); end < start {
			end = len(text)
		}
		piece := text[start:end]
		isName := start > 0 && text[start-1] == '<' || strings.HasPrefix(text[end:], `":`) || strings.HasSuffix(piece, "=") && piece[0] == ' '
		if len(piece) >= shortestSearched && !isName && s.holds(piece, limit) {
			return true
		}
	}
	return false
}

func (s search) holds(piece string, limit soap.Limit) bool {
	if strings.TrimSpace(piece) == "" {
		return false
	}
	if value := normal(html.UnescapeString(piece)); s.accounted.TestString(value) {
		return false
	} else if len(value) >= shortestSearched && s.originals.TestString(value) {
		return true
	}
	packed, err := base64.StdEncoding.DecodeString(piece)
	if err == nil && soap.IsGzip(packed) {
		packed, err = soap.Gunzip(packed, limit)
	}
	return err == nil && bytes.HasPrefix(packed, []byte("<")) && s.isIn(string(packed), limit)
}
