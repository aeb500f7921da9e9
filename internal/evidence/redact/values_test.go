package redact

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"
)

func TestManyValuesAreFoundAsFewAre(t *testing.T) {
	for _, count := range []int{3, 1000} {
		var known values
		known.learn("Jan", 2)
		for i := range count {
			known.learn(fmt.Sprint("Novák", i, "x"), 2)
		}
		NewWithT(t).Expect(known.hide("NOVAK2X, Jan, Jana a Novotný")).To(Equal("***, ***, Jana a Novotný"))
	}
}
