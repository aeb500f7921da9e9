package pseudonym

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// copyOf returns the copy's text, and what there was to tell.
func copyOf(t *testing.T, judge *judging.Judge, paths ...string) (text string, told []string, leaks []Place) {
	g, out := NewWithT(t), t.TempDir()
	copier, err := New(judge, out)
	g.Expect(err).NotTo(HaveOccurred())
	copier.Tell = func(original model.Message, what say.Phrase) {
		told = append(told, fmt.Sprint(original.Path, ": ", what))
	}
	reader := &offline.Validator{Judge: judge, KeepsMessages: true}
	copier.Copy(func(yield func(offline.Judged) bool) {
		reader.Each(inputs.List(paths, false).Units, func(_ int, found offline.Judged) { yield(found) })
	})
	leaks, err = copier.Check()
	g.Expect(err).NotTo(HaveOccurred())
	for name, content := range testkit.FilesIn(t, out) {
		text += name + "\n" + content
	}
	return text, told, leaks
}

var builtin = judging.NewJudge(schemaset.Builtin(), 0)

func TestOnlyWhatTheProtocolNeedsIsLeft(t *testing.T) {
	g := NewWithT(t)
	request := testkit.Sample(t, "E208-request", "<soapenv:Header/>", `<soapenv:Header><Kdo xmlns="urn:tajne">Tajna</Kdo></soapenv:Header>`,
		"<urn2:AgendaZadostId>", `<!-- Tajna --><urn2:Tajna jmeno="Tajna">Tajna</urn2:Tajna><urn2:AgendaZadostId>`)
	fault := `<s:Envelope xmlns:s="` + soap.Space + `"><s:Body><s:Fault><faultcode>s:Client.Tajna</faultcode><faultstring>Tajna</faultstring>` +
		`<detail>Tajna</detail></s:Fault></s:Body></s:Envelope>`
	dump := "POST /Tajna/E208?kdo=Tajna HTTP/1.1\nContent-Type: text/xml; a=Tajna\nX-Kdo: Tajna\nSOAPAction: Tajna\n\n" + request +
		"\nHTTP/1.1 500 Tajna\nContent-Type: text/xml; charset=utf-8\n\n" + fault
	folder := t.TempDir()
	testkit.Write(t, folder, "Tajna.http", dump)
	testkit.Write(t, folder, "Tajna.txt", "12:00:00 Tajna "+request+"12:00:01 Tajna "+testkit.Sample(t, "E208-response"))
	testkit.Write(t, folder, "broken.xml", strings.Replace(request, "</urn2:Tajna>", "", 1))
	text, told, leaks := copyOf(t, builtin, folder)
	g.Expect(strings.ToLower(text)).NotTo(Or(ContainSubstring("tajn"), ContainSubstring("00007064")))
	g.Expect(text).To(And(ContainSubstring("KodAgendy>A110<"), ContainSubstring("VysledekKod>OK<")))
	g.Expect([]any{told, leaks}).To(HaveEach(BeEmpty()))
}

func TestAFindingThatCannotBeKeptIsNamed(t *testing.T) {
	damaged := regexp.MustCompile(`NazevUdaje>[^<\s][^<]*`).ReplaceAllString(testkit.Sample(t, "E208-response"), "NazevUdaje>null")
	_, told, _ := copyOf(t, builtin, testkit.Write(t, t.TempDir(), "a.xml", damaged))
	NewWithT(t).Expect(told).To(ConsistOf(ContainSubstring("the finding of values/damaged could not be kept")))
}

func TestAnOriginalValueAmongTheCodesIsFound(t *testing.T) {
	request := regexp.MustCompile(`AgendovaRole>[^<\s]+`).ReplaceAllString(testkit.Sample(t, "E105-request"), "AgendovaRole>JN1980")
	request = strings.Replace(request, "<urn2:AgendaZadostId>", "<urn2:Uzivatel>jn1980</urn2:Uzivatel><urn2:AgendaZadostId>", 1)
	_, _, leaks := copyOf(t, builtin, testkit.Write(t, t.TempDir(), "a.xml", request))
	NewWithT(t).Expect(leaks).To(HaveLen(1))
}

func TestNumbersKeepTheirKindAndStayApart(t *testing.T) {
	k, number, seen := newKey(), &schemamodel.SimpleType{Builtin: "int"}, map[string]string{}
	for value := range 10_000 {
		seen[k.standIn(strconv.Itoa(value), number)], seen[k.standIn(fmt.Sprintf("%08d", value), number)] = "", ""
	}
	NewWithT(t).Expect(seen).To(HaveLen(20_000))
	testkit.Property(t, func(t *rapid.T) {
		value := rapid.StringMatching(`\d{1,12}|0000706\d`).Draw(t, "value")
		standIn := k.standIn(value, number)
		NewWithT(t).Expect([]any{len(standIn), madeup.IsIco(standIn), madeup.Fits(number, standIn), k.standIn(value, number)}).
			To(Equal([]any{len(value), madeup.IsIco(value), madeup.Fits(number, value), standIn}))
	})
	NewWithT(t).Expect(newKey().standIn("Nováková", number)).NotTo(Equal(k.standIn("Nováková", number)))
}
