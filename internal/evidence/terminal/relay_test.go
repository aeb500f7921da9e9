package terminal

import (
	"bytes"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func TestARelaySendsTextAndProgressApart(t *testing.T) {
	var pipe bytes.Buffer
	out := New(NewRelay(&pipe), say.English)
	out.Progress(1, 2, "E105")
	out.Printf("done\n")
	NewWithT(t).Expect(pipe.String()).To(Equal(`{"Progress":{"Done":1,"Total":2,"What":"E105"}}` + "\n" + `{"Text":"done\n"}` + "\n"))
}

func TestSpansGiveBackOnlyOurOwnColours(t *testing.T) {
	out := New(NewRelay(&bytes.Buffer{}), say.English)
	foreign := say.Safe(out.Paint(reports.Passed, "PASS"))
	NewWithT(t).Expect(Spans(out.Tag(reports.Failed) + " a " + out.Tag(reports.KnownFailure) + foreign)).
		To(Equal([]Span{{}, {"FAIL", reports.Failed}, {Text: " a "}, {"KNOWN", reports.Warning}, {Text: foreign}}))
}
