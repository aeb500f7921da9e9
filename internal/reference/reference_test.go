package reference_test

import (
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func TestAnOutsideClient(t *testing.T) {
	server := httptest.NewServer(reference.New())
	defer server.Close()
	official := testkit.Official(t, "bundle", "egon", "wsdl", "IszrRppCtiZmeny.wsdl")
	output, err := exec.Command(testkit.Python(t, "zeep"), "testdata/zeep_client.py", server.URL,
		official, filepath.Join(testkit.Root(), "schemas")).CombinedOutput()
	NewWithT(t).Expect(string(output), err).To(Equal(`E105 OK [10, 97, 98, 99, 100, 102]
E208 OK ['104-2-8', '104-1-7', '102-1-5']
E303 PREKROCEN POCET ['CR58067', 'CR57975']
E339 OK [2570, 2571]
G15 OK ['A419.1', 'A419.2']
served WSDL NENALEZENO
`))
}

func TestTheQueueIsBounded(t *testing.T) {
	server := reference.New()
	post := func(path, body string) *xmltree.Node {
		request, reply := httptest.NewRequest(http.MethodPost, path, strings.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Content-Type", "text/xml")
		server.ServeHTTP(reply, request)
		root, _ := xsd.Parse(reply.Body.Bytes())
		return root
	}
	for range reference.QueueCapacity + 5 {
		post("/E105?async", testkit.Sample(t, "E105-request"))
	}
	list := strings.ReplaceAll(testkit.Sample(t, "E105-request", "IszrRppCtiZmeny", "IszrAsyncVypisFronty"),
		"urn:RppCtiZmeny>", "urn:IszrAsyncVypisFronty>")
	list = list[:strings.Index(list, "<urn:Zadost>")] + list[strings.Index(list, "</urn:IszrAsyncVypisFronty>"):]
	NewWithT(t).Expect(post("/E99", list).Find("IdTransakce").Value()).To(Equal("6"))
}
