package ginkgo_test

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/samples"
	"github.com/egoncheck/egoncheck/suites"
	"github.com/egoncheck/egoncheck/validate"
)

func TestAcceptance(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Acceptance")
}

// egoncheck's specs run beside yours, and BeforeSuite stays yours.
var _ = suites.Register(suites.Services("G15"))

var request []byte

var _ = BeforeSuite(func() {
	var err error
	request, err = samples.FS.ReadFile("E105-request.xml") // Here you would call your own client.
	Expect(err).NotTo(HaveOccurred())
})

var _ = It("builds a request that conforms", func() {
	Expect(request).To(validate.Conform())
})
