package offline

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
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
	count, err := io.ReadFull(content, data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return data[:count], true, nil
	}
	return data[:count], false, err
}

func (v *Validator) readAny(f *file) error {
	content, size, err := f.open(f.path)
	if err != nil {
		return err
	}
	data, isWhole, err := f.readStart(content, size, smallFile)
	if kind := inputs.KindOf(data); err == nil && !isWhole && kind != inputs.Text && soap.Limit(size) <= v.Judge.Limit {
		data, isWhole, err = readRest(content, data, size, v.Judge.Limit)
	}
	if isWhole || err != nil {
		content.Close()
	}
	whole := stream{Reader: io.MultiReader(bytes.NewReader(data), content), content: content, size: size}
	if isWhole {
		whole = stream{Reader: bytes.NewReader(data), size: int64(len(data))}
	}
	switch {
	case err != nil:
		return err
	case inputs.IsArchive(data):
		f.what, f.later = say.That("a ZIP file of other things"), func(out *sink) { v.judgeArchive(f, whole, out) }
	case soap.IsGzip(data):
		return v.readGzip(f, whole, data, isWhole)
	case isWhole && soap.Limit(len(data)) <= v.Judge.Limit:
		return v.readWhole(f, data)
	case inputs.KindOf(data) == inputs.HAR || inputs.KindOf(data) != inputs.Text && startsAsMessage(data) && !startsAsEnvelope(data):
		whole.close()
		return &soap.TooLargeError{Limit: v.Judge.Limit}
	default:
		v.readLog(f, whole, false)
	}
	return nil
}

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

func (s stream) close() {
	if s.content != nil {
		s.content.Close()
	}
}

// readGzip takes what is inside for the file.
func (v *Validator) readGzip(f *file, packed stream, start []byte, isWhole bool) error {
	if isWhole {
		data, err := soap.Gunzip(start, v.Judge.Limit)
		if err == nil {
			return v.readWhole(f, data)
		} else if !soap.IsTooLarge(err) {
			v.takePlain(f, start, v.Judge.Message(&soap.Message{Body: start}))
			return nil
		}
	}
	unpacked, err := gzip.NewReader(packed.Reader)
	if err != nil {
		packed.close()
		return say.Errorf("it cannot be decompressed: %w", err)
	}
	packed.Reader = unpacked
	v.readLog(f, packed, true)
	return nil
}
