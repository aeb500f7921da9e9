package main

import (
	"net/http/httptest"
	"os"
	"regexp"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"egoncheck": main})
}

func TestScripts(t *testing.T) {
	root := testkit.Issue(t, "root", nil, 1000*time.Hour)
	issued := map[string]*testkit.Issued{
		"ROOT": root, "SERVER": testkit.Issue(t, "server", root, 1000*time.Hour),
		"CLIENT": testkit.Issue(t, "ais", root, 24*time.Hour), "EXPIRED": testkit.Issue(t, "old", root, -48*time.Hour),
	}
	reader := testkit.BuildProgram(t, "examples/client")
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("REPO", testkit.Root())
			env.Setenv("READER", reader)
			for name, files := range issued {
				env.Setenv(name, files.CertFile)
				env.Setenv(name+"_KEY", files.KeyFile)
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "endpoint": endpoint, "await": await},
	})
}

// exits CODE COMMAND... runs a command and demands its exit code.
func exits(ts *testscript.TestScript, _ bool, arguments []string) {
	got := "exit status 0"
	if err := ts.Exec(arguments[1], arguments[2:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+arguments[0] {
		ts.Fatalf("%s, expected %s", got, arguments[0])
	}
}

// endpoint [DEFECT...] starts an endpoint at $URL.
func endpoint(ts *testscript.TestScript, _ bool, defects []string) {
	hooks, err := variants.Hooks(defects, nil)
	ts.Check(err)
	server := httptest.NewServer(reference.New(hooks...))
	ts.Defer(server.Close)
	ts.Setenv("URL", server.URL)
}

// await FILE PATTERN waits until a background command has written the pattern, and puts the match in $FOUND.
func await(ts *testscript.TestScript, _ bool, arguments []string) {
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		text, _ := os.ReadFile(ts.MkAbs(arguments[0]))
		if found := regexp.MustCompile(arguments[1]).Find(text); found != nil {
			ts.Setenv("FOUND", string(found))
			return
		}
	}
	ts.Fatalf("%s never held %s", arguments[0], arguments[1])
}
