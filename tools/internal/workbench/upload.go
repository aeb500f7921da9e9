package workbench

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

const (
	largestTLSFile = soap.Limit(1 << 20)
	// mostFiles keeps the command's line within what Windows allows.
	mostFiles = 200
	// mostParts leaves room for every field beside the files.
	mostParts = mostFiles + 5000
)

// submission is a form as the browser has sent it.
type submission struct {
	url.Values
	tlsFiles map[string]tlsFile
	// desk is a private temporary folder, in which a job runs. files names the uploads in it.
	desk  string
	files []string
	// agreedTo is what the user was asked about, if they have said yes.
	agreedTo string
	// action is what the button says, and subject what it is about, such as the bundle to remove.
	action, subject string
}

// receive reads a form. Logs and archives go to the disk as they come, since they may be larger than the memory.
func receive(r *http.Request, limit soap.Limit) (*submission, error) {
	sent := &submission{Values: url.Values{}, tlsFiles: map[string]tlsFile{}, agreedTo: r.URL.Query().Get("agreed")}
	if r.Method != http.MethodPost {
		return sent, nil
	}
	sent.action, sent.subject = r.URL.Query().Get("do"), r.URL.Query().Get("subject")
	parts, err := r.MultipartReader()
	for count := 0; err == nil; count++ {
		var part *multipart.Part
		if part, err = parts.NextPart(); err == io.EOF { //nolint:errorlint // An upload that was cut short gives a wrapped EOF.
			return sent, nil
		} else if err == nil {
			err = sent.add(part, limit)
		}
		if count > mostParts || len(sent.files) > mostFiles {
			err = say.Errorf("there are more than %d files; pack them into a ZIP", mostFiles)
		}
	}
	// A browser shows no answer until it has sent everything.
	_, _ = io.Copy(io.Discard, r.Body)
	return sent, say.Errorf("the form was not received: %w", err)
}

func (s *submission) add(part *multipart.Part, limit soap.Limit) error {
	switch field := part.FormName(); {
	case part.FileName() == "":
		value, err := readUpTo(part, limit, field)
		s.Add(field, string(value))
		return err
	case field == "cert" || field == "key" || field == "ca":
		content, err := readUpTo(part, largestTLSFile, part.FileName())
		s.tlsFiles[field] = tlsFile{plainName(part.FileName()), content}
		return err
	}
	name, err := s.put(plainName(part.FileName()), part)
	s.files = append(s.files, name)
	return err
}

func readUpTo(in io.Reader, limit soap.Limit, what string) ([]byte, error) {
	content, err := io.ReadAll(io.LimitReader(in, int64(limit)+1))
	if len(content) > int(limit) {
		return nil, say.Errorf("%s is larger than %d MiB", what, int(limit>>20))
	}
	return content, err
}

// put writes a file on the desk, and returns the name that it has got.
func (s *submission) put(name string, content io.Reader) (_ string, err error) {
	if s.desk == "" {
		if s.desk, err = os.MkdirTemp("", "egoncheck-ui-"); err != nil {
			return "", err
		}
	}
	path, err := writeNew(filepath.Join(s.desk, name), content)
	return filepath.Base(path), err
}

// plainName makes a file's name harmless: it names no other folder, no flag, no device of Windows, and not the configuration.
func plainName(name string) string {
	const longest = 100
	name = regexp.MustCompile(`[\pC/\\:*?"<>|]`).ReplaceAllString(name, "_")
	name = strings.TrimRight(strings.ToValidUTF8(name[max(len(name)-longest, 0):], ""), ". ")
	if !filepath.IsLocal(name) || name[0] == '-' || name[0] == '~' || strings.EqualFold(name, config.DefaultFile) {
		return "_" + name
	}
	return name
}

// writeNew writes a file that only its owner can read, and overwrites none.
func writeNew(path string, content io.Reader) (string, error) {
	return runfolder.AtFreeName(path, func(path string) error {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		_, err = io.Copy(file, content)
		return errors.Join(err, file.Close())
	})
}
