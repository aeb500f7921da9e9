package agreement_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

var judge = judging.NewJudge(schemaset.Builtin(), 0)

// answer is E105's to a request for the changes from an id on. edits are old and new texts of the response.
type answer struct {
	from  int
	ids   []int
	edits []string
}

func (a answer) read(t *testing.T) *agreement.Reading {
	request := regexp.MustCompile(`(?s)<urn3:CasZmenyOd>.*</urn3:TypVypisu>`).ReplaceAllString(testkit.Sample(t, "E105-request"),
		fmt.Sprintf("<urn3:IdZpravy>%d</urn3:IdZpravy><urn3:TypVypisu>P</urn3:TypVypisu>", a.from))
	response := testkit.E105Response(t, 1)
	first := regexp.MustCompile(`(?s)<autocont3:ZmenaTypP>.*</autocont3:ZmenaTypP>`).FindString(response)
	records := ""
	for _, id := range a.ids {
		records += strings.Replace(first, ">1<", fmt.Sprintf(">%d<", id), 1)
	}
	response = strings.NewReplacer(a.edits...).Replace(strings.Replace(response, first, records, 1))
	asked, got := judge.Message(&soap.Message{Body: []byte(request)}), judge.Message(&soap.Message{Body: []byte(response)})
	NewWithT(t).Expect([]bool{asked.Valid, got.Valid}).To(HaveEach(true))
	return agreement.Read(asked, got)
}

func TestOmissions(t *testing.T) {
	other := answer{from: 1, ids: []int{1, 2, 3, 4, 5}}
	for name, c := range map[string]struct {
		own     answer
		longest int
		due     string
	}{
		"the same list":                    {other, 5, ""},
		"what the request does not match":  {answer{from: 4, ids: []int{4, 5}}, 5, ""},
		"a hole":                           {answer{from: 2, ids: []int{2, 4, 5}}, 5, "run/relation:lost must"},
		"an end that no cut explains":      {answer{from: 2, ids: []int{2, 3, 4}}, 5, "run/relation:lost must"},
		"an end at the longest length":     {answer{from: 2, ids: []int{2, 3, 4}}, 3, "run/relation:silent-cut should"},
		"an id that no record of them has": {answer{from: 0, ids: []int{2, 3, 4, 5}}, 5, "run/relation:lost should"},
	} {
		own, found := c.own.read(t), ""
		if lacked := own.Omissions(other.read(t), c.longest); lacked != nil {
			finding := own.Disagreement(other.read(t), lacked)
			found = finding.Symptom + " " + string(finding.Level)
		}
		NewWithT(t).Expect(found).To(Equal(c.due), name)
	}
}

func TestContradictions(t *testing.T) {
	stamp := regexp.MustCompile(`CasZpracovani[^>]*>([^<]+)`).FindStringSubmatch(testkit.E105Response(t, 1))[1]
	at := func(time string, ids ...int) answer { return answer{1, ids, []string{stamp, time}} }
	const noon, noonInUTC, evening = "2012-04-01T12:00:00+02:00", "2012-04-01T10:00:00Z", "2012-04-01T18:00:00+02:00"
	for name, c := range map[string]struct {
		got, after answer
		likeness   agreement.Likeness
		due        string
	}{
		"another order":                     {at(noon, 2, 1), at(noon, 1, 2), agreement.SameAnswer, ""},
		"another offset":                    {at(noonInUTC, 1, 2), at(noon, 1, 2), agreement.SameAnswer, ""},
		"another value":                     {at(evening, 1, 2), at(noon, 1, 2), agreement.SameRecords, "run/same-record"},
		"a value that has changed for good": {at(evening, 1, 2), at(evening, 1, 2), agreement.SameAnswer, ""},
		"a missing record":                  {at(noon, 1), at(noon, 1, 2), agreement.SameAnswer, "run/relation"},
		"fewer records for another request": {at(noon, 1), at(noon, 1, 2), agreement.SameRecords, ""},
		"a record that has gone for good":   {at(noon, 1), at(noon, 1), agreement.SameAnswer, ""},
		"a record that has come for good":   {at(noon, 1, 2, 3), at(noon, 1, 2, 3), agreement.SameAnswer, ""},
		"a record in this answer alone":     {at(noon, 1, 2, 3), at(noon, 1, 2), agreement.SameAnswer, "run/relation"},
	} {
		finding, _ := agreement.Contradiction(at(noon, 1, 2).read(t), c.got.read(t), c.after.read(t), c.likeness)
		NewWithT(t).Expect(finding.Rule).To(Equal(c.due), name)
	}
}
