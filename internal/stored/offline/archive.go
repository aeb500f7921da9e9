package offline

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// mostPackings is how many archives and compressions may lie around a file.
const mostPackings = 5

func (v *Validator) unpack(f *file, packing *inputs.Packing, packed stream) error {
	f.depth++
	switch {
	case f.depth > mostPackings:
		packed.close()
		return say.Errorf("it is packed more than %d times over; unpack it", mostPackings)
	case packing == inputs.ZIP:
		f.what, f.later = say.That("a ZIP file of other things"), func(out *sink) { v.judgeArchive(f, packed, out) }
	case packing == inputs.Tar:
		f.what, f.later = say.That("an archive of other things"), func(out *sink) { v.judgeTar(f, packed, out) }
	default:
		inner, err := packing.Open(packed.Reader)
		if err == nil {
			packed.Reader = inner
			err = v.readContent(f, packed, unknownSize)
		} else {
			packed.close()
		}
		if _, isOurs := err.(interface{ Phrase() say.Phrase }); err != nil && !isOurs {
			return say.Errorf("it cannot be decompressed: %w", err)
		}
		return err
	}
	return nil
}

// judgeTar takes the members as they come, so none of them is paired with another.
func (v *Validator) judgeTar(f *file, whole stream, out *sink) {
	defer whole.close()
	archive := tar.NewReader(whole)
	for {
		member, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			return
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			f.fail(say.Errorf("it could not be read to its end: %w", err))
			return
		case member.Typeflag != tar.TypeReg:
			continue
		}
		rest := &io.LimitedReader{R: archive, N: member.Size}
		inner := &file{source: source{depth: f.depth}, path: f.path + "/" + member.Name, optional: true}
		guarded(inner, func() {
			if err := v.readContent(inner, io.NopCloser(rest), member.Size); err != nil {
				inner.fail(err)
			}
			v.judgeDumps(inner, inner)
		})
		// Getting past a member that was too large would take as long as reading it.
		if out.pour([]*file{inner}); soap.Limit(rest.N) > v.Judge.Limit {
			f.fail(say.Errorf("it could not be read to its end: %w", &soap.TooLargeError{Limit: v.Judge.Limit}))
			return
		}
	}
}

func (v *Validator) judgeArchive(f *file, whole stream, out *sink) {
	defer whole.close()
	archive, err := v.openArchive(f, whole)
	if err != nil {
		f.fail(err)
		return
	}
	if slices.ContainsFunc(archive.Units, func(unit inputs.Unit) bool { return unit.Path == f.path+"/word/document.xml" }) {
		f.what = say.That("a Word document").Advise("save the message as plain text")
		return
	}
	for _, unit := range archive.Units {
		out.pour(v.unit(source{open: archive.Open, depth: f.depth}, unit))
	}
}

func (v *Validator) openArchive(f *file, whole stream) (*inputs.Archive, error) {
	if onDisk, isFile := whole.content.(*os.File); isFile && whole.size > 0 {
		return inputs.OpenArchive(f.path, onDisk, whole.size)
	}
	data, err := soap.ReadAll(whole, v.Judge.Limit)
	if err != nil {
		return nil, err
	}
	return inputs.OpenArchive(f.path, bytes.NewReader(data), int64(len(data)))
}
