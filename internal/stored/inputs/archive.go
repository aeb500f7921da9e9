package inputs

import (
	"archive/zip"
	"errors"
	"io"
	"math"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Archive is a ZIP file, such as Fiddler's .saz. Its members are read where they are.
type Archive struct {
	// Units have the archive's path, a slash and the member's name.
	Units   []Unit
	members map[string]*zip.File
}

// OpenArchive lists the members.
func OpenArchive(name string, content io.ReaderAt, size int64) (*Archive, error) {
	reader, err := zip.NewReader(content, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, say.Errorf("it is a ZIP file that cannot be read: %w", err)
	}
	a := &Archive{members: map[string]*zip.File{}}
	var paths []string
	for _, member := range reader.File {
		inner := strings.ReplaceAll(member.Name, `\`, "/")
		if !utf8.ValidString(inner) {
			// Czech Windows names them in its DOS code page.
			inner, _ = charmap.CodePage852.NewDecoder().String(inner)
		}
		whole := name + "/" + inner
		for a.members[whole] != nil {
			whole += "~"
		}
		if !strings.HasSuffix(inner, "/") && !strings.HasPrefix(inner, "__MACOSX/") {
			a.members[whole], paths = member, append(paths, whole)
		}
	}
	paths = slices.DeleteFunc(paths, func(whole string) bool {
		folder, base := path.Split(whole)
		return isReadOtherwise(base, func(sibling string) bool { return a.members[folder+sibling] != nil })
	})
	a.Units = pairByName(paths)
	for i := range a.Units {
		a.Units[i].Optional = true
	}
	return a, nil
}

// Open opens the member of a unit.
func (a *Archive) Open(path string) (content io.ReadCloser, size int64, err error) {
	const encrypted = 1
	switch member := a.members[path]; {
	case member == nil:
		return nil, 0, say.Errorf("%s is missing", path)
	case member.Flags&encrypted != 0:
		return nil, 0, say.Errorf("it is encrypted; unpack the archive with its password")
	default:
		content, err = member.Open()
		return content, int64(min(member.UncompressedSize64, math.MaxInt64)), err
	}
}
