// Package junit writes results as JUnit XML.
package junit

import (
	"encoding/xml"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

type junitTotals struct {
	Name     string  `xml:"name,attr"`
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Skipped  int     `xml:"skipped,attr"`
	Time     seconds `xml:"time,attr"`
}

type seconds float64

// MarshalText avoids the exponents that some JUnit readers choke on.
func (s seconds) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%.3f", float64(s)), nil }

type junitRoot struct {
	XMLName xml.Name `xml:"testsuites"`
	junitTotals
	Suites []*junitSuite `xml:"testsuite"`

	properties []junitProperty
	timestamp  string
	// names counts the tests by a hash of their names.
	names map[uint64]int
}

type junitSuite struct {
	junitTotals
	Timestamp  string          `xml:"timestamp,attr,omitempty"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    seconds       `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

var nameSeed = maphash.MakeSeed()

func (root *junitRoot) add(suiteName string, test junitCase, outcome reports.Outcome, message, details string) {
	name := maphash.String(nameSeed, test.Name)
	if root.names[name]++; root.names[name] > 1 {
		test.Name += fmt.Sprintf(" (%d)", root.names[name])
	}
	at := slices.IndexFunc(root.Suites, func(suite *junitSuite) bool { return suite.Name == suiteName })
	if at < 0 {
		at = len(root.Suites)
		root.Suites = append(root.Suites,
			&junitSuite{junitTotals: junitTotals{Name: suiteName}, Timestamp: root.timestamp, Properties: root.properties})
	}
	// GitLab shows only the text, and Jenkins starts with the message.
	problem := &junitProblem{say.Safe(message), details}
	if outcome != reports.Failed || details == "" {
		problem.Text = strings.TrimSpace(problem.Message + "\n" + details)
	}
	for _, totals := range []*junitTotals{&root.junitTotals, &root.Suites[at].junitTotals} {
		totals.Tests, totals.Time = totals.Tests+1, totals.Time+test.Time
		switch outcome {
		case reports.Failed:
			totals.Failures, test.Failure = totals.Failures+1, problem
		case reports.Error:
			totals.Errors, test.Error = totals.Errors+1, problem
		case reports.Skipped, reports.KnownFailure:
			totals.Skipped, test.Skipped = totals.Skipped+1, problem
		default:
			test.Output = details
		}
	}
	root.Suites[at].Cases = append(root.Suites[at].Cases, test)
}

func (root *junitRoot) write(out io.Writer) error {
	encoder := xml.NewEncoder(out)
	encoder.Indent("", "  ")
	if _, err := io.WriteString(out, xml.Header); err != nil {
		return err
	}
	if err := encoder.Encode(root); err != nil {
		return err
	}
	_, err := io.WriteString(out, "\n")
	return err
}

// Write writes a run as JUnit XML. A known failure is skipped, and whatever fails the gate is a failed test.
func Write(out io.Writer, report *reports.Report, again func(caseID string) string) error {
	verdict := model.Verdict(report).String()
	root := &junitRoot{names: map[uint64]int{}, timestamp: report.Started.UTC().Format("2006-01-02T15:04:05")}
	root.Name = "egoncheck: " + verdict
	root.properties = []junitProperty{{"verdict", verdict}, {"endpoint", say.Safe(report.Endpoint)}, {"suite_version", report.SuiteVersion}}
	root.properties = append(root.properties, junitProperty{"libxml2", report.Libxml2})
	if lines := console.Trouble(report, say.English); lines != nil {
		root.properties = append(root.properties, junitProperty{"trouble", say.Safe(strings.Join(lines, " "))})
	}
	if lines := console.Sittings(report, say.English); lines != nil {
		root.properties = append(root.properties, junitProperty{"sittings", say.Safe(strings.Join(lines, " "))})
	}
	plain := console.New(io.Discard, say.English)
	plain.Again = again
	titles := map[string][]string{}
	for _, cause := range report.Causes {
		for _, id := range cause.Cases {
			titles[id] = append(titles[id], cause.Title)
		}
	}
	for i := range report.Cases {
		result := &report.Cases[i]
		message, details := result.Reason, ""
		if len(result.Findings) > 0 {
			details = plain.Block(result) + causeLines(titles[result.ID])
		}
		if result.Outcome == reports.Failed && len(result.Findings) > 0 {
			message = fmt.Sprintf("%s [%s]", console.MainFinding(result).Message, strings.Join(titles[result.ID], "; "))
		} else if result.Outcome == reports.KnownFailure {
			message = "known failure: " + message
		}
		test := junitCase{Name: result.ID, Class: result.Service + "." + result.Kind, Time: seconds(result.Millis / 1000)}
		root.add(result.Service, test, result.Outcome, message, details)
	}
	for _, problem := range report.Gate {
		root.add("gate", junitCase{Name: "gate", Class: "gate"}, reports.Failed, problem, "")
	}
	if len(report.Cases) == 0 {
		root.add("gate", junitCase{Name: "anything judged", Class: "gate"}, reports.Error, "nothing was judged", "")
	}
	return root.write(out)
}

func causeLines(titles []string) (lines string) {
	for _, title := range titles {
		lines += "  cause     " + say.Safe(title) + "\n"
	}
	return lines
}
