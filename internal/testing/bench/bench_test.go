package bench

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// compare runs the commands in turn and returns each one's median time, so that a busy machine slows them alike.
func compare(b *testing.B, rounds int, commands ...[]string) []float64 {
	wall, _ := compareBoth(b, rounds, commands...)
	return wall
}

// compareBoth also returns their processor times.
func compareBoth(b *testing.B, rounds int, commands ...[]string) (wall, processor []float64) {
	walls, processors := make([][]float64, len(commands)), make([][]float64, len(commands))
	for range rounds {
		for i, command := range commands {
			process := exec.Command(command[0], command[1:]...)
			started := time.Now()
			if err := process.Run(); err != nil {
				b.Fatalf("%s: %v", command[:2], err)
			}
			walls[i] = append(walls[i], time.Since(started).Seconds())
			processors[i] = append(processors[i], (process.ProcessState.UserTime() + process.ProcessState.SystemTime()).Seconds())
		}
	}
	for i := range commands {
		wall, processor = append(wall, median(walls[i])), append(processor, median(processors[i]))
	}
	return wall, processor
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// peakMiB asks GNU time, because a child of this process would inherit this process's own peak.
func peakMiB(b *testing.B, command []string) float64 {
	report := filepath.Join(b.TempDir(), "peak")
	if err := exec.Command(testkit.Tool(b, "time"), append([]string{"-f", "%M", "-o", report}, command...)...).Run(); err != nil &&
		!strings.Contains(testkit.Read(b, report), "status 1\n") {
		b.Fatal(err)
	}
	// Exit code 1 is a verdict, which GNU time notes before the figure.
	words := strings.Fields(testkit.Read(b, report))
	kib, err := strconv.ParseFloat(words[len(words)-1], 64)
	if err != nil {
		b.Fatal(err)
	}
	return kib / 1024
}

func goal(b *testing.B, unit string, value, most float64) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(value, unit)
	if value > most {
		b.Errorf("%s is %.2f, and the goal is at most %g", unit, value, most)
	}
}

// xmllint gets the same XSD as egoncheck, behind the least schema that admits an envelope.
func xmllint(b *testing.B, files ...string) []string {
	envelope := testkit.Write(b, b.TempDir(), "envelope.xsd",
		`<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://schemas.xmlsoap.org/soap/envelope/" elementFormDefault="qualified">
<import namespace="urn:cz:isvs:iszr:schemas:IszrRppCtiZmeny:v1" schemaLocation="`+filepath.Join(testkit.Root(), "schemas/egon/xsd/IszrRppCtiZmeny.xsd")+`"/>
<element name="Envelope"><complexType><sequence><element name="Header"/>
<element name="Body"><complexType><sequence><any processContents="strict"/></sequence></complexType></element>
</sequence></complexType></element></schema>`)
	return append([]string{testkit.Tool(b, "xmllint"), "--noout", "--schema", envelope}, files...)
}

func writeResponses(b *testing.B) (folder string, files []string) {
	folder, random := b.TempDir(), rand.New(rand.NewPCG(1, 1))
	for i := range 5000 {
		files = append(files, testkit.Write(b, folder, fmt.Sprintf("%04d.xml", i), testkit.E105Response(b, 1+random.IntN(60))))
	}
	return folder, files
}

// BenchmarkTypicalWork is what make pgo profiles.
func BenchmarkTypicalWork(b *testing.B) {
	folder, _ := writeResponses(b)
	units := inputs.List([]string{folder, writeLog(b, 1<<24)}, false).Units
	validator := &offline.Validator{Judge: judging.NewJudge(schemaset.Builtin(), 0)}
	for b.Loop() {
		out := publish.NewMessageWriter("text", io.Discard, say.English)
		validator.Each(units, func(_ int, result offline.Judged) { out.Add(&result.Message) })
	}
}

func BenchmarkManyResponses(b *testing.B) {
	folder, files := writeResponses(b)
	ours := []string{testkit.Build(b), "validate", folder}
	// Writing the files back would take one of the cores.
	syscall.Sync()
	seconds, processor := compareBoth(b, 15, ours, xmllint(b, files...))
	goal(b, "time/xmllint", seconds[0]/seconds[1], 0.73)
	goal(b, "processor/xmllint", processor[0]/processor[1], 1.35)
	b.ReportMetric(seconds[0], "s")
}

func BenchmarkOneLargeResponse(b *testing.B) {
	binary, folder := testkit.Build(b), b.TempDir()
	large := []string{binary, "validate", testkit.Write(b, folder, "large.xml", testkit.E105Response(b, 100_000))}
	tenth := []string{binary, "validate", testkit.Write(b, folder, "tenth.xml", testkit.E105Response(b, 10_000))}
	theirs := xmllint(b, large[2])
	seconds, peak := compare(b, 7, large, theirs, tenth), peakMiB(b, large)
	goal(b, "time/xmllint", seconds[0]/seconds[1], 1.3)
	goal(b, "memory/xmllint", peak/peakMiB(b, theirs), 1.15)
	// Linear growth gives less than 10, since both pay for the start.
	goal(b, "time/tenth", seconds[0]/seconds[2], 10)
	goal(b, "memory/tenth", peak/peakMiB(b, tenth), 6)
	b.ReportMetric(seconds[0], "s")
	b.ReportMetric(peak, "MiB")
}

func BenchmarkOneSmallMessage(b *testing.B) {
	file := filepath.Join(testkit.Root(), "samples", "E105-response.xml")
	seconds := compare(b, 201, []string{testkit.Build(b), "validate", file}, xmllint(b, file))
	goal(b, "time/xmllint", seconds[0]/seconds[1], 3)
	b.ReportMetric(seconds[0]*1000, "ms")
}

func BenchmarkFullRun(b *testing.B) {
	plain := []string{testkit.Build(b), "run", "--reference"}
	saving := append(slices.Clone(plain), "--out", filepath.Join(b.TempDir(), "out"))
	_, files := writeResponses(b)
	// Replacing a copy of the folder is what the disk alone takes for so many files.
	copying := []string{"sh", "-c", `rm -rf "$0.copy" && cp -R "$0" "$0.copy"`, saving[len(saving)-1]}
	syscall.Sync()
	seconds := compare(b, 7, plain, saving, xmllint(b, files...), copying)
	goal(b, "time/xmllint", seconds[0]/seconds[2], 3)
	goal(b, "with-out/run-and-copy", seconds[1]/(seconds[0]+seconds[3]), 2)
	b.ReportMetric(seconds[0], "s")
	b.ReportMetric(seconds[1], "s-with-out")
	goal(b, "MiB", peakMiB(b, saving), 100)
	manifest := testkit.Read(b, saving[len(saving)-1], runfolder.Manifest)
	goal(b, "requests", float64(strings.Count(manifest, runfolder.RecordSuffix)), 2300)
}
