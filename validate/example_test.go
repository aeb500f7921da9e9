package validate_test

import (
	"bytes"
	"fmt"

	"github.com/egoncheck/egoncheck/samples"
	"github.com/egoncheck/egoncheck/validate"
)

func sample(name string) []byte {
	message, err := samples.FS.ReadFile(name + ".xml")
	if err != nil {
		panic(err)
	}
	return message
}

func ExampleMessage() {
	result := validate.Message(sample("E105-request"))
	fmt.Println(result.Service, result.Direction, result.Outcome)
	// Output: E105 request passed
}

func ExampleExchange() {
	_, result := validate.Exchange(sample("G15-request"), sample("G15-response"))
	fmt.Println(result.Outcome, result.Findings[0].Rule)
	// Output: failed exchange/echo
}

func ExampleNew() {
	validator, err := validate.New("../schemas") // Give the folder or ZIP of the official schemas.
	if err != nil {
		panic(err)
	}
	fmt.Println(validator.Message(sample("E105-request")).Outcome)
	// Output: passed
}

func ExampleValidator() {
	var builtin validate.Validator
	fmt.Println(builtin.Message(sample("E303-response")).Service)
	// Output: E303
}

func ExampleValidator_Message() {
	fmt.Println(new(validate.Validator).Message([]byte("<unknown/>")).Outcome)
	// Output: error
}

func ExampleValidator_Exchange() {
	ofRequest, ofResponse := new(validate.Validator).Exchange(sample("G15-request"), sample("G15-response"))
	fmt.Println(ofRequest.Outcome, ofResponse.Outcome)
	// Output: passed failed
}

// In a test, write Expect(message).To(validate.Conform()). The other matchers are used in the same way.
func ExampleConform() {
	fmt.Println(validate.Conform().Match(sample("E303-request")))
	// Output: true <nil>
}

func ExampleHaveFinding() {
	broken := bytes.Replace(sample("E303-request"), []byte(">999001<"), []byte(">x<"), 1)
	fmt.Println(validate.HaveFinding("xsd/valid").Match(broken))
	// Output: true <nil>
}

func ExampleHaveStatus() {
	fmt.Println(validate.HaveStatus("VAROVANI", "PREKROCEN POCET").Match(sample("E303-response")))
	// Output: true <nil>
}

func ExampleHaveRow() {
	fmt.Println(validate.HaveRow("date-in-past").FailureMessage(sample("E303-response")))
	// Output:
	// Expected the message to show the row date-in-past:
	// expected CHYBA / NEPOVOLENY DATUM, got VAROVANI / PREKROCEN POCET, 4 records
}
