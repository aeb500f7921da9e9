// Package pack turns users' YAML into ordinary cases.
package pack

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// File is one YAML file of a pack. It is about one service.
type File struct {
	Format int `json:"format" doc:"version of this file's format; 1"`
	catalog.Description
	Request    string            `json:"request" doc:"a valid request to start from; a built-in service has its documented one"`
	Namespaces map[string]string `json:"namespaces" doc:"prefixes for XPath; a name without one matches in any namespace"`
	Cases      []Case            `json:"cases" doc:"the cases"`

	source *yamlfile.File
	inputs []string
	masks  *redact.Redactor
}

// Case is a case of a pack.
type Case struct {
	ID     string `json:"id" required:"true" doc:"stable words; the whole id is <service>/pack/<id>"`
	Title  string `json:"title" required:"true" doc:"the requirement, such as: lists the activities of our agenda; may use a column, as ${name}"`
	Level  string `json:"level" enum:"must,should" doc:"must (the default) fails, should warns"`
	Source string `json:"source" required:"true" doc:"the clause that states the requirement"`
	Rows   string `json:"rows" doc:"a CSV file whose header names values; the case runs once for each of its rows"`
	Steps  []Step `json:"steps" required:"true" doc:"the requests to send, in order"`
}

// Step is one request and what is expected of its answer.
type Step struct {
	Request string              `json:"request" doc:"a request file to send in place of the starting one"`
	Remove  []string            `json:"remove" doc:"elements to take out, by name or by the end of their path"`
	Set     map[string][]string `json:"set" doc:"values, named as for call --set; several fill a list; ${name} is a column, a captured value, ${now}, ${today}, ${yesterday} or ${today+30}"`
	Expect  Expect              `json:"expect" doc:"what the answer must be; by default, that the request is processed"`
	Capture map[string]string   `json:"capture" doc:"XPaths whose first value later steps can use as ${name}"`
}

// Expect is what a step expects.
type Expect struct {
	Status  string      `json:"status" doc:"VysledekKod: OK, VAROVANI or CHYBA; any key of expect may be a column, as ${name}"`
	Subcode string      `json:"subcode" doc:"a VysledekSubKod among the details"`
	Row     string      `json:"row" doc:"the id of a row of the status table"`
	Refused string      `json:"refused" doc:"true says that the request breaks the schema, and any refusal will do"`
	XPath   []Assertion `json:"xpath" doc:"assertions on the response"`
}

// Assertion is an XPath that must select something, or be true.
type Assertion struct {
	Path    string  `json:"path" required:"true" doc:"an XPath 1.0 expression; it may start with declare namespace, and use *:Name"`
	Equals  *string `json:"equals" doc:"the value of every node that it selects; may use ${name}"`
	Matches string  `json:"matches" doc:"a regular expression that every such value matches as a whole; may use ${name}"`
	Count   string  `json:"count" doc:"how many nodes it selects; only 0 allows none"`
}

// Errorf blames a key of the file.
func (f *File) Errorf(key, wording string, args ...any) error {
	return f.source.Errorf(key, wording, args...)
}

func (f *File) locate(key string) testcase.Location {
	return testcase.Location{File: f.source.Path, Line: f.source.Line(key)}
}

// Beside resolves a path that the file holds, and notes it among the inputs.
func (f *File) Beside(path string) string {
	if path = config.Beside(filepath.Dir(f.source.Path), path); !slices.Contains(f.inputs, path) {
		f.inputs = append(f.inputs, path)
	}
	return path
}

// Inputs lists the sheets and requests that the file's cases have been made from.
func (f *File) Inputs() []string { return f.inputs }

// Load reads the YAML files of each folder, those that name a starting request first. No title shows what masks hides.
func Load(folders []string, masks *redact.Redactor) ([]*File, error) {
	var first, rest []*File
	for _, folder := range folders {
		paths, err := filesOf(folder)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			file := &File{masks: masks}
			if file.source, err = yamlfile.Read(path, file); err != nil {
				return nil, err
			}
			if err := config.CheckFormat(file.source, file.Format); err != nil {
				return nil, err
			}
			if file.Request != "" {
				first = append(first, file)
			} else {
				rest = append(rest, file)
			}
		}
	}
	return append(first, rest...), nil
}

func filesOf(folder string) ([]string, error) {
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return []string{folder}, nil
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, say.Errorf("cannot read the pack: %w", err)
	}
	var paths []string
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		if extension := filepath.Ext(name); (extension == ".yaml" || extension == ".yml") && name != config.DefaultFile && name[0] != '.' {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	if paths == nil {
		return nil, say.Errorf("the pack %s holds no .yaml file", folder)
	}
	return paths, nil
}

// ReadRequest reads and judges a request file. With mustBeValid, any MUST that it breaks is an error,
// apart from those on what a caller owes.
func ReadRequest(path string, judge *judging.Judge, mustBeValid bool) (*judging.Message, error) {
	body, err := soap.ReadFile(path, judge.Limit)
	if err != nil {
		return nil, say.Errorf("cannot read the request: %w", err)
	}
	request := judge.Message(&soap.Message{Body: body})
	switch {
	case !request.Unjudged.IsZero():
		return nil, say.Errorf("%s: %s", path, request.Unjudged.Map(say.Safe))
	case request.Direction == judging.Response:
		return nil, say.Errorf("%s is a response, not a request", path)
	case request.Payload == nil || mustBeValid && request.IsWrong():
		var lines []say.Phrase
		for _, finding := range request.Findings {
			level := strings.ToUpper(string(finding.Level))
			lines = append(lines, say.That("%s:%d: %s: %s", path, max(finding.Line, 1), level, finding.Message).Map(say.Safe))
		}
		return nil, say.Errorf("%s is not a valid request:\n%s", path, say.Join("\n", lines...))
	}
	return request, nil
}

// Describe adds the file's status table to the subject's service.
func (f *File) Describe(subject *testcase.Subject) error {
	service := *subject.Service
	if f.StatusAt != "" {
		if service.StatusAt != "" && service.StatusAt != f.StatusAt {
			return f.Errorf("status_at", "the status of %s is at %s already", service.Code, service.StatusAt)
		}
		if err := checkResponsePath(subject, f.StatusAt); err != nil {
			return f.Errorf("status_at", "%w", err)
		}
		service.StatusAt = f.StatusAt
	}
	service.Rows = slices.Clone(service.Rows)
	for i, row := range f.Rows {
		key := fmt.Sprint("statuses.", i)
		if service.Row(row.ID) != nil {
			return f.Errorf(key+".id", "%s has a row %q already", service.Code, row.ID)
		}
		if err := checkRow(subject, row); err != nil {
			return f.Errorf(key, "%w", err)
		}
		if row.Source == "" {
			row.Source = filepath.Base(f.source.Path)
		}
		service.Rows = append(service.Rows, row)
	}
	subject.Service = &service
	return nil
}
