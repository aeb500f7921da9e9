package bench

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// serve starts the command, and returns its URL and the function that stops it and tells its peak memory.
func serve(b *testing.B, command ...string) (url string, stop func() (peakMiB float64)) {
	process := exec.Command(command[0], append(command[1:], "--listen", "127.0.0.1:0")...)
	console, _ := process.StdoutPipe()
	NewWithT(b).Expect(process.Start()).To(Succeed())
	greeting, _ := bufio.NewReader(console).ReadString('\n')
	go func() { _, _ = io.Copy(io.Discard, console) }()
	return regexp.MustCompile(`http://[\d.:]+`).FindString(greeting), func() float64 {
		// The kernel's count at exit would include this process's own peak.
		status := fmt.Sprintf("/proc/%d/status", process.Process.Pid)
		NewWithT(b).Expect(process.Process.Signal(os.Interrupt)).To(Succeed())
		var kib float64
		for ; ; time.Sleep(time.Millisecond) {
			text, _ := os.ReadFile(status)
			found := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(text)
			if found == nil {
				break
			}
			kib, _ = strconv.ParseFloat(string(found[1]), 64)
		}
		NewWithT(b).Expect(process.Wait()).To(Succeed())
		return kib / 1024
	}
}

func ask(b *testing.B, url string, request []byte) {
	response, err := http.Post(url, soap.ContentType, bytes.NewReader(request))
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	_, _ = io.Copy(io.Discard, response.Body)
	response.Body.Close()
}

func BenchmarkWholeBundle(b *testing.B) {
	binary, bundle := testkit.Build(b), testkit.Official(b, "bundle")
	goal(b, "list-MiB", peakMiB(b, []string{binary, "list", "--schemas", bundle}), 230)
	library, err := schemaset.Open(bundle)
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	url, stop := serve(b, binary, "serve", "--schemas", bundle)
	for _, operation := range library.Operations() {
		schema, _ := library.For(operation.Request.Space, operation.Request.Local)
		if request, err := madeup.Make(schema, operation.Request, 0); err == nil {
			ask(b, url+"/"+operation.Name, soap.Envelope(request.Payload).Bytes())
		}
	}
	goal(b, "serve-MiB", stop(), 260)
}

func BenchmarkFirstAnswer(b *testing.B) {
	binary, bundle := testkit.Build(b), testkit.Official(b, "bundle")
	request, err := exec.Command(binary, "sample", "E20", "--schemas", bundle).Output()
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	envelope, _ := xsd.Parse(request)
	payload := testkit.Write(b, b.TempDir(), "e20.xml", string(envelope.Child("Body").First().Clone().Bytes()))
	theirs := []string{
		testkit.Tool(b, "xmllint"), "--noout", "--nonet", "--schema", filepath.Join(bundle, "egon/xsd/IszrRosCtiIco.xsd"), payload,
	}
	var first, withStart []float64
	for range 21 {
		compiling, started := compare(b, 1, theirs)[0], time.Now()
		url, stop := serve(b, binary, "serve", "--schemas", bundle)
		asked := time.Now()
		ask(b, url+"/E20", request)
		first, withStart = append(first, time.Since(asked).Seconds()/compiling), append(withStart, time.Since(started).Seconds()/compiling)
		stop()
	}
	goal(b, "time/xmllint", median(first), 3.5)
	b.ReportMetric(median(withStart), "with-start/xmllint")
}
