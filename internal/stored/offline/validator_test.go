package offline_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

var validator = &offline.Validator{Judge: judging.NewJudge(schemaset.Builtin(), 0)}

func validate(t *testing.T, content string) []reports.Message {
	return validateAs(t, "zpráva 1.txt", content)
}

func validateAs(t *testing.T, name, content string) (worded []reports.Message) {
	units := []inputs.Unit{{Path: testkit.Write(t, t.TempDir(), name, content)}}
	validator.Each(units, func(_ int, result offline.Judged) { worded = append(worded, result.In(say.English)) })
	return worded
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := testkit.Sample(t, "E208-response", ">A110<", ">Příliš žluťoučký kůň<")
	declaring := func(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` + clean }
	inCodePage := func(page *charmap.Charmap, name string) string {
		text, _ := page.NewEncoder().String(declaring(name))
		return text
	}
	want := validate(t, clean)[0].Findings
	NewWithT(t).Expect(want).To(HaveExactElements(HaveField("Text", "Příliš žluťoučký kůň")))
	for _, saved := range []string{
		charset.BOM + clean, string(charset.UTF16([]byte(clean))), string(charset.UTF16([]byte(declaring("UTF-16")))), "\n" + clean,
		inCodePage(charmap.Windows1250, "windows-1250"), inCodePage(charmap.ISO8859_2, "ISO-8859-2"), strings.ReplaceAll(clean, "\n", "\r\n"),
	} {
		expected := slices.Clone(want)
		if saved[0] == '\n' {
			expected[0].Line++
		}
		NewWithT(t).Expect(validate(t, saved)[0].Findings).To(Equal(expected))
	}
}

const postE208 = "POST /E208 HTTP/1.1\nContent-Type: text/xml\nSOAPAction: \"IszrRppVypisOpravneniKonzumace\"\n\n"

func TestLinesAreThoseOfTheFile(t *testing.T) {
	request, response := testkit.Sample(t, "E208-request"), testkit.Sample(t, "E208-response", "<rpp:KodOs>00007064", "<rpp:KodOs>12345678")
	mtom := "--b\r\nContent-Type: application/xop+xml; charset=utf-8\r\n\r\n" + response + "\r\n--b--\r\n"
	for _, dump := range []string{
		postE208 + request + "\nHTTP/1.1 200 OK\nContent-Type: text/xml; charset=utf-8\n\n" + response,
		postE208 + request + "\nHTTP/1.1 200 OK\nContent-Type: multipart/related; boundary=b\n\n" + mtom,
	} {
		line := strings.Count(dump[:strings.Index(dump, "12345678")], "\n") + 1
		for _, saved := range []string{dump, charset.BOM + dump, string(charset.UTF16([]byte(dump)))} {
			NewWithT(t).Expect(validate(t, saved)).To(HaveExactElements(
				And(HaveField("Part", "request"), HaveField("Outcome", reports.Passed)),
				HaveField("Findings", HaveExactElements(And(HaveField("Rule", "exchange/filter"), HaveField("Line", line))))))
		}
	}
	NewWithT(t).Expect(validate(t, strings.Replace(mtom, ">A110<", "><", 1))[0].Findings).To(HaveExactElements(HaveField("Line", 3+29)))
}

func TestHAR(t *testing.T) {
	type object = map[string]any
	request, response := testkit.Sample(t, "E208-request"), testkit.Sample(t, "E208-response")
	entry := func(status any, content object) object {
		content["mimeType"] = "text/xml"
		return object{
			"request": object{
				"method": "POST", "url": "http://host.test/E208", "postData": object{"mimeType": "text/xml", "text": request},
				"headers": []object{{"name": "SOAPAction", "value": `"IszrRppVypisOpravneniKonzumace"`}},
			},
			"response": object{"status": status, "headers": []object{{"name": "content-encoding", "value": "gzip"}}, "content": content},
		}
	}
	har, _ := json.MarshalIndent(object{"log": object{"entries": []object{
		{"request": object{"method": "GET", "url": "http://host.test/style.css"}, "response": object{"status": 200}},
		entry("200", object{"text": response}),
		entry(200, object{"encoding": "base64", "text": base64.StdEncoding.EncodeToString(soap.Gzip([]byte(response)))}),
		entry(500, object{"text": response}),
		entry(200, object{"size": 100}),
		entry(403, object{"text": "<html>Forbidden</html>"}),
		entry(200, object{"encoding": "base64", "text": response}),
		{"request": "spoilt"},
		entry(200, object{"text": response}),
	}}}, "", " ")
	var summary []string
	for _, result := range validate(t, charset.BOM+string(har)) {
		if !strings.HasSuffix(result.Part, "request") || result.Outcome != reports.Passed {
			summary = append(summary, result.Part+" "+string(result.Outcome))
		}
	}
	NewWithT(t).Expect(summary).To(Equal([]string{
		"entry 2, response passed", "entry 3, response passed", "entry 4, response failed", "entry 5, response error", "entry 6, response error",
		"entry 7, response error", "entry 8, request error", "entry 9, response passed",
	}))
	for _, broken := range []string{`{"log": {"entries": []}}`, `{"log": {"entries": [`} {
		NewWithT(t).Expect(validate(t, broken)).
			To(HaveExactElements(And(HaveField("Outcome", reports.Error), HaveField("Reason", ContainSubstring("HAR")))))
	}
}

func TestOrderIsThatOfTheInput(t *testing.T) {
	folder := t.TempDir()
	var paths, got []string
	for i := range 300 {
		paths = append(paths, testkit.Write(t, folder, fmt.Sprintf("%03d.xml", i), testkit.E105Response(t, 1+i*7%60)))
	}
	validator.Each(inputs.List([]string{folder}, false).Units, func(_ int, result offline.Judged) { got = append(got, result.Path) })
	NewWithT(t).Expect(got).To(Equal(paths))
}

func residentPages(t *testing.T) (pages int) {
	debug.FreeOSMemory()
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		t.Skip("resident memory is read from /proc, which this system lacks")
	}
	_, _ = fmt.Sscan(string(statm), new(int), &pages)
	return pages
}

// C memory that leaks shows in no Go profile, only in the process's size.
func TestManyValidationsDoNotGrowMemory(t *testing.T) {
	testkit.Exhaustive(t)
	folder := t.TempDir()
	testkit.Write(t, folder, "good.xml", testkit.E105Response(t, 1))
	testkit.Write(t, folder, "invalid.xml", testkit.Sample(t, "E105-request", ">145<", ">x<"))
	testkit.Write(t, folder, "cut.xml", testkit.Sample(t, "E105-request")[:700])
	testkit.Write(t, folder, "doctype.xml", "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>")
	paths, _ := filepath.Glob(filepath.Join(folder, "*"))
	failed := 0
	run := func(validations int) int {
		for range validations / 1000 {
			validator.Each(slices.Repeat(inputs.List(paths, false).Units, 1000/len(paths)),
				func(_ int, result offline.Judged) { failed += min(len(result.Findings), 1) })
		}
		return residentPages(t)
	}
	before, after := run(10_000), run(100_000)
	NewWithT(t).Expect(failed).To(Equal(110_000 * 3 / 4))
	NewWithT(t).Expect(float64(after)/float64(before)).To(BeNumerically("<", 1.25), "%d pages, then %d", before, after)
}
