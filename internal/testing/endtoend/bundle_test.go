package endtoend

import (
	"bufio"
	"cmp"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

var everyService = flag.Bool("every-service", false, "make samples of every service, and not of each tenth")

func officialLayers(t *testing.T) []string {
	return []string{testkit.Official(t, "bundle"), testkit.Official(t, "service-reference")}
}

// xmllint gets the schemas as a client does, from the mock.
func TestEveryServiceHasSamplesAndAMock(t *testing.T) {
	testkit.Exhaustive(t)
	g := NewWithT(t)
	library, err := schemaset.Open(officialLayers(t)...)
	g.Expect(err).NotTo(HaveOccurred())
	endpoint, judge := reference.New(), judging.NewJudge(library, 0)
	g.Expect(endpoint.Mock(library)).To(Equal(360))
	server := httptest.NewServer(endpoint)
	defer server.Close()
	whole, tried, accepted := 0, 0, 0
	for _, operation := range library.Operations() {
		schema, err := library.For(operation.Request.Space, operation.Request.Local)
		g.Expect(err).NotTo(HaveOccurred())
		if schema.HolesBelow(operation.Request, operation.Response) != nil || isBuiltin(operation) {
			continue
		}
		if whole++; whole%10 != 0 && !*everyService {
			continue
		}
		tried++
		folder := t.TempDir()
		files, request := writeSamples(t, folder, schema, operation)
		if files == nil {
			continue
		}
		arguments := append([]string{"--noout", "--schema", server.URL + "/mock-schemas/" + operation.Name + "/namespace/0"}, files...)
		output, err := exec.Command(testkit.Tool(t, "xmllint"), arguments...).CombinedOutput()
		g.Expect(err).NotTo(HaveOccurred(), "%s: %s", operation.Name, output)
		accepted++

		x := &soap.Exchange{Method: http.MethodPost, URL: server.URL + "/" + operation.Name}
		x.Request = &soap.Message{Header: http.Header{"Content-Type": {soap.ContentType}}, Body: soap.Envelope(request).Bytes()}
		client, _ := transport.New(transport.Options{Timeout: time.Minute, Limit: soap.DefaultLimit})
		g.Expect(client.Do(t.Context(), x)).To(Succeed())
		client.Close()
		g.Expect(x.Response.Header.Get(reference.ProvenanceHeader)).To(ContainSubstring("made up"), operation.Name)
		if found := judge.Exchange(x, judging.Context{}).Response.Findings.In(say.English); len(found) > 0 {
			t.Errorf("%s: %s", operation.Name, found[0].Message)
		}
	}
	t.Logf("%d of %d services without holes get all four samples", accepted, tried)
	g.Expect(whole).To(BeNumerically(">=", 278))
	g.Expect(100 * accepted).To(BeNumerically(">=", 98*tried))
}

func isBuiltin(operation schemaset.Operation) bool {
	return slices.ContainsFunc(catalog.All(), func(service *catalog.Service) bool { return service.Name == operation.Name })
}

func writeSamples(t *testing.T, folder string, schema *schemaset.Schema,
	operation schemaset.Operation) (files []string, least *xmltree.Node) {
	for i, reach := range []int{0, madeup.Everything, madeup.Answer, madeup.Everything} {
		message, err := madeup.Make(schema, []schemaset.Name{operation.Request, operation.Response}[i/2], reach)
		if err != nil {
			t.Log(operation.Name, err)
			return nil, nil
		}
		files, least = append(files, testkit.Write(t, folder, fmt.Sprint(i), string(message.Payload.Bytes()))), cmp.Or(least, message.Payload)
	}
	return files, least
}

const zeepClient = `
import sys, uuid, datetime, zeep
for code, parameters in [
    ("E20", {"RosCtiIcoData": {"Ico": "00007064"}}),
    ("E03", {"RobCtiAifoData": {"Aifo": {"_value_1": 1}, "VyuzitiPoskytnuti": "vyuziti"}}),
    ("E36", {"RuianCtiAdresuData": {"Kod": 1, "FormatAdresy": "RADKOVY"}}),
]:
    service = zeep.Client(sys.argv[1] + "/" + code + "?wsdl").service
    name, = service._operations
    header = dict(CasZadosti=datetime.datetime.now().astimezone(), Agenda="A115", AgendovaRole="CR1", Ovm="00007064", Ais=1,
                  Subjekt="Obec", Uzivatel="tester", DuvodUcel="test", AgendaZadostId=str(uuid.uuid4()))
    aifo = {"MapaAifo": {"PrevodAifo": [{"LokalniAifo": 1, "GlobalniAifo": bytes(17)}]}} if code == "E03" else {}
    answer = service[name](ZadostInfo=header, Zadost=parameters, **aifo)
    assert answer.OdpovedInfo.AgendaZadostId == header["AgendaZadostId"]
    print(code, answer.OdpovedInfo.Status.VysledekKod)
`

// serving starts egoncheck serve. stop ends it, and returns what it printed.
func serving(t *testing.T, arguments ...string) (url string, stop func() string) {
	process := exec.CommandContext(t.Context(), testkit.Build(t), append([]string{"serve", "--listen", "127.0.0.1:0"}, arguments...)...)
	pipe, _ := process.StdoutPipe()
	NewWithT(t).Expect(process.Start()).To(Succeed())
	console := bufio.NewReader(pipe)
	greeting, _ := console.ReadString('\n')
	return regexp.MustCompile(`http://[\d.:]+`).FindString(greeting), func() string {
		_ = process.Process.Signal(os.Interrupt)
		rest, _ := io.ReadAll(console)
		_ = process.Wait()
		return string(rest)
	}
}

func TestZeepCallsTheMocksAndIsJudged(t *testing.T) {
	testkit.Exhaustive(t)
	layers := officialLayers(t)
	url, stop := serving(t, "--schemas", layers[0], "--schemas", layers[1], "--out", t.TempDir())
	output, _ := exec.Command(testkit.Python(t, "zeep"), "-c", zeepClient, url).CombinedOutput()
	NewWithT(t).Expect(string(output)).To(Equal("E20 OK\nE03 OK\nE36 OK\n"), string(output))
	NewWithT(t).Expect(stop()).To(And(ContainSubstring("Received 3 requests"), ContainSubstring("Verdict: conformant")))
}

func TestASampleIsTheWholeWayToASuite(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder, bundle := NewWithT(t), t.TempDir(), testkit.Official(t, "bundle")
	url, stop := serving(t, "--schemas", bundle)
	defer stop()
	run := func(code string) string {
		return shell(t, folder,
			fmt.Sprintf("export EGONCHECK_SCHEMAS=%[2]s; %[1]s sample %[3]s >my.xml && %[1]s run --request my.xml --endpoint %[4]s",
				testkit.Build(t), bundle, code, url))
	}
	g.Expect(run("E20")).To(And(MatchRegexp(`E20 +\d{3} passed, 0 failed`), HaveSuffix("exit 0\n")))
	g.Expect(shell(t, folder, fmt.Sprintf("sed -i /Uzivatel/d my.xml; %s run --request my.xml --profile smoke --schemas %s --endpoint %s",
		testkit.Build(t), bundle, url))).To(MatchRegexp(`(?s)1 passed.*Uzivatel is missing.*sent all the same.*exit 0`))
	g.Expect(run("E256")).
		To(And(MatchRegexp(`E256 +\d+ passed, 0 failed`), ContainSubstring("lack this type"), ContainSubstring("Verdict: partial")))
	// Here even the root's type is missing, and with it the header's declaration.
	testkit.Write(t, folder, "egoncheck.yaml", "services: {E213: {safe_to_call: true}}")
	g.Expect(run("E213")).To(And(MatchRegexp(`E213 +\d\d passed, 0 failed`), ContainSubstring("Verdict: partial")))
}

func TestEveryServiceKeepsItsVerdictUnderPseudonyms(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder := NewWithT(t), t.TempDir()
	library, err := schemaset.Open(officialLayers(t)...)
	g.Expect(err).NotTo(HaveOccurred())
	for i, operation := range library.Operations() {
		if i%10 != 0 && !*everyService {
			continue
		}
		schema, _ := library.For(operation.Request.Space, operation.Request.Local)
		for half, root := range map[string]schemaset.Name{"request": operation.Request, "response": operation.Response} {
			if made, err := madeup.Make(schema, root, madeup.Everything); err == nil {
				testkit.Write(t, folder, "in/"+operation.Name+"-"+half+".xml", string(soap.Envelope(made.Payload).Bytes()))
			}
		}
	}
	output := shell(t, folder, testkit.Build(t)+" pseudonymize in --out copy --schemas "+strings.Join(officialLayers(t), " --schemas "))
	t.Log(output)
	g.Expect(output).To(MatchRegexp(`(?s)^Copied \d\d+ messages.*Each message gets the same verdict.*exit 0`))
	for name, text := range testkit.FilesIn(t, folder+"/copy") {
		g.Expect(regexp.MustCompile(`.*>(Novak|1980-01-15|00007064|jan.novak@example.org)<.*`).FindString(text)).To(BeEmpty(), name)
	}
}
