package schemaset

import (
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// layer is one folder or ZIP file. A higher one has the last word.
type layer struct {
	label  say.Phrase
	height int
	byPath map[string]*file
	bundle *bundle
}

func (f *file) name() say.Phrase { return say.That("%s: %s", f.layer.label, f.path) }

// isNamedAs reports whether the file has this name. It ignores a last digit, which Visual Studio adds when two files of a flat folder
// would have one name.
func (f *file) isNamedAs(other string) bool {
	own, wanted := path.Base(normalise(f.path)), path.Base(normalise(other))
	rest, isLonger := strings.CutPrefix(strings.TrimSuffix(own, ".xsd"), strings.TrimSuffix(wanted, ".xsd"))
	return own == wanted || isLonger && len(rest) == 1 && unicode.IsDigit(rune(rest[0]))
}

// newest returns the document that is laid over this one: of the same namespace and name, wherever it stands in its layer.
func (b *bundle) newest(doc document, isUsable func(document) bool) document {
	best := doc
	for _, f := range b.upper {
		if f.layer.height <= doc.file.layer.height || !f.isNamedAs(doc.file.path) {
			continue
		}
		for _, other := range f.documents() {
			isBetter := f.layer.height > best.file.layer.height ||
				f.layer == best.file.layer && sharedSuffix(f.path, doc.file.path) > sharedSuffix(best.file.path, doc.file.path)
			if other.space() == doc.space() && isBetter && isUsable(other) {
				best = other
			}
		}
	}
	return best
}

func sharedSuffix(a, b string) (length int) {
	for length < min(len(a), len(b)) && a[len(a)-1-length] == b[len(b)-1-length] {
		length++
	}
	return length
}

const commonSpace = "urn:cz:isvs:reg:schemas:RegTypy:v1"

// commonTypes returns the bundle's RegTypy, if it has one.
func (b *bundle) commonTypes() (found document) {
	for _, f := range b.namedAfter(commonSpace) {
		for _, doc := range f.documents() {
			if doc.space() == commonSpace && (found.file == nil || f.layer.height > found.file.layer.height) {
				found = doc
			}
		}
	}
	return found
}

func (d document) version() (numbers []int) {
	for part := range strings.SplitSeq(d.root.Attr("version"), ".") {
		number, _ := strconv.Atoi(part)
		numbers = append(numbers, number)
	}
	return numbers
}

// staleness says that the document is an older RegTypy than our own, or nothing.
func (d document) staleness() say.Phrase {
	if d.space() != commonSpace || d.root.Attr("version") == "" {
		return say.Phrase{}
	}
	own := builtin().commonTypes()
	if slices.Compare(d.version(), own.version()) >= 0 {
		return say.Phrase{}
	}
	return say.That("the given RegTypy is version %s, older than the built-in %s", d.root.Attr("version"), own.root.Attr("version"))
}

// Notices lists what a user should know of the given schemas, whatever they judge.
func (l *Library) Notices() (notices []say.Phrase) {
	if l.given == nil {
		return nil
	}
	if stale := l.given.commonTypes().staleness(); !stale.IsZero() {
		notices = append(notices, stale.Advise("it refuses what is valid today, so lay newer schemas over it with another --schemas"))
	}
	for _, f := range l.given.upper {
		if _, err := f.parse(); err != nil {
			notices = append(notices, say.That("%s cannot be read: %v", f.name(), err))
		} else if err, hasFailed := l.given.failures.Load(f); hasFailed {
			notices = append(notices, say.That("a schema in %s does not compile, so it was not used: %v", f.layer.label, err))
		}
	}
	return notices
}
