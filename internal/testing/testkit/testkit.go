// Package testkit holds what the project's own tests share.
package testkit

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/egoncheck/egoncheck/samples"
)

// strictVariable makes a test fail where it would skip for want of a tool or of the official schemas. CI sets it.
const strictVariable = "REQUIRE_ALL_TESTS"

// Main runs a package's tests without the caller's settings, so that none of them reaches a real endpoint.
func Main(m *testing.M) {
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "EGONCHECK_") {
			_ = os.Unsetenv(name)
		}
	}
	os.Exit(m.Run())
}

// Root returns the module's folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Missing skips the test and says why, unless all tests are required.
func Missing(tb testing.TB, why string) {
	tb.Helper()
	if os.Getenv(strictVariable) != "" {
		tb.Fatalf("%s, and %s forbids skipping", why, strictVariable)
	}
	tb.Skip(why)
}

// Official returns a path under the official schemas, which are not part of the project.
func Official(tb testing.TB, path ...string) string {
	tb.Helper()
	return filepath.Join(append([]string{Shared(tb, "official-schemas")}, path...)...)
}

// Shared returns a folder of the test data that is not part of the project.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	folder := filepath.Join(Root(), "..", "shared", name)
	if _, err := os.Stat(folder); err != nil {
		Missing(tb, "../shared/"+name+" is not there")
	}
	return folder
}

// Tool returns the path of a program.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name+" is not installed")
	}
	return path
}

// Python returns an interpreter that has the module. The system's has Debian's packages, and the first on PATH may not.
func Python(tb testing.TB, module string) string {
	tb.Helper()
	for _, interpreter := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(tb.Context(), interpreter, "-c", "import "+module).Run() == nil {
			return interpreter
		}
	}
	Missing(tb, "Python's "+module+" is not installed")
	return ""
}

// Sample returns a documented message, such as "E105-request", with each old text replaced once by the new one after it.
func Sample(tb testing.TB, name string, oldAndNew ...string) string {
	tb.Helper()
	data, err := samples.FS.ReadFile(name + ".xml")
	if err != nil {
		tb.Fatal(err)
	}
	text := string(data)
	for i := 0; i < len(oldAndNew); i += 2 {
		if !strings.Contains(text, oldAndNew[i]) {
			tb.Fatalf("%s does not hold %q", name, oldAndNew[i])
		}
		text = strings.Replace(text, oldAndNew[i], oldAndNew[i+1], 1)
	}
	return text
}

// Write writes a file under a folder, and returns its path.
func Write(tb testing.TB, folder, name, content string) string {
	tb.Helper()
	path := filepath.Join(folder, name)
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = os.WriteFile(path, []byte(content), 0o666)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return path
}

// Read returns a file's content.
func Read(tb testing.TB, path ...string) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

// Build builds the command and returns its path.
func Build(tb testing.TB) string { return BuildProgram(tb, "tools/egoncheck") }

// BuildProgram is Build for the program in any folder of the module.
// All tests share one file, because linking takes seconds and go build skips it for a file that is up to date.
func BuildProgram(tb testing.TB, folder string) string {
	tb.Helper()
	binary := filepath.Join(Root(), "bin", "tested", filepath.Base(folder))
	lock := flock.New(binary + ".lock")
	if err := errors.Join(os.MkdirAll(filepath.Dir(binary), 0o777), lock.Lock()); err != nil {
		tb.Fatal(err)
	}
	defer lock.Close()
	build := exec.CommandContext(tb.Context(), "go", "build", "-buildvcs=false", "-o", binary, "./"+folder)
	build.Dir = Root()
	if output, err := build.CombinedOutput(); err != nil {
		tb.Fatalf("%v\n%s", err, output)
	}
	return binary
}

// Exhaustive marks a test that takes long. make test leaves it out, and make score runs it.
func Exhaustive(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("exhaustive; make score runs it")
	}
}

// E105Response returns the documented response with this many records.
func E105Response(tb testing.TB, records int) string {
	tb.Helper()
	const start, end = "          <autocont3:ZmenaTypP>", "</autocont3:ZmenaTypP>\n"
	sample := Sample(tb, "E105-response")
	first := strings.Index(sample, start)
	before, after, _ := strings.Cut(sample[first:strings.Index(sample, end)+len(end)], ">1<")
	var text strings.Builder
	text.WriteString(sample[:first])
	for id := range records {
		text.WriteString(before + ">" + strconv.Itoa(id+1) + "<" + after)
	}
	return text.String() + sample[strings.LastIndex(sample, end)+len(end):]
}

// FilesIn returns the content of every file under a folder, by its path from there.
func FilesIn(t testing.TB, folder string) map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			name, _ := filepath.Rel(folder, path)
			files[filepath.ToSlash(name)] = Read(t, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// QuickFamilies names the kinds of probe that a case belongs to. The quick profile has a case of each, in some service.
func QuickFamilies(id string) []string {
	steps := strings.Split(id, "/")
	switch last := steps[len(steps)-1]; steps[1] {
	case "example":
		return []string{id}
	case "protocol", "header", "async":
		return []string{steps[1] + " " + last}
	case "edge":
		return []string{"edge " + strings.TrimRight(last, "APRV")}
	}
	return []string{steps[1]}
}

// Request is Sample for a service's request, dated now.
func Request(tb testing.TB, code string, oldAndNew ...string) string {
	tb.Helper()
	stamp := regexp.MustCompile(`(CasZadosti[^>]*>)\s*\d[^<]+`)
	return stamp.ReplaceAllString(Sample(tb, code+"-request", oldAndNew...), "${1}"+time.Now().Format(time.RFC3339))
}
