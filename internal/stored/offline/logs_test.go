package offline_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// outcomes sums up each message as "outcome line-of-first-finding".
func outcomes(results []reports.Message) (summary []string) {
	for _, result := range results {
		summary = append(summary, string(result.Outcome))
		if len(result.Findings) > 0 {
			summary[len(summary)-1] += fmt.Sprint(" ", result.Findings[0].Line)
		}
	}
	return summary
}

func asJSON(text string) string {
	encoded, _ := json.Marshal(text)
	return string(encoded)
}

func eachLine(text, before, after string) string {
	return before + strings.ReplaceAll(strings.TrimSpace(text), "\n", after+"\n"+before) + after
}

var loggers = map[string]func(string) string{
	"plain":    func(m string) string { return "12:00:01 DEBUG Payload: " + m + " took 3 ms" },
	"one line": func(m string) string { return "Sent [" + strings.ReplaceAll(m, "\n", " ") + "]" },
	"CDATA": func(m string) string {
		return "<call><request><![CDATA[" + strings.ReplaceAll(m, "\n", "\\r\n") + "]]></request></call>"
	},
	"XML-escaped":   func(m string) string { return "<event>" + html.EscapeString(m) + "</event>" },
	"escaped twice": func(m string) string { return "<event>" + html.EscapeString(html.EscapeString(m)) + "</event>" },
	"JSON of Go":    func(m string) string { return `{"log":` + asJSON(m) + `}` },
	"JSON in JSON":  func(m string) string { return `{"line":` + asJSON(`{"body":`+asJSON(m)+`}`) + `}` },
	"JSON of PHP": func(m string) string {
		return strings.NewReplacer(`\u003c`, "<", `\u003e`, ">", "/", `\/`).Replace(asJSON(m))
	},
	"XML in JSON": func(m string) string { return asJSON(html.EscapeString(m)) },
	"Python's bytes": func(m string) string {
		return "b'" + strings.NewReplacer("\n", `\n`, "á", `\xc3\xa1`).Replace(m) + "'"
	},
	"node's console": func(m string) string { return "{\n  body: " + eachLine(m, "    '", `\n' +`) + " ''\n}" },
	"CSV":            func(m string) string { return `7;"` + strings.ReplaceAll(m, `"`, `""`) + `";ok` },
	"stamped lines":  func(m string) string { return eachLine(m, "2026-01-05T09:00:00.120Z INFO app: ", "") },
	"interrupted": func(m string) string {
		return "> " + strings.Replace(m, "<soapenv:Body>\n", "<soapenv:Body>\n2026-01-05 09:00:00 INFO [other] <unrelated> & text\n", 1)
	},
	"windows-1250": func(m string) string {
		encoded, _ := charmap.Windows1250.NewEncoder().String("zpráva: " + m)
		return encoded
	},
}

func TestMessagesAreFoundWhateverALoggerDoesToThem(t *testing.T) {
	request, response := testkit.Sample(t, "E208-request"), testkit.Sample(t, "E208-response")
	// Only the request shows that this subject is not the one that was asked for.
	wrong := strings.Replace(response, "<rpp:KodOs>00007064", "<rpp:KodOs>12345678", 1)
	for name, logged := range loggers {
		log := "start\n" + logged(request) + "\n" + logged(response) + "\n" + logged(wrong) + "\nend\n"
		line := strings.Count(log[:strings.LastIndex(log, "12345678")], "\n") + 1
		due := []string{"passed", "passed", fmt.Sprint("failed ", line)}
		NewWithT(t).Expect(outcomes(validateAs(t, "a.log", log))).To(Equal(due), name)
		if name != "windows-1250" {
			NewWithT(t).Expect(outcomes(validateAs(t, "a.txt", string(charset.UTF16([]byte(log)))))).To(Equal(due), name)
		}
		NewWithT(t).Expect(outcomes(validateAs(t, "a.log.gz", string(soap.Gzip([]byte(log)))))).To(Equal(due), name)

		cut := logged(response)
		cut = cut[:len(cut)/2] + "... (truncated)\n" + logged(request)
		NewWithT(t).Expect(validateAs(t, "a.log", cut)).
			To(HaveExactElements(HaveField("Reason", ContainSubstring("ends the message early")), HaveField("Outcome", reports.Passed)), name)
	}
}

func TestThreadsMayInterleave(t *testing.T) {
	request, response := testkit.Sample(t, "E208-request"), testkit.Sample(t, "E208-response")
	other := strings.NewReplacer(regexp.MustCompile(`AgendaZadostId>([^<]+)`).FindStringSubmatch(request)[1],
		uuid.NewString(), regexp.MustCompile(`IszrZadostId>([^<]+)`).FindStringSubmatch(response)[1], uuid.NewString(), "00007064", "00006947")
	log := strings.Join([]string{"log", request, other.Replace(request), response, other.Replace(response)}, "\n")
	results := validateAs(t, "a.log", log)
	NewWithT(t).Expect(outcomes(results)).To(HaveEach("passed"))
	NewWithT(t).Expect(results[3].Notes).To(ContainElement(fmt.Sprint("checked against the request at line ", results[1].Line)))
}

func TestWhatALoggerHidIsNotJudged(t *testing.T) {
	for _, hidden := range []string{"***", "XXX", "[REDACTED]", "<!-- Removed-->", "${#Project#ovm}", "{{ovm}}", "1234****"} {
		log := "log\n" + testkit.Sample(t, "E208-request", ">00007064<", ">"+hidden+"<")
		NewWithT(t).Expect(validate(t, log)).
			To(HaveExactElements(And(HaveField("Outcome", reports.Error), HaveField("Reason", ContainSubstring("hides the value of Ovm")))), hidden)
		NewWithT(t).Expect(validate(t, strings.Replace(log, ">CR954<", "><", 1))[0].Outcome).To(Equal(reports.Failed), hidden)
	}
}

func TestAnEnvelopeInsideAnotherIsNoMessageOfItsOwn(t *testing.T) {
	request := testkit.Sample(t, "E208-request")
	fault := `log <soapenv:Envelope xmlns:soapenv="` + soap.Space + `"><soapenv:Body><soapenv:Fault><faultcode>soapenv:Client</faultcode>` +
		`<faultstring>%s</faultstring><detail>%s</detail></soapenv:Fault></soapenv:Body></soapenv:Envelope>`
	for _, log := range []string{
		fmt.Sprintf(fault, "cannot read "+html.EscapeString(request), ""),
		fmt.Sprintf(fault, "no", request),
		fmt.Sprintf(fault, "no", `<gml:Envelope xmlns:gml="urn:gml"><gml:corner/></gml:Envelope>`) + "\nexpected <soap:Envelope> here",
	} {
		NewWithT(t).Expect(outcomes(validate(t, log))).To(Equal([]string{"passed"}), log)
	}
}

func TestAFileIsNamedForWhatItIs(t *testing.T) {
	request := testkit.Sample(t, "E208-request")
	include := `><x:Include xmlns:x="` + soap.XOPSpace + `" href="cid:a"/><`
	for words, content := range map[string]string{
		"error it holds no SOAP message: it is empty":        "",
		"error it holds no SOAP message: it is a PDF":        "%PDF-1.7",
		"error it holds no SOAP message: it is an HTML page": "<html><body>404</html>",
		"error it holds no SOAP message: it is binary":       "\x89PNG\r\n\x1a\n\x00\x00\x00",
		"error it holds no SOAP message: it is text":         "12:00 started\n",
		"error it holds no SOAP message: it is a Word":       zipped(t, "word/document.xml", html.EscapeString(request)),
		"error it is a ZIP file that cannot be read":         zipped(t, "a.xml", request)[:90],
		"failed the XML is not well-formed":                  request[:len(request)/2],
		"failed the body is not XML":                         "ï»¿" + request,
		"failed it is laid out with":                         strings.ReplaceAll(request, "  ", "\u00a0 "),
		"failed an attribute has typographic quotes":         strings.Replace(request, `="`, "=„", 1),
		"failed it is the XML part of an MTOM message":       strings.Replace(request, ">CR954<", include, 1),
		"failed the body is compressed with gzip":            "HTTP/1.1 200 OK\nContent-Type: text/xml\n\n" + string(soap.Gzip([]byte(request))),
	} {
		results := validateAs(t, "a.xml", content)
		NewWithT(t).Expect(results).To(HaveLen(1), words)
		said := string(results[0].Outcome) + " " + results[0].Reason
		if NewWithT(t).Expect(len(results[0].Findings)).To(BeNumerically("<=", 1), words); len(results[0].Findings) > 0 {
			said += results[0].Findings[0].Message
		}
		NewWithT(t).Expect(said).To(HavePrefix(words))
	}
}

func zipped(t *testing.T, namesAndContents ...string) string {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	for i := 0; i < len(namesAndContents); i += 2 {
		member, err := writer.Create(namesAndContents[i])
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		_, _ = io.WriteString(member, namesAndContents[i+1])
	}
	NewWithT(t).Expect(writer.Close()).To(Succeed())
	return archive.String()
}

func TestArchives(t *testing.T) {
	request, response := testkit.Sample(t, "E208-request"), testkit.Sample(t, "E208-response", "<rpp:KodOs>00007064", "<rpp:KodOs>12345678")
	results := validateAs(t, "a.saz", zipped(t,
		"raw/1_c.txt", "CONNECT host.test:443 HTTP/1.1\n\n", "raw/1_s.txt", "HTTP/1.0 200 Connection Established\n\nTLS",
		"raw/2_c.txt", postE208+request, "raw/2_s.txt", "HTTP/1.1 200 OK\nContent-Type: text/xml; charset=utf-8\n\n"+response,
		"raw/2_m.xml", "<Session/>", "../\x9f.zip", zipped(t, "app.log", "log "+request), "endless.log", strings.Repeat("a", 70<<20)))
	var summary []string
	for _, result := range results {
		_, member, _ := strings.Cut(result.Path, "a.saz/")
		summary = append(summary, member+" "+string(result.Outcome))
	}
	NewWithT(t).Expect(summary).To(Equal([]string{"raw/2_c.txt passed", "raw/2_s.txt failed", "../č.zip/app.log passed",
		"endless.log error", "endless.log error"}), "it is too long for base64, and holds nothing else")
}

func TestASavedExchangeGetsTheRulesOfALiveOne(t *testing.T) {
	request, response := testkit.Sample(t, "E208-request"), testkit.Sample(t, "E208-response")
	const ok = "\nHTTP/1.1 200 OK\nContent-Type: text/xml; charset=utf-8\n\n"
	headOnly := regexp.MustCompile(`(?s)<\w+:RppOdpoved>.*RppOdpoved>`).ReplaceAllString(response, "")
	rulesOf := func(dump string) (broken []string) {
		for _, result := range validate(t, dump) {
			for _, finding := range result.Findings {
				broken = append(broken, finding.Rule)
			}
		}
		return broken
	}
	g := NewWithT(t)
	g.Expect(rulesOf(postE208 + "HTTP/1.1 100 Continue\n\n" + request + ok + response + "\n\n-------\n")).To(BeEmpty())
	g.Expect(rulesOf(strings.Replace(postE208, "/E208", "/ws/konzumace.svc", 1) + request)).To(BeEmpty())
	g.Expect(rulesOf(strings.Replace(postE208, "/E208", "/E105", 1) + request)).To(ConsistOf("client/route"))
	foreign := strings.ReplaceAll(request, "IszrRppVypisOpravneniKonzumace:v1", "Other:v1")
	g.Expect(rulesOf(postE208+foreign)).To(ConsistOf("xsd/valid"), "the URL says which service was meant")
	g.Expect(rulesOf(postE208 + strings.ReplaceAll(foreign, "RppVypisOpravneniKonzumace", "Other"))).To(ConsistOf("xsd/valid"))
	g.Expect(rulesOf(strings.Replace(postE208, "/E208", "/ws", 1) + foreign)).To(BeEmpty())
	g.Expect(rulesOf(strings.Replace(postE208, "Konzumace", "", 1) + request)).To(ConsistOf("client/soap-action"))
	g.Expect(rulesOf(postE208 + request + ok + headOnly)).To(ConsistOf("exchange/served"))
	g.Expect(rulesOf(strings.Replace(postE208, "/E208", "/E208?async", 1) + request + ok + headOnly)).To(BeEmpty())
	g.Expect(rulesOf("log\n"+request+headOnly)).To(BeEmpty(), "a log does not tell whether it was queued")
	g.Expect(rulesOf(postE208 + request + "\nHTTP/1.1 200 OK\n\n" + postE208 + request + ok + response)).To(ConsistOf("xml/well-formed"))
}

func TestAllFilesOnlyCountsThoseWithoutAMessage(t *testing.T) {
	folder := t.TempDir()
	testkit.Write(t, folder, "app.log", "log "+testkit.Sample(t, "E208-request"))
	testkit.Write(t, folder, "pom.xml", "<project/>")
	var results []string
	take := func(_ int, result offline.Judged) {
		results = append(results, filepath.Base(result.Path)+" "+string(result.Outcome))
	}
	NewWithT(t).Expect(validator.Each(inputs.List([]string{folder}, true).Units, take).WithoutMessage).To(Equal(1))
	validator.Each(inputs.List([]string{folder}, false).Units, take)
	NewWithT(t).Expect(results).To(Equal([]string{"app.log passed", "app.log passed", "pom.xml error"}))
}
