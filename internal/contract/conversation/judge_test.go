package conversation_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

var judge = judging.NewJudge(schemaset.Builtin(), 0)

// call is an exchange by the numbers of its two ids and the second of its request.
type call struct{ request, answer, second int }

func (c call) exchange(t *testing.T) *soap.Exchange {
	half := func(name string) *soap.Message {
		text := testkit.Sample(t, name)
		for element, value := range map[string]string{
			"AgendaZadostId": fmt.Sprintf("00000000-0000-4000-8000-%012d", c.request),
			"IszrZadostId":   fmt.Sprintf("11111111-0000-4000-8000-%012d", c.answer),
			"CasZadosti":     fmt.Sprintf("2026-01-05T09:00:%02d+01:00", c.second),
		} {
			text = regexp.MustCompile(`(<\w+:`+element+`[^>]*>)[^<]+`).ReplaceAllString(text, "${1}"+value)
		}
		return &soap.Message{Header: http.Header{"Content-Type": {soap.ContentType}}, Body: []byte(text)}
	}
	return &soap.Exchange{Status: http.StatusOK, Request: half("E208-request"), Response: half("E208-response")}
}

func rulesOf(messages ...*judging.Message) (broken []string) {
	for _, message := range messages {
		for _, finding := range message.Findings {
			broken = append(broken, finding.Rule)
		}
	}
	return broken
}

func TestRepeatedIDs(t *testing.T) {
	const ofClient, ofEndpoint = "client/fresh-id", "run/fresh-id"
	for name, c := range map[string]struct {
		second       call
		live, inFile string
	}{
		"fresh ids":                   {call{2, 2, 0}, "", ""},
		"a later request with the id": {call{1, 2, 5}, ofClient, ofClient},
		"the same request again":      {call{1, 2, 0}, ofClient, ofClient},
		"the same exchange again":     {call{1, 1, 0}, ofClient, ""},
		"the same transaction id":     {call{2, 1, 0}, ofEndpoint, ofEndpoint},
	} {
		var live, dump, log conversation.Judge
		found := map[*conversation.Judge][]string{}
		for _, one := range []call{{1, 1, 0}, c.second} {
			for _, form := range []*conversation.Judge{&live, &dump} {
				turn := conversation.Read(judge, one.exchange(t), conversation.Context{MayBeCopy: form == &dump})
				form.Follow(turn)
				found[form] = append(found[form], rulesOf(turn.Request, turn.Response)...)
			}
			for _, wire := range []*soap.Message{one.exchange(t).Request, one.exchange(t).Response} {
				said := &conversation.Said{Message: judge.Message(wire), Wire: wire}
				log.Overhear(said)
				found[&log] = append(found[&log], rulesOf(said.Message)...)
			}
		}
		g := NewWithT(t)
		g.Expect(strings.Join(found[&live], " ")).To(Equal(c.live), name)
		g.Expect(strings.Join(found[&dump], " ")).To(Equal(c.inFile), name)
		g.Expect(strings.Join(found[&log], " ")).To(Equal(c.inFile), name)
	}
}

func TestOneIdenticalRequestRightAfterADroppedConnectionIsNotTheClients(t *testing.T) {
	type sent struct {
		call
		after     time.Duration
		isDropped bool
	}
	dropped := sent{call{1, 1, 0}, 0, true}
	for name, c := range map[string]struct {
		calls []sent
		found string
	}{
		"once":            {[]sent{dropped, {call{1, 1, 0}, time.Millisecond, false}}, ""},
		"twice":           {[]sent{dropped, {call{1, 1, 0}, time.Millisecond, true}, {call{1, 1, 0}, 2 * time.Millisecond, false}}, "client/fresh-id"},
		"later":           {[]sent{dropped, {call{1, 1, 0}, time.Minute, false}}, "client/fresh-id"},
		"written anew":    {[]sent{dropped, {call{1, 1, 1}, time.Millisecond, false}}, "client/fresh-id"},
		"after an answer": {[]sent{{call{1, 1, 0}, 0, false}, {call{1, 2, 0}, time.Millisecond, false}}, "client/fresh-id"},
	} {
		var live conversation.Judge
		var found []string
		for _, one := range c.calls {
			x := one.exchange(t)
			x.Started = time.Date(2026, 1, 5, 8, 0, 0, 0, time.UTC).Add(one.after)
			if one.isDropped {
				x.Status, x.Response = 0, nil
			}
			turn := conversation.Read(judge, x, conversation.Context{})
			live.Follow(turn)
			found = append(found, rulesOf(turn.Request)...)
		}
		NewWithT(t).Expect(strings.Join(found, " ")).To(Equal(c.found), name)
	}
}

func TestAChallengeCountsOnlyIfTheCallIsNotRepeated(t *testing.T) {
	g, follower := NewWithT(t), conversation.Judge{}
	challenge := call{1, 1, 0}.exchange(t)
	challenge.Status, challenge.Response = http.StatusUnauthorized, &soap.Message{Header: http.Header{"Www-Authenticate": {"Basic"}}}
	follower.Follow(conversation.Read(judge, challenge, conversation.Context{}))
	g.Expect(follower.Unrepeated()).To(HaveLen(1))
	repeated := conversation.Read(judge, call{1, 1, 0}.exchange(t), conversation.Context{})
	follower.Follow(repeated)
	g.Expect(follower.Unrepeated()).To(BeEmpty())
	g.Expect(rulesOf(repeated.Request)).To(BeEmpty())
}
