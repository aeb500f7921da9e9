package schemaset

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// MaxUnpacked bounds the schemas in a ZIP. The official bundle unpacks to a few MiB.
const MaxUnpacked = 256 << 20

// file is an XSD or a WSDL, read when it is first needed.
type file struct {
	path  string
	layer *layer
	parse func() (*xmltree.Node, error)
}

func newFile(name string, read func() ([]byte, error)) *file {
	return &file{path: name, parse: sync.OnceValues(func() (*xmltree.Node, error) {
		data, err := read()
		if err != nil {
			return nil, err
		}
		// A wrong label spoils only the documentation, which is never read.
		text, err := charset.XML(data, "")
		if text == nil {
			return nil, err
		}
		return xsd.Parse(withoutDoctype(bytes.TrimSpace(text)))
	})}
}

// withoutDoctype drops the DOCTYPE that some W3C schemas carry. It is never loaded.
func withoutDoctype(text []byte) []byte {
	start := bytes.Index(text, []byte("<!DOCTYPE"))
	if start < 0 {
		return text
	}
	rest := text[start:]
	if subset := bytes.IndexAny(rest, "[>"); subset >= 0 && rest[subset] == '[' {
		_, rest, _ = bytes.Cut(rest, []byte("]"))
	}
	_, rest, _ = bytes.Cut(rest, []byte(">"))
	return append(text[:start:start], rest...)
}

// document is one xs:schema: a whole XSD, or a part of a WSDL.
type document struct {
	file *file
	root *xmltree.Node
}

func (f *file) documents() []document {
	root, _ := f.parse()
	if root.Is(schemamodel.Space, "schema") {
		return []document{{f, root}}
	}
	var inline []document
	for _, schema := range root.Child("types").Named("schema") {
		inline = append(inline, document{f, schema})
	}
	return inline
}

func (d document) space() string { return d.root.Attr("targetNamespace") }

func (d document) declares(space, element string) bool {
	for _, declaration := range d.root.Named("element") {
		if declaration.Attr("name") == element {
			return d.space() == space
		}
	}
	return false
}

// normalise gives the form in which paths are compared, since bundles come from Windows.
func normalise(name string) string {
	return strings.ToLower(path.Clean(strings.ReplaceAll(name, `\`, "/")))
}

func isSchemaFile(name string) bool {
	name = normalise(name)
	extension := path.Ext(name)
	// macOS adds a "._" twin of every file to a ZIP.
	return (extension == ".xsd" || extension == ".wsdl") && !strings.HasPrefix(path.Base(name), "._")
}

func filesOf(folder fs.FS) ([]*file, error) {
	var files []*file
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil && name != "." {
			// What it holds shows as missing, if anything needs it.
			return nil
		}
		if err == nil && !entry.IsDir() {
			files = append(files, newFile(name, func() ([]byte, error) { return fs.ReadFile(folder, name) }))
		}
		return err
	})
	return files, err
}

func filesAt(location string) ([]*file, error) {
	info, err := os.Stat(location)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return filesOf(os.DirFS(location))
	}
	if info.Size() > MaxUnpacked {
		return nil, say.Errorf("it is larger than the limit of %d MiB", MaxUnpacked>>20)
	}
	data, err := os.ReadFile(location)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	// Nothing is unpacked to disk, so odd paths do no harm.
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, say.Errorf("it is neither a folder nor a ZIP file (%w)", err)
	}
	return filesIn(archive)
}

func filesIn(archive *zip.Reader) ([]*file, error) {
	var files []*file
	room := uint64(MaxUnpacked)
	for _, entry := range archive.File {
		// Another file is read only if a schema refers to it.
		const largestOther = 4 << 20
		if !isSchemaFile(entry.Name) && entry.UncompressedSize64 > largestOther {
			continue
		}
		// archive/zip refuses to read past the size that an entry states.
		if entry.UncompressedSize64 > room {
			return nil, say.Errorf("its schemas unpack to more than the limit of %d MiB", MaxUnpacked>>20)
		}
		if isSchemaFile(entry.Name) {
			room -= entry.UncompressedSize64
		}
		files = append(files, newFile(strings.ReplaceAll(entry.Name, `\`, "/"), func() ([]byte, error) {
			content, err := entry.Open()
			if err != nil {
				return nil, err
			}
			defer content.Close()
			return io.ReadAll(content)
		}))
	}
	return files, nil
}
