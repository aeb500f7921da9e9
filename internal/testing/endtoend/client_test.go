package endtoend

import (
	"os/exec"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// zeepReader is a client as one would generate it from the WSDL: it reads both feeds until they are empty, one by id and one by time.
const zeepReader = `
import datetime, json, os, time, uuid, zeep

def call(code, **data):
    service = services[code]
    name, = service._operations
    header = dict(CasZadosti=datetime.datetime.now().astimezone(), Agenda="A115", AgendovaRole="CR1", Ovm="00007064", Ais=1,
                  DuvodUcel="test", AgendaZadostId=str(uuid.uuid4()))
    answer = service[name](ZadostInfo=header, Zadost={name[4:] + "Data": data})
    body = answer.RppOdpoved and answer.RppOdpoved[name[4:] + "DataResponse"]
    if not body or body.AplikacniStatus.VysledekKod == "CHYBA":
        raise RuntimeError("CHYBA")
    return body

def by_id():
    body = call("E105", IdZpravy=state["id"] + 1, TypVypisu="V")
    return "id", max([change.IdZpravy for change in body.ZmenaTypA + body.ZmenaTypP + body.ZmenaTypR] + [state["id"]])

def by_time():
    since = datetime.datetime.fromisoformat(state["time"])
    listed = call("E339", ZmenaDatumCas=since).ZmenaOpravneniSeznam
    return "time", max([since] + [change.ZmenaDatumCas for change in (listed.ZmenaOpravneni if listed else [])]).isoformat()

services = {code: zeep.Client(os.environ["EGONCHECK_ENDPOINT"] + "/" + code + "?wsdl").service for code in ("E105", "E339")}
state = json.load(open("state")) if os.path.exists("state") else {"id": 0, "time": "2024-05-01T00:00:00+02:00"}
for read in (by_id, by_time):
    for attempt in range(50):
        try:
            key, cursor = read()
        except Exception:
            time.sleep(0.2)
            continue
        if cursor == state[key]:
            break
        state[key] = cursor
        json.dump(state, open("state", "w"))
`

func TestAZeepClientPasses(t *testing.T) {
	testkit.Exhaustive(t)
	command := exec.Command(testkit.Build(t), "test-client", "--service", "E105,E339", "--listen", "127.0.0.1:0", "--out", "out",
		"--require-complete", "--strict", "--", testkit.Python(t, "zeep"), "-c", zeepReader)
	command.Dir = t.TempDir()
	output, err := command.CombinedOutput()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), string(output))
	NewWithT(t).Expect(string(output)).To(ContainSubstring("Verdict: conformant for the scope E105, E339"))
}

func TestAPHPClientPassesWithOneWarning(t *testing.T) {
	testkit.Exhaustive(t)
	const ids = `php -r 'echo implode("\n", array_keys(json_decode(file_get_contents("state"), true)["changes"]));'`
	command := exec.Command(testkit.Build(t), "test-client", "--service", "E105", "--listen", "127.0.0.1:0", "--out", "out",
		"--require-complete", "--stored", ids, "--", testkit.Tool(t, "php"), testkit.Shared(t, "clients/ais.php"), "state")
	command.Dir = t.TempDir()
	output, err := command.CombinedOutput()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), string(output))
	NewWithT(t).Expect(string(output)).To(MatchRegexp(`(?s)1 cause explains 1 case.*number in CDATA.*Verdict: conformant for the scope E105\n`))
}

// The JDK repeats a POST by itself after a dropped connection.
func TestAJAXWSClientPassesWithItsDefaults(t *testing.T) {
	testkit.Exhaustive(t)
	const classes = ".:/usr/share/java/jaxws-rt.jar"
	g, folder := NewWithT(t), t.TempDir()
	for _, line := range [][]string{
		{testkit.Tool(t, "wsimport"), "-d", ".", filepath.Join(testkit.Root(), "schemas/egon/wsdl/IszrRppCtiZmeny.wsdl")},
		{testkit.Tool(t, "javac"), "-cp", classes, "-d", ".", testkit.Shared(t, "clients/jaxws/Sync.java")},
		{testkit.Build(t), "test-client", "--service", "E105", "--listen", "127.0.0.1:0", "--out", "out", "--require-complete", "--strict",
			"--stored", "cat store.csv", "--", testkit.Tool(t, "java"), "-cp", classes, "Sync", "store.csv"},
	} {
		command := exec.Command(line[0], line[1:]...)
		command.Dir = folder
		output, err := command.CombinedOutput()
		g.Expect(err).NotTo(HaveOccurred(), string(output))
	}
	g.Expect(reports.Read(filepath.Join(folder, "out", "report.json"))).To(HaveField("Verdict", reports.Conformant))
}
