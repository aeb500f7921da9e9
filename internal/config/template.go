package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	_ "embed"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

//go:embed template.yaml
var template string

// Template returns a configuration whose explanations, the lines that start with ##, are in the given language.
// It sets the endpoint if one is given, and the language unless that is English.
func Template(endpoint string, language say.Language) string {
	var text strings.Builder
	for line := range strings.Lines(template) {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, "## "):
			line = "## " + language.Word(line[len("## "):])
		case strings.HasPrefix(line, "# endpoint:") && endpoint != "":
			line = fmt.Sprintf("endpoint: %q", endpoint)
		case strings.HasPrefix(line, "# lang:") && language == say.Czech:
			line = "lang: cs"
		}
		fmt.Fprintln(&text, line)
	}
	for _, service := range catalog.WithSuites() {
		fmt.Fprintf(&text, "#   %s:\n", service.Code)
		if service.System == catalog.ISSS {
			fmt.Fprintf(&text, "#     url: https://bus.example/%s\n#     action_header: false\n", service.Code)
		}
		text.WriteString("#     test_data:\n")
		for _, datum := range service.TestData {
			fmt.Fprintf(&text, "#       %s: %q   # %s\n", datum.Name, datum.Default, language.Word(datum.Doc))
		}
	}
	return text.String()
}

// WriteTemplate writes Template to a file that must not exist yet.
func WriteTemplate(path, endpoint string, language say.Language) error {
	if err := new(Config).checkURL("endpoint", endpoint); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return say.Errorf("%s exists already, and is left as it is; name another file", path)
	} else if err != nil {
		return err
	}
	_, err = file.WriteString(Template(endpoint, language))
	return errors.Join(err, file.Close())
}
