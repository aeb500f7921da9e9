package knownfailures

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
)

const listKey = "known_failures"

// file is edited as text, so that all that its owner wrote stays as it is.
type file struct {
	path  string
	data  []byte
	known List
	keys  *yamlfile.File
}

func open(path string, mayBeMissing bool) (*file, error) {
	data, err := os.ReadFile(path)
	if err != nil && (!mayBeMissing || !errors.Is(err, fs.ErrNotExist)) {
		return nil, say.Errorf("cannot read the known failures: %w", err)
	}
	f := &file{path: path, data: data}
	if f.keys, err = yamlfile.Decode(path, data, &f.known); err != nil {
		return nil, err
	}
	return f, config.CheckFormat(f.keys, f.known.Format)
}

// lines returns the file's text with plain line ends, each line with its own.
func (f *file) lines() []string {
	unmarked, _ := charset.Unmark(f.data)
	text := cmp.Or(strings.ReplaceAll(string(unmarked), "\r\n", "\n"), "format: 1")
	return slices.Collect(strings.Lines(strings.TrimSuffix(text, "\n") + "\n"))
}

var errLayout = say.Errorf("the file would not read back as it should, so it was left as it is")

// save writes text in the file's own encoding and line ends, if it reads back as the entries that are due.
func (f *file) save(text string, due []Entry) error {
	unmarked, encoding := charset.Unmark(f.data)
	if bytes.Contains(unmarked, []byte("\r\n")) {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	data := charset.Mark([]byte(text), encoding)
	var again List
	if _, err := yamlfile.Decode(f.path, data, &again); err != nil || block(again.Entries, "") != block(due, "") {
		return errLayout
	}
	return replace(f.path, data)
}

// saveOrRewrite falls back on a plain layout where the owner's cannot be edited line by line. The comments then come first.
func (f *file) saveOrRewrite(text string, due []Entry) error {
	if err := f.save(text, due); !errors.Is(err, errLayout) {
		return err
	}
	lines := f.lines()
	return f.save(commentsIn(lines, 0, len(lines), "")+"format: 1\n"+listKey+":\n"+block(due, "  "), due)
}

func (f *file) add(entries []Entry) error {
	if entries == nil && f.data != nil {
		return nil
	}
	return f.saveOrRewrite(f.with(entries))
}

// change replaces the entries at these positions, and removes those that are nil. Their comments stay.
func (f *file) change(changed map[int]*Entry) error {
	if len(changed) == 0 {
		return nil
	}
	lines, due := f.lines(), slices.Clone(f.known.Entries)
	items, indent := f.itemsIn(lines)
	isEditable := len(items) == len(due)
	for _, i := range slices.Backward(slices.Sorted(maps.Keys(changed))) {
		var instead []Entry
		if changed[i] != nil {
			instead = append(instead, *changed[i])
		}
		if due = slices.Replace(due, i, i+1, instead...); isEditable {
			from, to := items[i].from, items[i].to
			lines = slices.Replace(lines, from, to, commentsIn(f.lines(), from, to, indent)+block(instead, indent))
		}
	}
	return f.saveOrRewrite(strings.Join(lines, ""), due)
}

// with returns the text with more entries, and all its entries in their order there.
func (f *file) with(entries []Entry) (text string, all []Entry) {
	all = slices.Concat(f.known.Entries, entries)
	lines, key := f.lines(), f.keys.Line(listKey)-1
	before, value, hasKey := strings.Cut(lines[key], listKey)
	switch emptyList := regexp.MustCompile(`^: *(\[ *\]|null|~)`); {
	case !hasKey || strings.Contains(before, "#"):
		return strings.Join(lines, "") + listKey + ":\n" + block(entries, "  "), all
	case emptyList.MatchString(value):
		lines[key] = before + listKey + emptyList.ReplaceAllString(value, ":")
	case regexp.MustCompile(`^"?: *\[`).MatchString(value):
		lines[key] = before + listKey + strings.Replace(value, "[", "["+flow(entries), 1)
		return strings.Join(lines, ""), slices.Concat(entries, f.known.Entries)
	}
	items, indent := f.itemsIn(lines)
	end := key + 1
	if items != nil {
		end = items[len(items)-1].to
	}
	return strings.Join(slices.Insert(lines, end, block(entries, indent)), ""), all
}

// span is the lines of one entry, from its dash to the last that is no comment.
type span struct{ from, to int }

// itemsIn finds the entries of a list that has a dash before each, and the indentation of those dashes.
func (f *file) itemsIn(lines []string) (items []span, indent string) {
	key := f.keys.Line(listKey) - 1
	depthOf := func(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }
	indent = strings.Repeat(" ", depthOf(lines[key])+2)
	for at := key + 1; at < len(lines); at++ {
		content, depth := strings.TrimSpace(lines[at]), depthOf(lines[at])
		switch isItem := strings.HasPrefix(content+" ", "- "); {
		case content == "" || content[0] == '#':
		case isItem && (items == nil || depth == len(indent)):
			items, indent = append(items, span{at, at + 1}), lines[at][:depth]
		case items == nil || depth <= depthOf(lines[key]):
			return items, indent
		default:
			items[len(items)-1].to = at + 1
		}
	}
	return items, indent
}

// commentsIn returns the comments of some lines, each on a line of its own.
func commentsIn(lines []string, from, to int, indent string) (comments string) {
	for _, found := range lexer.Tokenize(strings.Join(lines, "")) {
		if found.Type == token.CommentType && found.Position.Line > from && found.Position.Line <= to {
			comments += indent + "#" + found.Value + "\n"
		}
	}
	return comments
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
