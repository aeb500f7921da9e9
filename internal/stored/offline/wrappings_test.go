package offline

import (
	"archive/tar"
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"github.com/ulikunitz/xz"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

func eachLine(text string, change func(number int, line string) string) string {
	var changed strings.Builder
	for number, line := range slices.Collect(strings.Lines(text)) {
		changed.WriteString(change(number, line))
	}
	return changed.String()
}

func prefixing(format string) func(string) string {
	return func(text string) string {
		return eachLine(text, func(number int, line string) string { return fmt.Sprintf(format, 7*number) + line })
	}
}

func inPieces(text string, size int, change func(piece string, isLast bool) string) (changed string) {
	for runes := []rune(text); len(runes) > 0; runes = runes[min(size, len(runes)):] {
		changed += change(string(runes[:min(size, len(runes))]), len(runes) <= size)
	}
	return changed
}

func asJSON(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func asCSV(cells ...string) string {
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll([][]string{cells})
	return text.String()
}

// exact are the wrappings that keep a message readable.
var exact = map[string]func(string) string{
	"kubectl": prefixing("[pod/ais-%[1]d/app] "),
	"NLog":    prefixing("2026-03-02 10:15:01.%04d|DEBUG|Iszr|"),
	"syslog":  prefixing("<14>Mar  2 10:15:01 srv1 ais[%d]: "),
	"Serilog": prefixing("[10:15:01.%03d DBG] <s:Iszr.Client> "),
	"compose": prefixing("\x1b[36mais-%d  | \x1b[0m"),
	"CRI":     prefixing("2026-03-02T10:15:01.%09dZ stdout F "),
	"docker": func(text string) string {
		return eachLine(text, func(_ int, line string) string {
			return inPieces(line, 1500, func(piece string, _ bool) string { return `{"log":` + asJSON(piece) + `,"stream":"stdout"}` + "\n" })
		})
	},
	"journald": func(text string) string {
		return eachLine(text, func(number int, line string) string {
			return fmt.Sprintf(`{"__CURSOR":"%x","data":{"MESSAGE":%s}}`+"\n", number*977, asJSON(strings.TrimSuffix(line, "\n")))
		})
	},
	"CSV rows": func(text string) string {
		return eachLine(text, func(number int, line string) string {
			return asCSV(fmt.Sprint(number), strings.TrimSuffix(line, "\n"), "ais")
		})
	},
	"wire": func(text string) string {
		marks := strings.NewReplacer("\r", `[\r]`, "\n", `[\n]`)
		return eachLine(text, func(_ int, line string) string { return `DEBUG http-outgoing-0 << "` + marks.Replace(line) + "\"\n" })
	},
	"JSON":     func(text string) string { return `{"message":` + asJSON(text) + "}\n" },
	"CSV cell": func(text string) string { return asCSV("1", text) },
	"entities": func(text string) string { return "<Data>" + html.EscapeString(text) + "</Data>\n" },
	"rsyslog": func(text string) string {
		return "ais: " + strings.NewReplacer("\n", "#012", "\r", "#015").Replace(text) + "\n"
	},
	"nginx": func(text string) string {
		return `200 "` + strings.NewReplacer(`"`, `\x22`, `\`, `\x5C`, "\n", `\x0A`, "\r", `\x0D`).Replace(text) + "\"\n"
	},
	"Excel": func(text string) string {
		return "<t>" + html.EscapeString(strings.ReplaceAll(text, "\n", "_x000D_\n")) + "</t>\n"
	},
	"YAML": func(text string) string {
		return `body: ` + strings.ReplaceAll(strings.ReplaceAll(strconv.Quote(text), " xmlns", "\\\n    \\ xmlns"), "><", ">\\\n    <") + "\n"
	},
	"chunks": func(text string) string {
		return "log\n" + inPieces(text, 777, func(piece string, _ bool) string { return fmt.Sprintf("%x\r\n%s\r\n", len(piece), piece) }) + "0\r\n"
	},
	"base64": func(text string) string {
		return "body: !binary |-\n" + inPieces(base64.StdEncoding.EncodeToString([]byte(text)), 76,
			func(piece string, _ bool) string { return "  " + piece + "\n" })
	},
	"gzip in base64": func(text string) string {
		return "body=" + base64.StdEncoding.EncodeToString(soap.Gzip([]byte(text))) + "\n"
	},
	"hex": func(text string) string { return "body 0x" + hex.EncodeToString([]byte(text)) + "\n" },
}

// lossy are those after which a message need not be readable.
var lossy = map[string]func(string) string{
	"headless": func(text string) string { return text[len(text)/3:] },
	"cut":      func(text string) string { return text[:2*len(text)/3] },
	"URL":      func(text string) string { return "xml=" + url.QueryEscape(text) + "\n" },
	"narrow console": func(text string) string {
		return eachLine(text, func(_ int, line string) string {
			return inPieces(strings.TrimSuffix(line, "\n"), 119, func(piece string, _ bool) string { return piece + "\n" })
		})
	},
	"unknown line end": func(text string) string { return strings.ReplaceAll(text, "\n", " ⏎ ") + "\n" },
}

var packings = map[string]func([]byte) []byte{
	"none": func(data []byte) []byte { return data },
	"gzip": soap.Gzip,
	"cut":  func(data []byte) []byte { return soap.Gzip(data)[:len(soap.Gzip(data))-9] },
	"UTF-16": func(data []byte) []byte {
		return append([]byte("start\n"), charset.UTF16(bytes.ToValidUTF8(data, nil))...)
	},
	"xz": func(data []byte) []byte {
		var packed bytes.Buffer
		writer, _ := xz.NewWriter(&packed)
		_, _ = writer.Write(data)
		_ = writer.Close()
		return packed.Bytes()
	},
	"tar.gz": func(data []byte) []byte {
		var packed bytes.Buffer
		writer := tar.NewWriter(&packed)
		_ = writer.WriteHeader(&tar.Header{Name: "app.log", Size: int64(len(data))})
		_, _ = writer.Write(data)
		_ = writer.Close()
		return soap.Gzip(packed.Bytes())
	},
}

func outcomesOf(data []byte) (outcomes []reports.Outcome, results []Judged) {
	v := &Validator{Judge: judging.NewJudge(schemaset.Builtin(), 0)}
	from := source{open: func(string) (io.ReadCloser, int64, error) {
		return io.NopCloser(bytes.NewReader(data)), int64(len(data)), nil
	}}
	out := &sink{summary: &Summary{}, take: func(result Judged) {
		outcomes, results = append(outcomes, result.Outcome), append(results, result)
	}}
	// A file that need hold no message is where one could pass unread.
	out.pour(v.unit(from, inputs.Unit{Path: "app.log", Optional: true}))
	return outcomes, results
}

func logOf(t testing.TB, isValid, isOneLine bool) string {
	message := testkit.Sample(t, "E303-request", ">4<", map[bool]string{true: ">4<", false: ">four<"}[isValid])
	if isOneLine {
		message = regexp.MustCompile(`\s*\n\s*`).ReplaceAllString(regexp.MustCompile(`>\s+<`).ReplaceAllString(message, "><"), " ")
	}
	return "2026-03-02 10:15:01.123 DEBUG ws - " + strings.TrimSpace(message) + "\n"
}

func TestEachWrappingIsTakenOff(t *testing.T) {
	for name, wrap := range exact {
		for _, isOneLine := range []bool{false, true} {
			valid, _ := outcomesOf([]byte(wrap(logOf(t, true, isOneLine))))
			NewWithT(t).Expect(valid).To(ConsistOf(reports.Passed), name)
			log := wrap(logOf(t, false, isOneLine))
			invalid, results := outcomesOf([]byte(log))
			NewWithT(t).Expect(invalid).To(ConsistOf(reports.Failed), name)
			if before, _, isShown := strings.Cut(log, "four"); isShown && !isOneLine {
				NewWithT(t).Expect(results[0].Findings[0].Line).To(Equal(strings.Count(before, "\n")+1), name)
			}
		}
	}
}

func TestAValueThatYAMLFoldedAtASpaceIsWhole(t *testing.T) {
	oneLine := regexp.MustCompile(`\s*\n\s*`).ReplaceAllString(testkit.Sample(t, "E303-response"), " ")
	outcomes, _ := outcomesOf([]byte("response:\n  body: " + strings.ReplaceAll(oneLine, "PREKROCEN POCET", "PREKROCEN\n    POCET")))
	NewWithT(t).Expect(outcomes).To(ConsistOf(reports.Passed))
}

func TestNoStackOfWrappingsTurnsAVerdict(t *testing.T) {
	names, finals := slices.Sorted(maps.Keys(exact)), append(slices.Sorted(maps.Keys(lossy)), "", "", "", "", "")
	testkit.Property(t, func(r *rapid.T) {
		isValid := rapid.Bool().Draw(r, "valid")
		log := logOf(t, isValid, rapid.Bool().Draw(r, "one line"))
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(names), 1, 3).Draw(r, "wrappings") {
			log = exact[name](log)
		}
		if name := rapid.SampledFrom(finals).Draw(r, "loss"); name != "" && !strings.Contains(log, "body") {
			log = lossy[name](log)
		}
		outcomes, results := outcomesOf(packings[rapid.SampledFrom(slices.Sorted(maps.Keys(packings))).Draw(r, "packing")]([]byte(log)))
		if isValid {
			for _, result := range results {
				NewWithT(r).Expect(result.Outcome).NotTo(Equal(reports.Failed), "finding: %v", result.Findings.In(say.English))
			}
		} else {
			NewWithT(r).Expect(outcomes).To(ContainElement(BeElementOf(reports.Failed, reports.Error)))
		}
	})
}

func TestAnIllFormedMessageFailsOnlyIfNothingSuggestsTheLogger(t *testing.T) {
	broken := strings.Replace(logOf(t, true, false), ">4<", ">4 & 5<", 1)
	for log, due := range map[string]reports.Outcome{
		broken: reports.Failed, exact["JSON"](broken): reports.Failed,
		exact["docker"](broken): reports.Error, lossy["unknown line end"](logOf(t, true, false)): reports.Error,
	} {
		outcomes, _ := outcomesOf([]byte(log))
		NewWithT(t).Expect(outcomes).To(ConsistOf(due), log)
	}
}

func TestWhatLooksLikeAMessageIsNamedAndWhatDoesNotIsLeftAlone(t *testing.T) {
	whole := logOf(t, true, true)
	payload := `sent <p:RppCtiZmeny xmlns:p="urn:cz:isvs:iszr:schemas:IszrRppCtiZmeny:v1"><p:Jina/></p:RppCtiZmeny>` + "\n"
	for log, due := range map[string][]reports.Outcome{
		whole[900:] + whole:                          {reports.Error, reports.Passed},
		payload + whole:                              {reports.Failed, reports.Passed},
		"7z\xbc\xaf\x27\x1c":                         {reports.Error},
		string(charset.UTF16([]byte(whole))) + whole: {reports.Passed, reports.Error},
		string(packings["cut"]([]byte(whole + whole + strings.Repeat("noise\n", 9)))):          {reports.Passed, reports.Passed, reports.Error},
		"GET /E105?wsdl HTTP/1.1\r\nHost: a\r\n\r\nHTTP/1.1 200 OK\r\n\r\n<definitions/>":      nil,
		`got <wsdl:definitions xmlns:tns="urn:cz:isvs:iszr:services:A:v1"></wsdl:definitions>`: nil,
		"token " + strings.Repeat("eyJhbGciOi", 40) + " {urn:cz:isvs:a}B </gml:Envelope>":      nil,
	} {
		outcomes, _ := outcomesOf([]byte(log))
		NewWithT(t).Expect(outcomes).To(Equal(due), log)
	}
}
