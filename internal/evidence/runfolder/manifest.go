package runfolder

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// ReadManifest returns the checksums of a run's files by name. The format is that of sha256sum.
func ReadManifest(dir string) (map[string]string, error) {
	path := filepath.Join(dir, Manifest)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	sums := map[string]string{}
	for line := range strings.Lines(string(data)) {
		sum, name, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "  ")
		inRun := slices.Contains(reportNames, name) || strings.HasPrefix(name, Exchanges+"/")
		if len(sum) != 2*sha256.Size || !inRun || !filepath.IsLocal(name) {
			return nil, say.Errorf("%s:%d: this is not a line of an egoncheck manifest", path, len(sums)+1)
		}
		sums[name] = sum
	}
	if sums[ReportJSON] == "" {
		return nil, say.Errorf("%s does not list %s", path, ReportJSON)
	}
	return sums, nil
}

func writeManifest(out io.Writer, dir string) error {
	return walkRun(dir, func(name string) error {
		sum, err := hashFile(filepath.Join(dir, name))
		if err == nil {
			_, err = fmt.Fprintf(out, "%s  %s\n", sum, name)
		}
		return err
	})
}

func hashFile(path string) (string, error) {
	data, err := os.ReadFile(path)
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:]), err
}

// CheckManifest lists the files of a run that were changed, removed or added since it was written.
func CheckManifest(dir string, listed map[string]string) (problems []say.Phrase, err error) {
	unseen := maps.Clone(listed)
	err = walkRun(dir, func(name string) error {
		delete(unseen, name)
		sum, err := hashFile(filepath.Join(dir, name))
		if listed[name] == "" {
			problems = append(problems, say.That("%s is not in the manifest", name))
		} else if sum != listed[name] {
			problems = append(problems, say.That("%s does not match its checksum", name))
		}
		return err
	})
	for _, name := range slices.Sorted(maps.Keys(unseen)) {
		problems = append(problems, say.That("%s is missing", name))
	}
	return problems, err
}
