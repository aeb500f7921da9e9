package catalog

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestOnlyAFirstVerbThatReadsIsARead(t *testing.T) {
	for name, reads := range map[string]bool{
		"IszrRobCtiZmenyZaloz": true, "IszrRuianVyhledejAdresu": true, "IszrRobOverHromadneAifo2": true,
		"IszrAgendaMediaDataCtiAifo": true, "GsbOverPodporuReklamace": true,
		"IszrZpracujVypis": false, "IszrRobVymazObyvatele": false, "IszrRobOvereni": false,
		"IszrRobCtivo": false, "IszrNovySlovesoVypis": false, "Iszr": false,
	} {
		NewWithT(t).Expect(IsRead(name)).To(Equal(reads), name)
	}
}
