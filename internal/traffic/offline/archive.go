package offline

import (
	"bytes"
	"os"
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

const deepestArchive = 2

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
		out.pour(v.unit(source{open: archive.Open, depth: f.depth + 1}, unit))
	}
}

func (v *Validator) openArchive(f *file, whole stream) (*inputs.Archive, error) {
	if f.depth >= deepestArchive {
		return nil, say.Errorf("it is an archive in an archive in an archive; unpack the outer one")
	}
	if onDisk, isFile := whole.content.(*os.File); isFile && whole.size > 0 {
		return inputs.OpenArchive(f.path, onDisk, whole.size)
	}
	data, err := soap.ReadAll(whole, v.Judge.Limit)
	if err != nil {
		return nil, err
	}
	return inputs.OpenArchive(f.path, bytes.NewReader(data), int64(len(data)))
}
