package workbench

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// schemasFolder is in the working folder, and keeps the bundles that were added, so that a saved form still finds them.
const schemasFolder = "egoncheck-schemas"

// save writes the form to the working folder, where the commands look for it.
func (w *Workbench) save() (notice say.Phrase, err error) {
	text, err := w.form.settingsFrom("").YAML()
	if err != nil {
		return notice, err
	}
	path := filepath.Join(w.home, config.DefaultFile)
	said := []say.Phrase{say.That("The form is saved as %s.", path)}
	earlier, err := os.ReadFile(path)
	if err == nil && !bytes.Equal(earlier, text) {
		var kept string
		kept, err = writeNew(filepath.Join(w.home, "egoncheck-earlier.yaml"), bytes.NewReader(earlier))
		said = append(said, say.That("The earlier file is kept as %s.", filepath.Base(kept)))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return notice, err
	} else if err := os.WriteFile(path, text, 0o600); err != nil {
		return notice, err
	}
	var names []string
	for _, file := range w.form.tlsFiles {
		names = append(names, file.name)
	}
	if slices.Sort(names); names != nil {
		said = append(said, say.That("Copy these files into the same folder: %s.", strings.Join(names, ", ")))
	}
	if w.form.password != "" {
		said = append(said, say.That("The password is not saved. The commands take it from %s.", transport.PasswordVariable))
	}
	return say.Join(" ", said...), nil
}

// addSchemas lays an uploaded bundle over the schemas that are in use.
func (w *Workbench) addSchemas(sent *submission) (notice say.Phrase, err error) {
	if len(sent.files) != 1 {
		return notice, say.Errorf("choose one ZIP file with schemas")
	}
	upload, err := os.Open(filepath.Join(sent.desk, sent.files[0]))
	if err != nil {
		return notice, err
	}
	defer upload.Close()
	if err := os.MkdirAll(schemasFolder, 0o777); err != nil {
		return notice, err
	}
	var schemas *schemaset.Library
	path, err := writeNew(filepath.Join(schemasFolder, sent.files[0]), upload)
	if err == nil {
		schemas, err = schemaset.Open(append(slices.Clone(w.form.Schemas), path)...)
	}
	if err != nil {
		_ = os.Remove(path)
		return notice, err
	}
	w.form.Schemas, w.judge = append(w.form.Schemas, path), judging.NewJudge(schemas, w.form.Limit())
	return say.That("The schemas are added. They describe %d {service|services}.", len(schemas.Operations())), nil
}
