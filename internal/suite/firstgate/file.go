package firstgate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/suite/plan"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
)

const listKey = "known_failures"

// file is edited as text, so that all that its owner wrote stays as it is.
type file struct {
	path  string
	data  []byte
	known plan.KnownFailures
	keys  *yamlfile.File
}

// open takes a file that does not exist for an empty one.
func open(path string) (*file, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, say.Errorf("cannot read the known failures: %w", err)
	}
	f := &file{path: path, data: data}
	if f.keys, err = yamlfile.Decode(path, data, &f.known); err != nil {
		return nil, err
	}
	return f, config.CheckFormat(f.keys, f.known.Format)
}

func (f *file) add(entries []plan.KnownFailure) error {
	if entries == nil && f.data != nil {
		return nil
	}
	unmarked, encoding := charset.Unmark(f.data)
	text := f.with(entries, strings.ReplaceAll(string(unmarked), "\r\n", "\n"))
	if bytes.Contains(unmarked, []byte("\r\n")) {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	data := charset.Mark([]byte(text), encoding)
	var again plan.KnownFailures
	if _, err := yamlfile.Decode(f.path, data, &again); err != nil || len(again.Entries) != len(f.known.Entries)+len(entries) {
		return say.Errorf("%s is laid out in a way that cannot be added to; write its list with one \"- case:\" to a line", f.path)
	}
	return replace(f.path, data)
}

func (f *file) with(entries []plan.KnownFailure, text string) string {
	if text == "" {
		text = "format: 1\n"
	}
	lines := strings.SplitAfter(strings.TrimSuffix(text, "\n")+"\n", "\n")
	key := f.keys.Line(listKey) - 1
	before, value, hasKey := strings.Cut(lines[key], listKey)
	switch emptyList := regexp.MustCompile(`^: *(\[ *\]|null|~)`); {
	case !hasKey || strings.Contains(before, "#"):
		return strings.Join(lines, "") + listKey + ":\n" + block(entries, "  ")
	case emptyList.MatchString(value):
		lines[key] = before + listKey + emptyList.ReplaceAllString(value, ":")
	case regexp.MustCompile(`^"?: *\[`).MatchString(value):
		lines[key] = before + listKey + strings.Replace(value, "[", "["+flow(entries), 1)
		return strings.Join(lines, "")
	}
	indent, end := before+"  ", key+1
	for at := key + 1; at < len(lines); at++ {
		content := strings.TrimLeft(lines[at], " ")
		depth := len(lines[at]) - len(content)
		if strings.TrimSpace(content) == "" || content[0] == '#' && depth <= len(before) {
			continue
		}
		isItem := strings.HasPrefix(content, "- ") || content == "-\n"
		if depth <= len(before) && !isItem {
			break
		}
		if end = at + 1; isItem && at+1 <= f.keys.Line(listKey+".0") {
			indent = lines[at][:depth]
		}
	}
	return strings.Join(slices.Insert(lines, end, block(entries, indent)), "")
}

// quoted writes JSON, which is YAML too.
func quoted(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	// Strings always encode.
	_ = encoder.Encode(value)
	return strings.TrimSpace(text.String())
}

func block(entries []plan.KnownFailure, indent string) string {
	var text strings.Builder
	for _, entry := range entries {
		fmt.Fprintf(&text, "%[1]s- case: %[2]s\n%[1]s  reason: %[3]s\n%[1]s  symptoms: %[4]s\n",
			indent, quoted(entry.Case), quoted(entry.Reason), quoted(entry.Symptoms))
	}
	return text.String()
}

func flow(entries []plan.KnownFailure) string {
	var text strings.Builder
	for _, entry := range entries {
		fmt.Fprintf(&text, "\n  {\"case\": %s, \"reason\": %s, \"symptoms\": %s},", quoted(entry.Case),
			quoted(entry.Reason), quoted(entry.Symptoms))
	}
	return text.String()
}

// replace never leaves half a file.
func replace(path string, data []byte) error {
	mode := fs.FileMode(0o644)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode()
	}
	draft := fmt.Sprint(path, ".", os.Getpid(), ".new")
	if err := os.WriteFile(draft, data, mode); err != nil {
		return err
	}
	return os.Rename(draft, path)
}
