package logs

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// A recordFormat returns the values of a line that is one whole record, by their names or places. For any other line it returns nil.
type recordFormat func(line []byte) map[string]string

var recordFormats = []recordFormat{jsonRecord, containerRecord, csvRecord(','), csvRecord(';'), csvRecord('\t')}

// withoutRecords reads a message that a platform has spread over records, one for each line or for each piece of a long line.
func withoutRecords(w wrapped) (wrapped, bool) {
	if len(w.lines) < 2 {
		return w, false
	}
	lines := w.split()
	for _, read := range recordFormats {
		first, field := read(lines[0]), ""
		for name, value := range first {
			if strings.Contains(value, startMark) {
				field = name
			}
		}
		if field == "" || !strings.Contains(read(lines[len(lines)-1])[field], endMark) {
			continue
		}
		values := make([]string, len(lines))
		for i, line := range lines {
			values[i] = read(line)[field]
		}
		// Docker keeps the line ends, so a record without one goes on in the next. Other platforms drop them all.
		keepsEnds := slices.ContainsFunc(values, func(value string) bool { return strings.HasSuffix(value, "\n") })
		w.isPieced = true
		return w.rewrite(func(i int, _ []byte) []byte {
			if keepsEnds {
				return []byte(values[i])
			}
			return []byte(values[i] + "\n")
		}), true
	}
	return w, false
}

func jsonRecord(line []byte) map[string]string {
	var record map[string]any
	// An array of records has a comma after each.
	if line = bytes.Trim(line, " \t\r\n,[]"); !bytes.HasPrefix(line, []byte("{")) || json.Unmarshal(line, &record) != nil {
		return nil
	}
	values := map[string]string{}
	var add func(path string, value any)
	add = func(path string, value any) {
		switch value := value.(type) {
		case string:
			values[path] = value
		case map[string]any:
			for name, inner := range value {
				add(path+"/"+name, inner)
			}
		}
	}
	add("", record)
	return values
}

var containerLine = lazy.Pattern(`^\S+ std(?:out|err) ([PF]) ?`)

// containerRecord reads the format of containerd and CRI-O, where P marks a piece of a line and F its end.
func containerRecord(line []byte) map[string]string {
	found := containerLine().FindSubmatch(line)
	if found == nil {
		return nil
	}
	text := strings.TrimSuffix(string(line[len(found[0]):]), "\n")
	if found[1][0] == 'F' {
		text += "\n"
	}
	return map[string]string{"text": text}
}

func csvRecord(separator rune) recordFormat {
	return func(line []byte) map[string]string {
		reader := csv.NewReader(bytes.NewReader(line))
		reader.Comma = separator
		cells, err := reader.Read()
		if err != nil || len(cells) < 2 {
			return nil
		}
		values := map[string]string{}
		for i, cell := range cells {
			values[strconv.Itoa(i)] = cell
		}
		return values
	}
}

// A fold is where a long string goes on in the next line: after a backslash in YAML, and after a plus in node's console.
var folds = []struct{ end, start func() *regexp.Regexp }{
	{lazy.Pattern(`((?:^|[^\\])(?:\\\\)*)\\\r?\n$`), lazy.Pattern(`^[ \t]*`)},
	{lazy.Pattern("(\\\\n)['\"`] \\+\r?\n$"), lazy.Pattern("^\\s*['\"`]")},
}

func withoutFolds(w wrapped) (wrapped, bool) {
	if !containsAny(w.data, "\\\n", "\\\r\n", " +\n", " +\r\n") {
		return w, false
	}
	for _, fold := range folds {
		isJoined, hasFold := false, false
		inner := w.each(func(line []byte) []byte {
			if isJoined {
				line = fold.start().ReplaceAll(line, nil)
			}
			isJoined = fold.end().Match(line)
			hasFold = hasFold || isJoined
			// The escapes go at once, while it is still known which line of the log each of them is on.
			return withoutBackslashes(fold.end().ReplaceAll(line, []byte("$1")))
		})
		if inner.isUnfolded = true; hasFold {
			return inner, true
		}
	}
	return w, false
}

var scalarStart = lazy.Pattern(`^[ -]*[\w-]+: ['"]?(?:<\?xml[^>]*>(?:\\[rn]| )*)?` + startMark)

// withoutSoftFolds reads a YAML value that was folded at spaces. There a line end stands for a space, and an empty line for a line end.
func withoutSoftFolds(w wrapped) (wrapped, bool) {
	if len(w.lines) < 2 || w.isUnfolded || !scalarStart().Match(w.data) || unsoundIndent().Match(w.data) {
		return w, false
	}
	lines := w.split()
	w.isUnfolded = true
	return w.rewrite(func(i int, line []byte) []byte {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			return []byte("\n")
		} else if i+1 < len(lines) && !isBlank(lines[i+1]) {
			return append(slices.Clip(line), ' ')
		}
		return line
	}), true
}

var unsoundIndent = lazy.Pattern(`\n[^\s]`)
