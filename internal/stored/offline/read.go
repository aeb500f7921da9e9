package offline

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

const unknownSize = -1

func (v *Validator) openFile(path string) (io.ReadCloser, int64, error) {
	if path == inputs.Stdin {
		return io.NopCloser(v.Stdin), unknownSize, nil
	}
	return openRegular(path)
}

func openRegular(path string) (io.ReadCloser, int64, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	if info, err := opened.Stat(); err == nil && info.Mode().IsRegular() {
		return opened, info.Size(), nil
	}
	return opened, unknownSize, nil
}

// smallFile is the size up to which a file is read before its kind is known.
const smallFile = 1 << 20

// readStart reads up to most bytes, and reports whether that is all.
func (f *file) readStart(content io.Reader, size, most int64) (data []byte, isWhole bool, err error) {
	if _, isOnDisk := content.(*os.File); isOnDisk && size > 0 && size <= most {
		f.buffer = spareBuffers.Get().(*[]byte)
		*f.buffer = slices.Grow((*f.buffer)[:0], int(size))
		data = (*f.buffer)[:size]
		_, err = io.ReadFull(content, data)
		return data, true, err
	}
	if size <= 0 || size > most {
		size = most
	}
	data = make([]byte, size+1)
	count := 0
	// io.ReadFull would not tell the end of a short file from compressed data that breaks off.
	for count < len(data) && err == nil {
		var more int
		more, err = content.Read(data[count:])
		count += more
	}
	if errors.Is(err, io.EOF) {
		return data[:count], true, nil
	}
	return data[:count], false, err
}

func (v *Validator) readAny(f *file) error {
	content, size, err := f.open(f.path)
	if err != nil {
		return err
	}
	return v.readContent(f, content, size)
}

// readContent finds out what a file holds, and closes it when that has been read.
func (v *Validator) readContent(f *file, content io.ReadCloser, size int64) error {
	data, isWhole, err := f.readStart(content, size, smallFile)
	if kind := inputs.KindOf(data); err == nil && !isWhole && kind != inputs.Text && soap.Limit(size) <= v.Judge.Limit {
		data, isWhole, err = readRest(content, data, size, v.Judge.Limit)
	}
	whole := stream{Reader: io.MultiReader(bytes.NewReader(data), content), content: content, size: size}
	switch {
	case err != nil && (f.depth == 0 || len(data) == 0):
		content.Close()
		return err
	case err != nil:
		// Packed data that breaks off keeps what came before.
		whole.Reader = io.MultiReader(bytes.NewReader(data), failing{err})
	case isWhole:
		content.Close()
		whole = stream{Reader: bytes.NewReader(data), size: int64(len(data))}
	}
	switch packing := inputs.PackingOf(f.path, data); {
	case packing != nil:
		return v.unpack(f, packing, whole)
	case isWhole && soap.Limit(len(data)) <= v.Judge.Limit:
		return v.readWhole(f, data)
	case err == nil && (inputs.KindOf(data) == inputs.HAR ||
		inputs.KindOf(data) != inputs.Text && startsAsMessage(data) && !startsAsEnvelope(data)):
		whole.close()
		return &soap.TooLargeError{Limit: v.Judge.Limit}
	}
	v.readLog(f, whole)
	return nil
}

// failing is a reader that has broken off.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

func readRest(content io.Reader, start []byte, size int64, limit soap.Limit) (data []byte, isWhole bool, err error) {
	buffer := bytes.NewBuffer(append(make([]byte, 0, max(size, int64(len(start)))+bytes.MinRead), start...))
	_, err = buffer.ReadFrom(io.LimitReader(content, int64(limit)+1-int64(len(start))))
	return buffer.Bytes(), soap.Limit(buffer.Len()) <= limit, err
}

// stream is a file from its start. content is nil if all of it is in memory.
type stream struct {
	io.Reader
	content io.ReadCloser
	size    int64
}

func (s stream) Close() error {
	s.close()
	return nil
}

func (s stream) close() {
	if s.content != nil {
		s.content.Close()
	}
}
