package inputs

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Packing is an archive or a compression.
type Packing struct {
	name string
	// magic stands at offset. A packing without one is known by its extension.
	magic  string
	offset int
	// open is nil for an archive, and for what we cannot unpack.
	open func(io.Reader) (io.Reader, error)
}

// The archives that can be read.
var (
	ZIP = &Packing{name: "zip", magic: "PK\x03\x04"}
	Tar = &Packing{name: "tar", magic: "ustar", offset: 257}
)

var packings = []*Packing{
	ZIP, Tar,
	{name: "gzip", magic: "\x1f\x8b", open: func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{name: "bzip2", magic: "1AY&SY", offset: 4, open: func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{name: "zstd", magic: "\x28\xb5\x2f\xfd", open: soap.Unzstd},
	{name: "xz", magic: "\xfd7zXZ\x00", open: openXZ},
	{name: "7z", magic: "7z\xbc\xaf\x27\x1c"}, {name: "rar", magic: "Rar!\x1a\x07"}, {name: "lz4", magic: "\x04\x22\x4d\x18"},
	{name: "cab", magic: "MSCF\x00"}, {name: "Z", magic: "\x1f\x9d"}, {name: "lzip", magic: "LZIP\x01"}, {name: "lzo", magic: "\x89LZO"},
	{name: "snappy", magic: "sNaPpY", offset: 4}, {name: "journal", magic: "LPKSHHRH"}, {name: "parquet", magic: "PAR1"},
	{name: "br"}, {name: "lzma"}, {name: "zz"}, {name: "gpg"}, {name: "enc"},
}

// PackingOf looks at the start of a file. It returns nil for one that is not packed.
func PackingOf(path string, head []byte) *Packing {
	if bytes.HasPrefix(head, []byte("PK\x05\x06")) {
		return ZIP
	}
	for _, p := range packings {
		if p.magic != "" && bytes.HasPrefix(head[min(p.offset, len(head)):], []byte(p.magic)) ||
			p.magic == "" && strings.EqualFold(filepath.Ext(path), "."+p.name) {
			return p
		}
	}
	return nil
}

// Open decompresses.
func (p *Packing) Open(packed io.Reader) (io.Reader, error) {
	if p.open == nil {
		return nil, say.Errorf("it is packed as %s, which egoncheck cannot read; unpack it first", p.name)
	}
	return p.open(packed)
}

// openXZ refuses a dictionary above that of xz -9, since the library allocates whatever the header names.
func openXZ(packed io.Reader) (io.Reader, error) {
	const headers, lzma2, largest = 48, "\x21\x01", 28
	buffered := bufio.NewReader(packed)
	head, _ := buffered.Peek(headers)
	if _, rest, _ := bytes.Cut(head[min(len(head), 14):], []byte(lzma2)); len(rest) > 0 && rest[0] > largest {
		return nil, say.Errorf("it is packed as %s, which egoncheck cannot read; unpack it first", "xz (> 64 MiB)")
	}
	return xz.NewReader(buffered)
}
