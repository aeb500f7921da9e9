package shell

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestALineForWindows(t *testing.T) {
	NewWithT(t).Expect(forWindows([]string{"--case", "E105/edge/A.B", `C:\Moje složka\`, "E105,G15", "*/status", "a$b's"})).
		To(Equal(`--case E105/edge/A.B "C:\Moje složka" "E105,G15" "*/status" 'a$b''s'`))
}

func TestTextStaysTextInABatchFile(t *testing.T) {
	NewWithT(t).Expect(Batch(`SOAPAction: "a" & 100%\`)).To(Equal(`^"SOAPAction: \^"a\^" ^& 100%%\\^"`))
}
