package say_test

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

func TestPluralsAndArticles(t *testing.T) {
	g := NewWithT(t)
	for number, want := range map[int][2]string{0: {"b", "c"}, 1: {"a", "a"}, 2: {"b", "b"}, 4: {"b", "b"}, 5: {"b", "c"}, 22: {"b", "c"}} {
		g.Expect(say.English.Say("{a|b}%s %d", "{x|y}", number)).To(Equal(fmt.Sprint(want[0], "{x|y} ", number)))
		g.Expect(say.Czech.Say("{a|b|c} %d", number)).To(Equal(fmt.Sprint(want[1], " ", number)))
	}
	g.Expect(say.Indefinite("InternalServiceFault").String()).To(Equal("an InternalServiceFault"))
	g.Expect(say.Indefinite("Client").String()).To(Equal("a Client"))
}

func TestAdviceIsDataAndNeverParsed(t *testing.T) {
	inner := say.Raw("a; b (c); d").Advise("fix %s", "it")
	whole := say.That("%s: %s", "E105", inner).Advise("or not")
	problem, advice := whole.Split()
	NewWithT(t).Expect([]string{whole.String(), problem.String(), advice.String()}).
		To(Equal([]string{"E105: a; b (c); d; fix it; or not", "E105: a; b (c); d", "fix it; or not"}))
}

func TestAPhraseSurvivesTheWayBetweenProcesses(t *testing.T) {
	g, sent := NewWithT(t), say.That("%d %q %s %v", 1<<60, "7", say.Raw("100%s"), say.Errorf("%w!", fs.ErrExist)).Advise("go")
	data, err := json.Marshal(sent)
	g.Expect(err).NotTo(HaveOccurred())
	var received say.Phrase
	g.Expect(json.Unmarshal(data, &received)).To(Succeed())
	g.Expect(received).To(Equal(sent))
	g.Expect(received.String()).To(Equal(`1152921504606846976 "7" 100%s file already exists!; go`))
	g.Expect(say.Errorf("%w!", fs.ErrExist)).To(MatchError(fs.ErrExist))
}
