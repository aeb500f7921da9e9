package sittings

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Settings holds all that the sittings of one run have to share, by the keys of the configuration. It has no secret.
type Settings map[string]string

var (
	// freeKey matches what only sets the pace or the output. A tester changes just these after a sitting that went badly.
	freeKey = lazy.Pattern(`^(patience|jobs|rate|lang|out|format)$|password_file$`)
	// fileKey matches what names files. They count by their content, since the page and CI jobs put them in a new place each time.
	fileKey = lazy.Pattern(`^(schemas|packs|requests)$|tls\.(cert|key|ca)$`)
	// inputName matches the files of a folder that count.
	inputName = lazy.Pattern(`(?i)\.(xsd|wsdl|zip|ya?ml|xml)$`)
)

const (
	casesKey     = "cases"
	inputsKey    = "packs: rows or request"
	contentStart = "content "
)

// SettingsOf has to be called before the reference endpoint gets its port.
func SettingsOf(p *plan.Plan) Settings {
	c := *p.Config
	// --write-known-failures changes that file at the end of a sitting, and the entries are applied to all results anew.
	if c.KnownFailures != "" {
		c.KnownFailures = filepath.Base(c.KnownFailures)
	}
	var tree map[string]any
	// Redacted has just encoded this.
	_ = json.Unmarshal(c.Redacted(), &tree)
	settings := Settings{
		"--reference": fmt.Sprint(c.Reference), "--dry-run": fmt.Sprint(c.DryRun),
		casesKey: fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, testcase.IDs(p.Catalogue), testcase.IDs(p.Configured)))),
	}
	settings.flatten("", tree)
	if p.PackInputs != nil {
		settings[inputsKey] = contentStart + digestOf(p.PackInputs)
	}
	var specFiles []string
	for _, c := range p.Catalogue {
		if c.Kind == testcase.UserSpec && !slices.Contains(specFiles, c.Location.File) {
			specFiles = append(specFiles, c.Location.File)
		}
	}
	if specFiles != nil {
		settings["specs"] = contentStart + digestOf(specFiles)
	}
	return settings
}

func (s Settings) flatten(prefix string, tree map[string]any) {
	for name, value := range tree {
		key := prefix + name
		items, isList := value.([]any)
		if !isList {
			items = []any{value}
		}
		if inner, isTree := value.(map[string]any); isTree {
			s.flatten(key+".", inner)
		} else if fileKey().MatchString(key) {
			s[key] = contentStart + digestOf(items)
		} else if !freeKey().MatchString(key) {
			s[key] = strings.Trim(fmt.Sprint(items), "[]")
		}
	}
}

// digestOf reads files and folders. The plan has read them just now, and one that has gone since only makes the digest differ.
func digestOf[Path any](paths []Path) string {
	digest := sha256.New()
	for _, root := range paths {
		target, _ := filepath.EvalSymlinks(fmt.Sprint(root))
		_ = filepath.WalkDir(target, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || path != target && (!inputName().MatchString(path) || isOutput(path)) {
				return nil
			}
			if file, err := os.Open(path); err == nil {
				defer file.Close()
				_, _ = io.Copy(digest, file)
			}
			return nil
		})
	}
	return fmt.Sprintf("%.8x", digest.Sum(nil))
}

// isOutput is for a run whose folder lies inside a pack's.
func isOutput(path string) bool {
	return runfolder.IsExchangeFile(path) || filepath.Base(path) == runfolder.JUnitXML
}

// differences says how these settings differ from those of an earlier sitting.
func (s Settings) differences(earlier Settings) (said []say.Phrase) {
	keys := slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(s)), maps.Keys(earlier)))))
	shown := func(value string) say.Phrase {
		if strings.HasPrefix(value, contentStart) {
			return say.That("given")
		}
		return say.Raw(value).Or(say.That("not set"))
	}
	for _, key := range keys {
		switch {
		case s[key] == earlier[key], key == casesKey:
		case shown(s[key]).Equal(shown(earlier[key])):
			said = append(said, say.That("%s now has other content", key))
		default:
			said = append(said, say.That("%s was %s, and is now %s", key, shown(earlier[key]), shown(s[key])))
		}
	}
	if said == nil && s[casesKey] != earlier[casesKey] {
		said = append(said, say.That("it had other cases"))
	}
	return said
}
