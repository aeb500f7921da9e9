// Package yamlfile reads YAML into structs strictly, and names the file and line of every mistake.
//
// It walks the parser's tree itself so that text stays as typed: an OVM such as 00007064 is not a number.
// Fields are named by their json tag, and may carry the tags doc, enum and required.
package yamlfile

import (
	"encoding"
	"errors"
	"io"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
)

// File remembers where each key of a decoded file stood.
type File struct {
	Path    string
	lines   map[string]int
	anchors map[string]ast.Node
	expand  Expander
	source  string
}

// Expander changes the text of a key's value before it is read.
type Expander func(key, text string) (string, error)

// The limits of one file. Aliases can make a small file stand for millions of values.
const largestFile, mostValues = 8 << 20, 500_000

// Errorf blames a key, written as "cases.0.id".
func (f *File) Errorf(key, wording string, args ...any) error {
	if f == nil {
		return say.Errorf(wording, args...)
	}
	return say.Errorf("%s:%d: %w", f.Path, f.Line(key), say.Errorf(wording, args...))
}

// Mentions reports whether the file, which may be nil, holds a text.
func (f *File) Mentions(text string) bool { return f != nil && strings.Contains(f.source, text) }

// Line returns the line of a key, or of the nearest key above it that the file has.
func (f *File) Line(key string) int {
	for key != "" && f.lines[key] == 0 {
		key = key[:max(strings.LastIndex(key, "."), 0)]
	}
	return max(f.lines[key], 1)
}

// Read decodes the file at path into target.
func Read(path string, target any) (*File, error) { return ReadWith(nil, path, target) }

// ReadWith is Read with an expander.
func ReadWith(expand Expander, path string, target any) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if err != nil {
		return nil, err
	}
	return DecodeWith(expand, path, data, target)
}

// Decode decodes data into target, leaving alone the fields that it does not mention.
func Decode(path string, data []byte, target any) (*File, error) {
	return DecodeWith(nil, path, data, target)
}

// DecodeWith is Decode with an expander.
func DecodeWith(expand Expander, path string, data []byte, target any) (*File, error) {
	if len(data) > largestFile {
		return nil, say.Errorf("%s is larger than %d MiB, which is the limit of a YAML file", path, largestFile>>20)
	}
	text, err := charset.Text(data)
	if mismatch := new(charset.Mismatch); errors.As(err, &mismatch) {
		return nil, say.Errorf("%s:%d: %w", path, mismatch.Line, err)
	}
	source := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text))
	if at := misplacedSpace(source); at > 0 {
		return nil, say.Errorf("%s:%d: a no-break space, as text copied from a page has, stands where YAML needs a plain one", path, at)
	}
	parsed, err := parser.ParseBytes([]byte(source), 0)
	if err != nil {
		return nil, syntaxError(path, source, err)
	}
	file := &File{Path: path, lines: map[string]int{}, anchors: map[string]ast.Node{}, expand: expand, source: source}
	documents := slices.DeleteFunc(parsed.Docs, func(doc *ast.DocumentNode) bool {
		return doc.Body == nil || doc.Body.Type() == ast.DirectiveType || doc.Body.Type() == ast.CommentType
	})
	switch len(documents) {
	case 0:
		return file, file.checkRequired("", reflect.TypeOf(target).Elem(), nil)
	case 1:
		if sizeOf(documents[0].Body, map[string]int{}) > mostValues {
			return nil, say.Errorf("%s holds more than %d values, with each alias counted in full, which is the limit of a YAML file", path,
				mostValues)
		}
		return file, file.decode("", documents[0].Body, reflect.ValueOf(target).Elem())
	}
	return nil, say.Errorf("%s:%d: a second YAML document starts here; keep one in a file", path, lineOf(documents[1].Body))
}

// sizeOf counts a node's values without expanding an alias, so that a file is refused before it takes any memory.
func sizeOf(node ast.Node, anchors map[string]int) (size int) {
	switch typed := node.(type) {
	case *ast.AliasNode:
		return anchors[typed.Value.GetToken().Value]
	case *ast.AnchorNode:
		size = sizeOf(typed.Value, anchors)
		anchors[typed.Name.GetToken().Value] = size
		return size
	case *ast.TagNode:
		return sizeOf(typed.Value, anchors)
	case *ast.SequenceNode:
		for _, item := range typed.Values {
			size += sizeOf(item, anchors)
		}
	case ast.MapNode:
		for entries := typed.MapRange(); entries.Next(); {
			size += sizeOf(entries.Value(), anchors)
		}
	}
	// Nested aliases would overflow any number.
	return min(size, mostValues) + 1
}

// misplacedSpace returns the first line that has a no-break space in its indentation or beside its key, or 0.
func misplacedSpace(source string) int {
	if !strings.Contains(source, "\u00a0") {
		return 0
	}
	beforeValue := regexp.MustCompile(`^[ -]*(?:\x{a0}|[\w-]+(?:\x{a0}:|: *\x{a0}))`)
	return slices.IndexFunc(strings.Split(source, "\n"), beforeValue.MatchString) + 1
}

func syntaxError(path, source string, err error) error {
	var located yaml.Error
	if !errors.As(err, &located) || located.GetToken() == nil {
		return say.Errorf("%s: %w", path, err)
	}
	line, message := located.GetToken().Position.Line, say.Foreign(located.GetMessage(), say.Raw)
	if lines := strings.Split(source, "\n"); line >= 1 && line <= len(lines) {
		switch text := lines[line-1]; {
		case strings.HasPrefix(strings.TrimLeft(text, " "), "\t"):
			message = message.Advise("indent with spaces, not tabs")
		case strings.Contains(text, `\`) && strings.Contains(text, `"`):
			message = message.Advise("write a Windows path in single quotes")
		}
	}
	return say.Errorf("%s:%d: %s", path, line, message)
}

func lineOf(node ast.Node) int { return node.GetToken().Position.Line }

func (f *File) unwrap(key string, node ast.Node) (ast.Node, error) {
	switch wrapper := node.(type) {
	case *ast.AnchorNode:
		value, err := f.unwrap(key, wrapper.Value)
		f.anchors[wrapper.Name.GetToken().Value] = value
		return value, err
	case *ast.TagNode:
		return f.unwrap(key, wrapper.Value)
	case *ast.AliasNode:
		name := wrapper.Value.GetToken().Value
		if f.anchors[name] == nil {
			return nil, f.Errorf(key, "*%s refers to no anchor; put a pattern that starts with * in quotes", name)
		}
		return f.anchors[name], nil
	}
	return node, nil
}

func (f *File) decode(key string, node ast.Node, target reflect.Value) error {
	node, err := f.unwrap(key, node)
	if err != nil || node == nil || node.Type() == ast.NullType {
		return err
	}
	if target.Kind() == reflect.Pointer {
		if target.IsNil() {
			target.Set(reflect.New(target.Type().Elem()))
		}
		target = target.Elem()
	}
	switch target.Kind() {
	case reflect.Struct:
		return f.decodeStruct(key, node, target)
	case reflect.Map:
		return f.decodeMap(key, node, target)
	case reflect.Slice:
		return f.decodeList(key, node, target)
	}
	text, isScalar := scalarText(node)
	if !isScalar {
		return f.Errorf(key, "%s takes one value, not a list or a section", key)
	}
	if node.GetToken().Type == token.DoubleQuoteType && isMangledPath(key, text, node.GetToken().Origin) {
		return f.Errorf(key, "%s", say.That("in double quotes, a backslash has turned a letter of %s into a control character", key).
			Advise("write a Windows path in single quotes"))
	}
	if text, err = f.expanded(key, text); err == nil {
		err = SetText(target.Addr().Interface(), text)
	}
	if err != nil {
		return f.Errorf(key, "%s: %w", key, err)
	}
	return nil
}

func (f *File) expanded(key, text string) (string, error) {
	if f.expand == nil {
		return text, nil
	}
	return f.expand(key, text)
}

var (
	pathKey   = lazy.Pattern(`(?:^|\.)(?:ca|cert|key|password_file|schemas|packs|requests?|known_failures|out|file|rows)(?:\.\d+)?$`)
	pathStart = lazy.Pattern(`^\s*"(?:[A-Za-z]:|\.\.?)\\`)
)

// isMangledPath is true of a path such as "C:\temp\new.pem", in which YAML has read a tab and a line break.
func isMangledPath(key, text, written string) bool {
	isControl := func(r rune) bool { return unicode.IsControl(r) || r == '\u00a0' || r == '\u2028' || r == '\u2029' }
	return strings.Contains(written, `\`) && strings.ContainsFunc(text, isControl) &&
		(pathKey().MatchString(key) || pathStart().MatchString(written))
}

func scalarText(node ast.Node) (string, bool) {
	switch scalar := node.(type) {
	case *ast.StringNode:
		return scalar.Value, true
	case *ast.LiteralNode:
		return scalar.Value.Value, true
	case ast.ScalarNode:
		return scalar.GetToken().Value, true
	}
	return "", false
}

// SetText parses text into the string, bool, number or encoding.TextUnmarshaler that pointer points to.
func SetText(pointer any, text string) error {
	if custom, ok := pointer.(encoding.TextUnmarshaler); ok {
		return custom.UnmarshalText([]byte(text))
	}
	switch target := reflect.ValueOf(pointer).Elem(); target.Kind() {
	case reflect.Bool:
		at := slices.Index([]string{"false", "true", "no", "yes", "off", "on", "0", "1"}, strings.ToLower(text))
		if at < 0 {
			return say.Errorf("%q is neither true nor false", text)
		}
		target.SetBool(at%2 == 1)
	case reflect.Int:
		number, err := strconv.ParseUint(text, 10, 31)
		if err != nil {
			return say.Errorf("%q is not a whole number of zero or more", text)
		}
		target.SetInt(int64(number))
	case reflect.Float64:
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || !(number >= 0 && number < 1e9) {
			return say.Errorf("%q is not a number of zero or more, such as 2.5", text)
		}
		target.SetFloat(number)
	default:
		target.SetString(text)
	}
	return nil
}

func join(parent, child string) string { return strings.TrimPrefix(parent+"."+child, ".") }

func (f *File) decodeList(key string, node ast.Node, target reflect.Value) error {
	items := []ast.Node{node}
	if sequence, ok := node.(*ast.SequenceNode); ok {
		items = sequence.Values
	}
	target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
	for i, item := range items {
		itemKey := join(key, strconv.Itoa(i))
		f.lines[itemKey] = lineOf(item)
		if item.Type() == ast.NullType {
			return f.Errorf(itemKey, "%s has an empty item", key)
		}
		if err := f.decode(itemKey, item, target.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

// eachEntry visits a mapping's entries, those that "<<" merges in included.
func (f *File) eachEntry(key string, node ast.Node, visit func(name string, value ast.Node) error) error {
	mapping, ok := node.(ast.MapNode)
	if !ok {
		return f.Errorf(key, "%s takes lines of the form \"key: value\", with a space after the colon", say.Raw(key).Or(say.That("the file")))
	}
	for entries := mapping.MapRange(); entries.Next(); {
		name, _ := scalarText(entries.Key())
		f.lines[join(key, name)] = lineOf(entries.Key())
		value, err := f.unwrap(join(key, name), entries.Value())
		if err != nil {
			return err
		}
		if entries.Key().IsMergeKey() {
			err = f.eachEntry(key, value, visit)
		} else {
			err = visit(name, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *File) decodeMap(key string, node ast.Node, target reflect.Value) error {
	if target.IsNil() {
		target.Set(reflect.MakeMap(target.Type()))
	}
	return f.eachEntry(key, node, func(name string, value ast.Node) error {
		item := reflect.New(target.Type().Elem()).Elem()
		err := f.decode(join(key, name), value, item)
		target.SetMapIndex(reflect.ValueOf(name), item)
		return err
	})
}

func (f *File) decodeStruct(key string, node ast.Node, target reflect.Value) error {
	known := FieldsOf(target.Type())
	var given []string
	err := f.eachEntry(key, node, func(name string, value ast.Node) error {
		at := slices.IndexFunc(known, func(candidate Field) bool { return candidate.Key == name })
		if at < 0 {
			return f.Errorf(join(key, name), "unknown key %q%s", name, suggest.Hint(name, namesOf(known)))
		}
		text, isScalar := scalarText(value)
		if value.Type() == ast.NullType || isScalar && text == "" && known[at].Required {
			return nil
		}
		// A variable that is not set is reported when the value is decoded.
		text, unset := f.expanded(join(key, name), text)
		if choices := known[at].Enum; choices != nil && unset == nil && !slices.Contains(choices, text) {
			return f.Errorf(join(key, name), "%s cannot be %q%s", name, text, suggest.Hint(text, choices))
		}
		given = append(given, name)
		return f.decode(join(key, name), value, target.FieldByIndex(known[at].Index))
	})
	if err != nil {
		return err
	}
	return f.checkRequired(key, target.Type(), given)
}

func (f *File) checkRequired(key string, structure reflect.Type, given []string) error {
	for _, known := range FieldsOf(structure) {
		if known.Required && !slices.Contains(given, known.Key) {
			return f.Errorf(key, "%q is missing: %s", known.Key, known.Tag.Get("doc"))
		}
	}
	return nil
}
