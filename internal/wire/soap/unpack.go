package soap

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"mime"
	"os"
	"strings"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Unpacked is a message with its compression and MTOM packaging taken off.
type Unpacked struct {
	Document []byte
	// MediaType and Charset are those of the document: the root part's, for MTOM.
	MediaType, Charset string
	// Attachments holds the other MTOM parts by Content-ID. It is nil unless the message is MTOM.
	Attachments map[string][]byte
}

// Unpack undoes Content-Encoding and MTOM. Without headers it goes by the body's first bytes.
func (m *Message) Unpack(limit Limit) (Unpacked, error) {
	body, err := m.decompressed(limit)
	if err != nil {
		return Unpacked{}, err
	}
	mediaType, parameters := parseContentType(m.Header.Get("Content-Type"))
	if m.Header == nil {
		if boundary := leadingBoundary(body); boundary != "" {
			mediaType, parameters = multipartRelated, map[string]string{"boundary": boundary}
		}
	}
	if mediaType == multipartRelated {
		return unpackMTOM(body, parameters)
	}
	return Unpacked{Document: body, MediaType: mediaType, Charset: parameters["charset"]}, nil
}

func parseContentType(value string) (string, map[string]string) {
	if value == "" {
		return "", nil
	}
	mediaType, parameters, err := mime.ParseMediaType(value)
	if err == nil {
		return mediaType, parameters
	}
	// Some stacks leave values such as application/xop+xml unquoted.
	fields := strings.Split(value, ";")
	parameters = map[string]string{}
	for _, field := range fields[1:] {
		name, text, _ := strings.Cut(strings.TrimSpace(field), "=")
		parameters[strings.ToLower(name)] = strings.Trim(text, `"`)
	}
	return strings.ToLower(strings.TrimSpace(fields[0])), parameters
}

// IsGzip reports whether data starts as gzip does.
func IsGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

func (m *Message) decompressed(limit Limit) ([]byte, error) {
	if Limit(len(m.Body)) > limit {
		return nil, &TooLargeError{limit}
	}
	coding := strings.ToLower(strings.TrimSpace(m.Header.Get("Content-Encoding")))
	if m.Header == nil && IsGzip(m.Body) {
		coding = "gzip"
	}
	if m.Decoded || len(m.Body) == 0 {
		return m.Body, nil
	}
	switch coding {
	case "", "identity":
		return m.Body, nil
	case "gzip", "x-gzip":
		return Gunzip(m.Body, limit)
	case "deflate":
		// Servers disagree on whether "deflate" has the zlib wrapper.
		return inflate(limit, func() (io.Reader, error) {
			if wrapped, err := zlib.NewReader(bytes.NewReader(m.Body)); err == nil {
				return wrapped, nil
			}
			return flate.NewReader(bytes.NewReader(m.Body)), nil
		})
	case "br":
		return inflate(limit, func() (io.Reader, error) { return brotli.NewReader(bytes.NewReader(m.Body)), nil })
	case "zstd":
		return inflate(limit, func() (io.Reader, error) { return Unzstd(bytes.NewReader(m.Body)) })
	}
	return nil, say.Errorf("its Content-Encoding is %q, and only gzip, deflate, br and zstd can be read", say.Shorten(coding))
}

// Unzstd decompresses a stream in bounded memory, and starts no goroutine that would have to be stopped.
func Unzstd(packed io.Reader) (io.Reader, error) {
	const largestWindow = 32 << 20
	return zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
}

// Gunzip decompresses data up to the limit.
func Gunzip(data []byte, limit Limit) ([]byte, error) {
	return inflate(limit, func() (io.Reader, error) { return gzip.NewReader(bytes.NewReader(data)) })
}

// inflate measures first and keeps nothing, so that a decompression bomb costs no memory.
func inflate(limit Limit, open func() (io.Reader, error)) ([]byte, error) {
	var size int64
	stream, err := open()
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(stream, int64(limit)+1))
	}
	if err != nil {
		return nil, say.Errorf("it cannot be decompressed: %w", err)
	}
	if Limit(size) > limit {
		return nil, &TooLargeError{limit}
	}
	data := make([]byte, size)
	if stream, err = open(); err == nil {
		_, err = io.ReadFull(stream, data)
	}
	return data, err
}

// Gzip compresses data.
func Gzip(data []byte) []byte {
	var packed bytes.Buffer
	// The level is valid and writes to a buffer cannot fail.
	writer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = writer.Write(data)
	_ = writer.Close()
	return packed.Bytes()
}

// ReadAll reads a stream up to the limit.
func ReadAll(stream io.Reader, limit Limit) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(stream, int64(limit)+1))
	if Limit(len(data)) > limit {
		return nil, &TooLargeError{limit}
	}
	return data, err
}

// ReadFile reads a file, and refuses one past the limit without reading it.
func ReadFile(path string, limit Limit) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return ReadAll(file, limit)
	case Limit(info.Size()) > limit:
		return nil, &TooLargeError{limit}
	}
	data := make([]byte, info.Size())
	_, err = io.ReadFull(file, data)
	return data, err
}

// IsTooLarge reports whether an error is a refusal at the size limit.
func IsTooLarge(err error) bool {
	var tooLarge *TooLargeError
	return errors.As(err, &tooLarge)
}
