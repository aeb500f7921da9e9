package endtoend

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"os"
	"runtime"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

func TestLimitsHoldUnderAMemoryCap(t *testing.T) {
	testkit.Exhaustive(t)
	if runtime.GOOS != "linux" {
		t.Skip("only Linux counts mapped memory against ulimit -d")
	}
	g, binary, folder := NewWithT(t), testkit.Build(t), t.TempDir()
	g.Expect(os.Truncate(testkit.Write(t, folder, "huge.xml", ""), 4<<30)).To(Succeed())
	testkit.Write(t, folder, "bomb.gz", strings.Repeat(string(soap.Gzip(make([]byte, 16<<20))), 256))
	testkit.Write(t, folder, "deep.xml", strings.Repeat("<a>", 5_000_000))
	testkit.Write(t, folder, "entities.xml", `<!DOCTYPE a [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;">]><a>&b;</a>`)
	testkit.Write(t, folder, "crumbs.xml", "<a>"+strings.Repeat("<b/>", 8_000_000)+"</a>")
	testkit.Write(t, folder, "large.xml", testkit.E105Response(t, 3000))
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	_, _ = writer.CreateRaw(&zip.FileHeader{Name: "a.xsd", Method: zip.Deflate, UncompressedSize64: 8 << 30})
	g.Expect(writer.Close()).To(Succeed())
	testkit.Write(t, folder, "bomb.zip", archive.String())

	for arguments, refusal := range map[string]string{
		"huge.xml": "limit of 64 MiB.*exit 3", "bomb.gz": "limit of 64 MiB.*exit 3", "- <huge.xml": "limit of 64 MiB.*exit 3",
		"deep.xml": "limit of 256.*exit 3", "crumbs.xml": "more elements.*exit 3", "entities.xml": "DOCTYPE.*exit 1",
		"--schemas bomb.zip large.xml": "limit of 256 MiB.*exit 2",
		"--max-size 1 large.xml":       "limit of 1 MiB; --max-size raises it.*exit 3", "--max-size 2 large.xml": "exit 0",
	} {
		g.Expect(shell(t, folder, "ulimit -d 524288; GOMAXPROCS=2 "+binary+" validate "+arguments)).To(MatchRegexp("(?s)"+refusal), arguments)
	}
}

func TestATerminalGetsColourAndProgress(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the arguments of script(1) are those of util-linux")
	}
	g, binary := NewWithT(t), testkit.Build(t)
	onTerminal := func(variables, arguments string) string {
		return shell(t, testkit.Root(), "TERM=xterm "+variables+" "+testkit.Tool(t, "script")+" -qec '"+binary+" "+arguments+"' /dev/null")
	}
	const run = "run --reference --profile smoke"
	g.Expect(onTerminal("NO_COLOR=", run)).
		To(And(ContainSubstring("[1/5] E105/example/documented\r\x1b[K"), ContainSubstring("\x1b[1;33mpartial")))
	g.Expect(onTerminal("NO_COLOR=1", run)).To(And(ContainSubstring("[1/5]"), Not(ContainSubstring("\x1b[1;"))))
	g.Expect(onTerminal("NO_COLOR=", "validate samples")).To(And(ContainSubstring("[1/5] samples/"), ContainSubstring("\x1b[K\x1b[1;32mPASS")))
}

func TestMachineFormatsAreJSON(t *testing.T) {
	binary, folder := testkit.Build(t), t.TempDir()
	testkit.Write(t, folder, "a.xml", "\x00\x1b\"\xff")
	testkit.Write(t, folder, "b.xml", testkit.Sample(t, "G15-request"))
	for _, arguments := range []string{"json .", "sarif .", "sarif b.xml", "json nowhere 2>/dev/null"} {
		output, _, _ := strings.Cut(shell(t, folder, binary+" validate --format "+arguments), "\nexit")
		NewWithT(t).Expect(json.Valid([]byte(output))).To(BeTrue(), output)
	}
}
