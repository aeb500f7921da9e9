package causes

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// sent is a case of one request with these traits, whose answer breaks these rules.
func sent(id, traits string, broken ...rules.Rule) reports.Case {
	steps := strings.Split(id, "/")
	c := reports.Case{ID: id, Service: steps[0], Kind: steps[1], Outcome: reports.Passed}
	c.Exchanges = []reports.Exchange{{Path: id, Service: c.Service, Sent: traits, Traits: strings.Fields(traits)}}
	for _, rule := range broken {
		finding := rule.Found(nil, say.Raw("wrong")).In(say.English)
		finding.Exchange = id
		c.Findings, c.Outcome = append(c.Findings, finding), reports.Failed
	}
	return c
}

func joined(one, other reports.Case) reports.Case {
	one.Exchanges, one.Findings = append(one.Exchanges, other.Exchanges...), append(one.Findings, other.Findings...)
	return one
}

func TestACauseKeepsTheReasonOfWhatItTakesIn(t *testing.T) {
	broken := sent("E105/example/documented", "", rules.HTTPStatus, rules.WellFormed, rules.ContentType)
	NewWithT(t).Expect(Of(&reports.Report{Cases: []reports.Case{broken}}, say.English)).To(ConsistOf(And(
		HaveField("Requirement", "E105/soap-output"),
		HaveField("Folded", ConsistOf(reports.Folded{
			Reason: "the same answers cannot be read", Symptoms: []string{"http/content-type", "http/status"}, Findings: 2,
		})))))
}

func TestFindingsAreGroupedIntoWhatThereIsToFix(t *testing.T) {
	badAis, refused := rules.SchemaValid.As(rules.WayType).About("KodAis"), rules.Served.As("CHYBA")
	lacks := rules.Relation.As(rules.WayLacking).Shaped("first")
	accepted := func(way string) rules.Rule { return rules.Refused.As(rules.WayAccepted + way) }
	for name, row := range map[string]struct {
		cases []reports.Case
		due   []string
	}{
		"one place is one cause in any service, and the widest cause is first": {
			[]reports.Case{sent("E303/meaning/a", "", badAis.About("Pocet")), sent("E303/meaning/b", "", badAis), sent("E208/example", "", badAis)},
			[]string{"2 A value breaks the schema: KodAis", "1 A value breaks the schema: Pocet"},
		},
		"the rows of a sheet that fail at one element are one cause": {
			[]reports.Case{
				sent("E303/pack/a/0123abcd", "", rules.PackCheck.About("KodAis")), sent("E303/pack/a/0123abcd-2", "", rules.PackCheck.About("KodAis")),
				sent("E303/pack/a/4567abcd", "", rules.PackCheck.About("Pocet")),
			},
			[]string{"2 The service does not do this:  (E303/pack/a/0123abcd KodAis)", "1 The service does not do this:  (E303/pack/a/4567abcd Pocet)"},
		},
		"a MUST stands before a wider SHOULD": {
			[]reports.Case{sent("E105/meaning/a", "", rules.ResponseTime), sent("E105/meaning/b", "", rules.ResponseTime, rules.EchoedID)},
			[]string{"1 AgendaZadostId is not echoed", "2 CasOdpovedi is not the present time"},
		},
		"an unreadable answer explains what else is wrong with it": {
			[]reports.Case{sent("E105/example", "", rules.HTTPStatus, rules.WellFormed.As(rules.WayNotXML), rules.ContentType)},
			[]string{"1 A body is no XML at all"},
		},
		"refusals are traced to what the passing requests lack": {
			[]reports.Case{
				sent("E105/meaning/a", "Id=1 TypVypisu=R", refused), sent("E105/meaning/b", "Id=2 TypVypisu=R", refused),
				sent("E105/meaning/c", "Id=1 TypVypisu=A"), sent("E105/meaning/d", "Id=2 TypVypisu=P"),
			},
			[]string{"2 A valid request gets CHYBA: TypVypisu=R"},
		},
		"a refused example explains the other refusals of its service": {
			[]reports.Case{sent("E105/example", "Id=1", refused), sent("E105/meaning/a", "Id=2", refused)},
			[]string{"2 The documented request gets CHYBA"},
		},
		"each missing check of a validator is a cause": {
			[]reports.Case{sent("E105/edge/A/too-long", "", accepted(rules.WayLength)), sent("E105/edge/A/missing", "", accepted(rules.WayMissing))},
			[]string{"1 The length of values is not checked", "1 Mandatory elements are not demanded"},
		},
		"five missing checks mean that there is no validator": {
			[]reports.Case{
				sent("E105/edge/A/a", "", accepted(rules.WayLength)), sent("E105/edge/A/b", "", accepted(rules.WayMissing)),
				sent("E105/edge/A/c", "", accepted(rules.WayOrder)), sent("E105/edge/A/d", "", accepted(rules.WayRange)),
				sent("E105/edge/A/e", "", accepted(rules.WayPattern)),
			},
			[]string{"5 The endpoint does not validate requests against the schema"},
		},
		"a fault that shows only under load is blamed on the load": {
			[]reports.Case{sent("E105/protocol/a", model.AtOnce, rules.EchoedID), sent("E105/example", "")},
			[]string{"1 Answers go wrong when requests come at the same time"},
		},
		"a fault that its case also shows without load is not blamed on it": {
			[]reports.Case{joined(sent("E105/protocol/a", "", rules.EchoedID), sent("E105/protocol/b", model.AtOnce, rules.EchoedID))},
			[]string{"1 AgendaZadostId is not echoed"},
		},
		"a trait is not blamed without a request that differs in it alone": {
			[]reports.Case{sent("E105/meaning/a", "Id=1 TypVypisu=R", refused), sent("E105/meaning/c", "Id=2 TypVypisu=A")},
			[]string{"1 A valid request gets CHYBA"},
		},
		"a wrong list is counted with that of a simpler request, and with no other": {
			[]reports.Case{
				sent("E303/meaning/a", "KodAis=1 Pocet=2", lacks), sent("E303/meaning/b", "KodAis=1", lacks), sent("E303/meaning/c", "KDatu=1", lacks.Shaped("last")),
			},
			[]string{"2 The first record is missing", "1 The last record is missing"},
		},
	} {
		var found []string
		for _, cause := range Of(&reports.Report{Cases: row.cases}, say.English) {
			_, seen, _ := strings.Cut(cause.Title, " is not met: ")
			found = append(found, fmt.Sprint(len(cause.Cases), " ", cmp.Or(seen, cause.Title)))
		}
		NewWithT(t).Expect(found).To(Equal(row.due), name)
	}
}

func TestTheCausesOfMessagesAreBounded(t *testing.T) {
	var collector Collector
	for i := range mostCauses + 10 {
		findings := sent("E105/example", "", rules.SchemaValid.As(rules.WayType).About(fmt.Sprint("Element", i))).Findings
		collector.Add(reports.Message{Path: "app.log", Findings: findings})
	}
	found := collector.Causes()
	NewWithT(t).Expect(found).To(HaveLen(mostCauses + 1))
	NewWithT(t).Expect(found[0]).To(And(HaveField("ID", "other/xsd/valid"), HaveField("Count", 10)))
}

// A probe's symptom is the name of its case, which this package cannot import. docs/cases.md is kept current by a test.
func TestTheCasesThatAreNamedHereExist(t *testing.T) {
	catalogue := testkit.Read(t, testkit.Root(), "docs/cases.md")
	var names []string
	for path, source := range testkit.FilesIn(t, ".") {
		for _, found := range regexp.MustCompile(`(?:\.As|\bprobe)\("([a-z/-]+[a-z])"`).FindAllStringSubmatch(source, -1) {
			if !strings.HasSuffix(path, "_test.go") {
				names = append(names, found[1])
			}
		}
	}
	NewWithT(t).Expect(names).To(ContainElements("async/deleted", "doctype"))
	names = slices.AppendSeq(names, maps.Keys(relatedProbes))
	for _, name := range names {
		if !strings.Contains(catalogue, "/"+name+"`") {
			t.Errorf("no case is named %s", name)
		}
	}
}
