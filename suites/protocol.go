package suites

import (
	"bytes"
	"net/http"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

const probeSpace = "urn:egoncheck:probe"

// probed is for a request that may get a plain HTTP error, and so is exempt from the rules on every response.
var probed = judging.Expectation{Kind: judging.Probed, Exempt: true}

func unknownHeader(mustUnderstand, actor string) testcase.Edit {
	return func(d *testcase.Draft) {
		entry := xmltree.Leaf(probeSpace, "Neznama", "1").Declare("probe", probeSpace)
		if mustUnderstand != "" {
			entry.SetAttr(xmltree.Attr{Space: soap.Space, Name: "mustUnderstand", Value: mustUnderstand})
		}
		if actor != "" {
			entry.SetAttr(xmltree.Attr{Space: soap.Space, Name: "actor", Value: actor})
		}
		d.Header().Append(entry)
		d.What = say.That("an unknown header with mustUnderstand=%q", mustUnderstand)
	}
}

// otherEnvelope uses a made-up namespace, since an endpoint may speak SOAP 1.2 as well.
func otherEnvelope(d *testcase.Draft) {
	d.What = say.That("an envelope in the namespace %s", probeSpace)
	d.Encode = func(envelope []byte) []byte {
		return bytes.ReplaceAll(envelope, []byte(soap.Space), []byte(probeSpace))
	}
}

// cutShort leaves the whole payload in place, so that a parser which forgives would go on to process it.
func cutShort(d *testcase.Draft) {
	d.What = say.That("a request without its last closing tag")
	d.Encode = func(envelope []byte) []byte { return envelope[:bytes.LastIndex(envelope, []byte("</"))] }
}

var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	s.Each((*testcase.Case).Intrusively, func() {
		describeProbes(s)
		describeEquivalentRequests(s)
		s.Each(testcase.AddedIn(2), func() { describeLaterProbes(s) })
	})
})

func describeProbes(s *testcase.Group) {
	s.It("faults on an unknown header that it must understand", "protocol/must-understand",
		must("SOAP 1.1 §4.2.3, WS-I R1027"), func(t *testcase.T) {
			answer := t.Send(judging.Expectation{Kind: judging.Probed}, unknownHeader("1", ""))
			t.Expect(answer).To(match.BeFault("MustUnderstand"))
		})
	s.It("refuses an envelope in another namespace", "protocol/other-envelope", must("SOAP 1.1 §4.1.2"), func(t *testcase.T) {
		mustRefuse(t, otherEnvelope)
	})
	s.It("refuses a root that is no Envelope", "protocol/no-envelope", must("SOAP 1.1 §4"), func(t *testcase.T) {
		bare := testcase.Saying(func(d *testcase.Draft) { d.Envelope = d.Payload.Clone() }, "the payload without an envelope")
		mustRefuse(t, bare)
	})
	s.It("refuses a root of another name around the Body", "protocol/renamed-envelope", must("SOAP 1.1 §4"), func(t *testcase.T) {
		renamed := testcase.Saying(func(d *testcase.Draft) { d.Envelope.Name = "Obalka" }, "an envelope named Obalka")
		mustRefuse(t, renamed)
	})
	s.It("refuses ill-formed XML", "protocol/ill-formed", must("XML 1.0 §2.1"), func(t *testcase.T) {
		mustRefuse(t, cutShort)
	})
	s.It("calls another envelope namespace a VersionMismatch", "protocol/version-mismatch", should("SOAP 1.1 §4.4.1"), func(t *testcase.T) {
		t.Expect(t.Send(probed, otherEnvelope)).To(match.BeFault("VersionMismatch"))
	})
	s.It("blames ill-formed XML on the client", "protocol/ill-formed-is-client-error",
		should("SOAP 1.1 §4.4.1, WS-I R1113"), func(t *testcase.T) {
			t.Expect(t.Send(probed, cutShort)).To(Or(match.HaveHTTPStatus(http.StatusBadRequest), match.BeFault("Client")))
		})
	s.It("answers GET with 405", "protocol/get", should("WS-I R1114"), func(t *testcase.T) {
		get := func(d *testcase.Draft) { d.Method, d.Encode = http.MethodGet, func([]byte) []byte { return nil } }
		t.Expect(t.Send(probed, testcase.Saying(get, "GET"))).To(match.HaveHTTPStatus(http.StatusMethodNotAllowed))
	})
	s.It("answers application/json with 415", "protocol/json", should("WS-I R1115"), func(t *testcase.T) {
		asJSON := func(d *testcase.Draft) { d.ContentType = "application/json" }
		t.Expect(t.Send(probed, testcase.Saying(asJSON, "Content-Type: application/json"))).
			To(match.HaveHTTPStatus(http.StatusUnsupportedMediaType))
	})
}

func mustRefuse(t *testcase.T, probe testcase.Edit) {
	answer, beRefused := t.Send(probed, probe), Or(match.BeAnyFault(), match.BeHTTPClientError(), match.SayError())
	refusal := t.Expect(answer)
	if answer.IsErrorPage() {
		// The request was refused, if not in a way that a client can tell from an outage.
		refusal = refusal.Under(rules.Probe.As(rules.WayPage).From(t.Source)).Ideally()
	}
	refusal.To(beRefused)
}

func describeLaterProbes(s *testcase.Group) {
	s.It("faults on a mandatory header for the next actor", "protocol/next-actor", must("SOAP 1.1 §4.2.2, §4.2.3"), func(t *testcase.T) {
		answer := t.Send(judging.Expectation{Kind: judging.Probed}, unknownHeader("1", soap.NextActor))
		t.Expect(answer).To(match.BeFault("MustUnderstand"))
	})
	s.It("refuses a DOCTYPE", "protocol/doctype", should("SOAP 1.1 §3"), func(t *testcase.T) {
		doctype := testcase.Saying(prefixed(xmltree.Declaration+"<!DOCTYPE Envelope>\n"), "a request with a DOCTYPE")
		mustRefuse(t, doctype)
	})
	s.It("keeps a connection usable, or says that it closes it", "protocol/reused-connection", should("RFC 9112 §9.3"), func(t *testcase.T) {
		t.Like()
		var last *testcase.Answer
		before := t.Drops()
		for range 4 {
			last = t.Send(served)
		}
		// Two dropped connections may be an accident. The first request may have opened a new one.
		drops := t.Drops() - before
		keepIt := match.OnAnswer(func(*judging.Message) bool { return drops < 3 }, "")
		t.Expect(last).To(keepIt.Otherwise("%d of 4 requests in a row were dropped on a connection that had been left open", drops))
	}).InQuiet()
}
