package match

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
)

func TestAnAnswerIsFoundInWhatEmbedsIt(t *testing.T) {
	g, sent := gomega.NewWithT(t), &judging.Message{}
	found, _ := Open(&struct{ Received }{Receive(func() *judging.Message { return sent }, nil)})
	g.Expect(found).To(gomega.BeIdenticalTo(sent))
	for _, other := range []any{nil, "text", &struct{ Received }{}, (*struct{ Received })(nil)} {
		found, _ = Open(other)
		g.Expect(found).To(gomega.BeNil())
	}
}
