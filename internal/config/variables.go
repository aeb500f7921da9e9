package config

import (
	"cmp"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// variableReference also finds $${NAME}, which stands for the text ${NAME} itself.
var variableReference = lazy.Pattern(`\$?\$\{[^}]*\}`)

// expandVariables leaves the headers alone. They are expanded only as they are sent, so that no report can hold their secrets.
func expandVariables(key, text string) (expanded string, err error) {
	if strings.HasPrefix(key, "headers.") || strings.Contains(key, ".headers.") {
		return text, nil
	}
	expanded = expandWith(text, func(name, content string) {
		if content == "" {
			err = cmp.Or(err, say.Errorf("the variable %s is not set, or is empty", name))
		}
	})
	return expanded, err
}

func expandWith(text string, check func(name, content string)) string {
	return variableReference().ReplaceAllStringFunc(text, func(reference string) string {
		if strings.HasPrefix(reference, "$$") {
			return reference[1:]
		}
		name := reference[len("${") : len(reference)-1]
		content := strings.TrimSpace(os.Getenv(name))
		check(name, content)
		return content
	})
}

// refuseMisspelt refuses a variable that was surely meant for us: a slip of a known one, or a key of the file that has no variable.
// Any other with our prefix may be the user's own, such as a token for a header.
func refuseMisspelt(file *yamlfile.File) error {
	const slip = 2
	variables := []string{transport.PasswordVariable, ResumeVariable}
	for _, setting := range Settings {
		variables = append(variables, setting.Variable())
	}
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		rest, isOurs := strings.CutPrefix(name, variablePrefix)
		if !isOurs || slices.Contains(variables, name) || file.Mentions("${"+name+"}") {
			continue
		}
		if meant := suggest.Closest(name, variables); meant != "" && levenshtein.ComputeDistance(name, meant) <= min(slip, len(rest)/3) {
			return say.Errorf("%s is not a variable of egoncheck; did you mean %s?", name, meant)
		} else if key := keyNamed(strings.ToLower(rest), reflect.TypeFor[Config]()); key != "" {
			return say.Errorf("%s is not a variable of egoncheck; to use it, write ${%s} as the value of %s in the configuration", name, name, key)
		}
	}
	return nil
}

// keyNamed returns the key of the file that a name such as identity_uzivatel stands for, or that it starts with.
func keyNamed(name string, section reflect.Type) string {
	for _, field := range yamlfile.FieldsOf(section) {
		rest, isInside := strings.CutPrefix(name, field.Key+"_")
		switch {
		case name == field.Key:
			return field.Key
		case isInside && field.Type.Kind() == reflect.Struct:
			return strings.TrimSuffix(field.Key+"."+keyNamed(rest, field.Type), ".")
		case isInside && field.Type.Kind() == reflect.Map:
			return field.Key
		}
	}
	return ""
}
