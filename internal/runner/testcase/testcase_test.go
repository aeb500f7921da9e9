package testcase

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func resultOf(t *testing.T, endpoint http.Handler, body func(*T)) (result *Result) {
	g, server := gomega.NewWithT(t), httptest.NewServer(endpoint)
	defer server.Close()
	c, err := config.Load(config.Call{NoDefaultFile: true, Flags: map[string][]string{"endpoint": {server.URL}}})
	g.Expect(err).NotTo(gomega.HaveOccurred())
	subject, _ := Example(catalog.Builtin("E303"), judging.NewJudge(schemaset.Builtin(), 0))
	g.Expect(subject.Configure(c)).To(gomega.Succeed())
	session, err := NewSession(c, subject.Judge, []*Subject{subject})
	g.Expect(err).NotTo(gomega.HaveOccurred())
	session.Clock = &testkit.Clock{}
	declared := (&Group{Subject: subject}).It("works", "meaning/trial", Clause{reports.Must, "§8.2"}, body)
	session.Run(t.Context(), declared, func(ended *Result) { result = ended })
	return result
}

func TestHowACaseEnds(t *testing.T) {
	correct, down := reference.New(), http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	wrongly := match.HaveStatus(catalog.Error)
	invalid := func(t *T) { t.Send(judging.Expectation{Kind: judging.Refused}, Set("Pocet", "many")) }
	for name, row := range map[string]struct {
		endpoint http.Handler
		body     func(*T)
		outcome  reports.Outcome
		reason   string
	}{
		"a served request":          {correct, func(t *T) { t.Fetch() }, reports.Passed, ""},
		"a refused invalid request": {correct, invalid, reports.Passed, ""},
		"a MUST ends the case":      {correct, func(t *T) { t.Expect(t.Fetch()).To(wrongly); t.Skip("not reached") }, reports.Failed, ""},
		"a SHOULD warns":            {correct, func(t *T) { t.Expect(t.Fetch()).Ideally().To(wrongly) }, reports.Warning, ""},
		"an outage is no failure":   {down, func(t *T) { t.Fetch() }, reports.Error, "unavailable"},
		"an outage is no refusal":   {down, invalid, reports.Error, "unavailable"},
		"an invalid request is not held against the endpoint": {
			correct, func(t *T) { t.Fetch(Set("Pocet", "many")) }, reports.Skipped, "would not be valid",
		},
		"a panic is our own fault": {correct, func(*T) { panic("slip") }, reports.Error, "in egoncheck itself: slip"},
	} {
		result := resultOf(t, row.endpoint, row.body)
		if result.Outcome == "" {
			result.Outcome = result.Findings.Outcome(false)
		}
		gomega.NewWithT(t).Expect(result.Outcome).To(gomega.Equal(row.outcome), name)
		gomega.NewWithT(t).Expect(result.Reason.String()).To(gomega.ContainSubstring(row.reason), name)
	}
}

func TestTheDifferenceBetweenTwoRequests(t *testing.T) {
	for due, traits := range map[string][2][]string{
		"this request has Id=1, and the other has Id=2": {{"Id=1", "Typ=A"}, {"Id=2", "Typ=A"}},
		"only the other request has Typ=A":              {{"Id=1"}, {"Id=1", "Typ=A"}},
		"the parameters are the same":                   {{"Id=1", model.AtOnce}, {"Id=1"}},
	} {
		var own, other model.Exchange
		own.Traits, other.Traits = traits[0], traits[1]
		gomega.NewWithT(t).Expect(differenceOf(own, other).String()).To(gomega.Equal(due))
	}
}
