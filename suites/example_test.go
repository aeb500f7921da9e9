package suites_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/samples"
	"github.com/egoncheck/egoncheck/suites"
	"github.com/egoncheck/egoncheck/validate"
)

var (
	smoke        = suites.Flag("profile", "smoke")
	onlyOurSpecs = suites.Flag("case", "*/spec")
)

func ExampleRun() {
	asTest(func(t GinkgoTestingT) {
		suites.Run(t, suites.Flag("case", "E303/status/date-in-past"))
	})
	// Output: E303/status/date-in-past passed
}

func ExampleRegister() {
	asTest(func(t GinkgoTestingT) {
		_ = suites.Register(suites.Scope("G15"), smoke) // In a test file, this is a var at the top level.
		RunSpecs(t, "Acceptance")
	})
	// Output: G15/example/documented passed
}

func ExampleOption() {
	asTest(func(t GinkgoTestingT) {
		options := []suites.Option{suites.Scope("E105"), suites.Flag("profile", "smoke")}
		suites.Run(t, options...)
	})
	// Output: E105/example/documented passed
}

func ExampleFlag() {
	asTest(func(t GinkgoTestingT) {
		suites.Run(t, suites.Flag("strict"), suites.Flag("case", "E105/example", "G15/example"))
	})
	// Output:
	// E105/example/documented passed
	// G15/example/documented passed
}

func ExampleEndpoint() {
	server := httptest.NewServer(suites.Reference())
	defer server.Close()
	asTest(func(t GinkgoTestingT) {
		suites.Run(t, suites.Endpoint(server.URL), suites.Scope("E208"), smoke)
	})
	// Output: E208/example/documented passed
}

func ExampleConfigFile() {
	server := httptest.NewServer(suites.Reference())
	defer server.Close()
	asTest(func(t GinkgoTestingT) {
		_ = os.Setenv("E303_URL", server.URL+"/E303") // The file has "url: ${E303_URL}".
		suites.Run(t, suites.ConfigFile("testdata/egoncheck.yaml"))
	})
	// Output: E303/example/documented passed
}

func ExampleServices() {
	asTest(func(t GinkgoTestingT) {
		suites.Run(t, suites.Services("E339"), smoke)
	})
	// Output: E339/example/documented passed
}

func ExampleScope() {
	asTest(func(t GinkgoTestingT) {
		suites.Run(t, suites.Scope("E105", "E303"), smoke)
	})
	// Output:
	// E105/example/documented passed
	// E303/example/documented passed
}

func ExampleRequireEndpoint() {
	asTest(func(t GinkgoTestingT) {
		suites.Run(t, suites.RequireEndpoint())
	})
	// Output: --require-endpoint forbids the reference endpoint, and no other is configured; set EGONCHECK_ENDPOINT or EGONCHECK_CONFIG
}

func ExampleCases() {
	asTest(func(t GinkgoTestingT) {
		Describe("our agendas", suites.Cases("E303", "Acceptance plan §2"), func() {
			DescribeTable("are listed", func(ctx SpecContext, agenda string) {
				answer := suites.Send(ctx, "E303", suites.Set("KodAgendy", agenda), suites.Remove("Pocet"))
				Expect(answer).To(validate.HaveStatus("OK"))
			}, Entry("population", "A115"), Entry("unknown", "A7777"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output:
	// E303/spec/our-agendas-are-listed-population passed
	// E303/spec/our-agendas-are-listed-unknown failed
}

func ExampleSend() {
	asTest(func(t GinkgoTestingT) {
		It("serves us", suites.Cases("G15", "Acceptance plan §3"), func(ctx SpecContext) {
			Expect(suites.Send(ctx, "G15")).To(validate.HaveStatus("OK"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: G15/spec/serves-us passed
}

func ExampleEdit() {
	asTest(func(t GinkgoTestingT) {
		allOfA115 := []suites.Edit{suites.Set("KodAgendy", "A115"), suites.Remove("Pocet")}
		It("lists A115", suites.Cases("E303", "Acceptance plan §2"), func(ctx SpecContext) {
			Expect(suites.Send(ctx, "E303", allOfA115...)).To(validate.HaveStatus("OK"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: E303/spec/lists-a115 passed
}

func ExampleSet() {
	asTest(func(t GinkgoTestingT) {
		It("has no history", suites.Cases("E303", "§11.1.1"), func(ctx SpecContext) {
			Expect(suites.Send(ctx, "E303", suites.Set("KDatu", "2020-01-01"))).To(validate.HaveRow("date-in-past"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: E303/spec/has-no-history passed
}

func ExampleRemove() {
	asTest(func(t GinkgoTestingT) {
		It("needs no limit", suites.Cases("E303", "§8.2"), func(ctx SpecContext) {
			Expect(suites.Send(ctx, "E303", suites.Remove("Pocet"))).To(validate.HaveStatus("OK"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: E303/spec/needs-no-limit passed
}

func ExampleAnswer() {
	asTest(func(t GinkgoTestingT) {
		It("conforms", suites.Cases("E105", "§9"), func(ctx SpecContext) {
			answer := suites.Send(ctx, "E105")
			Expect(answer).To(validate.Conform())
			Expect(answer).NotTo(validate.HaveFinding("exchange/echo"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: E105/spec/conforms passed
}

func ExampleAnswer_Values() {
	asTest(func(t GinkgoTestingT) {
		It("lists only A115", suites.Cases("E303", "§8.2"), func(ctx SpecContext) {
			answer := suites.Send(ctx, "E303", suites.Set("KodAgendy", "A115"))
			Expect(answer.Values("KodAgendy")).To(HaveEach("A115"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: E303/spec/lists-only-a115 passed
}

func ExampleAnswer_XML() {
	asTest(func(t GinkgoTestingT) {
		It("is SOAP 1.1", suites.Cases("E105", "§9"), func(ctx SpecContext) {
			Expect(suites.Send(ctx, "E105").XML()).To(ContainSubstring("http://schemas.xmlsoap.org/soap/envelope/"))
		})
		suites.Run(t, onlyOurSpecs)
	})
	// Output: E105/spec/is-soap-1-1 passed
}

func ExampleReference() {
	server := httptest.NewServer(suites.Reference())
	defer server.Close()

	// Here your own client would call the server.
	request, _ := samples.FS.ReadFile("E105-request.xml")
	response, err := http.Post(server.URL+"/E105", "text/xml; charset=utf-8", bytes.NewReader(request))
	if err != nil {
		panic(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	fmt.Println(response.StatusCode, validate.Message(body).Outcome)
	// Output: 200 passed
}
