package workbench

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// schemasFolder is in the working folder, and keeps the bundles that were added, so that a saved form still finds them.
const schemasFolder = "egoncheck-schemas"

// save writes the form to the working folder, where the commands look for it, with the message of its screen.
func (v *visit) save() (notice say.Phrase, err error) {
	c, files := v.form.settingsFrom(""), map[string][]byte{}
	var said []say.Phrase
	if ca, isChosen := v.form.tlsFiles["ca"]; isChosen {
		files[ca.name] = ca.content
	}
	if names := v.unsavedCredentials(); names != nil {
		c.TLS.Cert, c.TLS.Key = "", ""
		said = append(said, say.That("A private key is never copied, so the file does not name %s. The command has to be given it.",
			say.AllOf(slices.Sorted(maps.Values(names))...)))
	}
	if v.form.password != "" {
		said = append(said, say.That("The password is not saved. The commands take it from %s.", transport.PasswordVariable))
	}
	if c.Endpoint != v.form.Endpoint {
		said = append(said, say.That("The address is saved without its user name and password. The commands take the whole of it from %s.",
			"EGONCHECK_ENDPOINT"))
	}
	if files[config.DefaultFile], err = c.YAML(); err != nil {
		return notice, err
	}
	if name, text := v.message(); strings.TrimSpace(text) != "" {
		files[name] = asUTF8(text)
	}
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		kept, err := replace(filepath.Join(v.home, name), files[name])
		if err != nil {
			return notice, err
		}
		said = append(said, kept)
	}
	return say.Join(" ", slices.Insert(said, 0, say.That("Saved in %s: %s.", v.home, strings.Join(names, ", ")))...), nil
}

// replace writes a file, and keeps one that had other content.
func replace(path string, content []byte) (kept say.Phrase, err error) {
	earlier, err := os.ReadFile(path)
	if err == nil && !bytes.Equal(earlier, content) {
		var copied string
		copied, err = writeNew(strings.TrimSuffix(path, filepath.Ext(path))+"-earlier"+filepath.Ext(path), bytes.NewReader(earlier))
		kept = say.That("The earlier file is kept as %s.", filepath.Base(copied))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return kept, err
	}
	return kept, os.WriteFile(path, content, 0o600)
}

// unsavedCredentials returns the names of the chosen certificate and key by their flags, unless the working folder holds them both.
func (v *visit) unsavedCredentials() map[string]string {
	names, areThere := map[string]string{}, true
	for _, field := range []string{"cert", "key"} {
		if file, isChosen := v.form.tlsFiles[field]; isChosen {
			// A file that cannot be read is not there for the commands either.
			beside, _ := os.ReadFile(filepath.Join(v.home, file.name))
			names[field], areThere = file.name, areThere && bytes.Equal(beside, file.content)
		}
	}
	if areThere {
		return nil
	}
	return names
}

// commandLine is the screen's command as it works once the form is saved. FOLDER stands for where the user keeps a certificate.
func (v *visit) commandLine() string {
	arguments := commands[v.screen](v.form)
	if names := v.unsavedCredentials(); v.screen == "call" || v.screen == "endpoint" {
		for _, flag := range slices.Sorted(maps.Keys(names)) {
			arguments = append(arguments, "--"+flag, filepath.Join("FOLDER", names[flag]))
		}
	}
	return shell.Line(arguments)
}

// addSchemas lays an uploaded bundle over the schemas that are in use.
func (v *visit) addSchemas() (notice say.Phrase, err error) {
	if len(v.sent.files) != 1 {
		return notice, say.Errorf("choose one ZIP file with schemas")
	}
	upload, err := os.Open(filepath.Join(v.sent.desk, v.sent.files[0]))
	if err != nil {
		return notice, err
	}
	defer upload.Close()
	if err := os.MkdirAll(schemasFolder, 0o777); err != nil {
		return notice, err
	}
	path, err := writeNew(filepath.Join(schemasFolder, v.sent.files[0]), upload)
	if err == nil {
		err = v.openSchemas(append(slices.Clone(v.form.Schemas), path))
	}
	if err != nil {
		_ = os.Remove(path)
		return notice, err
	}
	v.form.kept.Schemas = &v.form.Schemas
	return say.That("The schemas are added. They describe %d {service|services}.", len(v.judge.Schemas.Operations())), nil
}

// removeSchemas takes a bundle out of use. Its file stays, since a saved form may name it.
func (v *visit) removeSchemas(path string) error {
	v.form.kept.Schemas = &v.form.Schemas
	return v.openSchemas(slices.DeleteFunc(append([]string{}, v.form.Schemas...), func(used string) bool { return used == path }))
}
