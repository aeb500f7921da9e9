package runfolder

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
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

// list adds to the staged manifest the files under these names.
func (f *Folder) list(names ...string) error {
	return f.write(Manifest, os.O_APPEND, func(out io.Writer) error {
		return walk(f.Staging(), names, func(name string) error {
			sum, err := hashFile(filepath.Join(f.Staging(), name))
			if err == nil {
				_, err = fmt.Fprintf(out, "%s  %s\n", sum, name)
			}
			return err
		})
	})
}

// SealExchanges lists the exchanges in the manifest once they are all on disk, and returns their digest.
func (f *Folder) SealExchanges() (digest string, err error) {
	if err := errors.Join(f.Flush(), f.list(Exchanges)); err != nil {
		return "", err
	}
	return ExchangesDigest(f.Staging())
}

// ExchangesDigest returns the SHA-256 of the manifest's lines about the exchanges.
func ExchangesDigest(dir string) (string, error) {
	manifest, err := os.Open(filepath.Join(dir, Manifest))
	if err != nil {
		return "", err
	}
	defer manifest.Close()
	digest, lines := sha256.New(), bufio.NewScanner(manifest)
	for lines.Scan() {
		if strings.Contains(lines.Text(), "  "+Exchanges+"/") {
			fmt.Fprintln(digest, lines.Text())
		}
	}
	return hex.EncodeToString(digest.Sum(nil)), lines.Err()
}

// ReportDigest returns the SHA-256 of a run's report.json, which is what its protocol is signed for.
func ReportDigest(dir string) (string, error) { return hashFile(filepath.Join(dir, ReportJSON)) }

// RequirementsDigest returns the SHA-256 of a run's requirements.csv.
func RequirementsDigest(dir string) (string, error) {
	return hashFile(filepath.Join(dir, RequirementsCSV))
}

func hashFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	digest := sha256.New()
	_, err = io.Copy(digest, file)
	return hex.EncodeToString(digest.Sum(nil)), err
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
