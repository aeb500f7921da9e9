package judging

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// register returns the part of a response that the called register has answered, such as RosOdpoved. Other registers may join theirs.
func (m *Message) register() schemamodel.Instance {
	const prefix = len("Ros")
	return m.Instance().Part(m.Payload.Child(m.Service.Request[:min(len(m.Service.Request), prefix)] + "Odpoved"))
}

// ownKeys returns the keys of the subjects that a response is about, and not of those that it merely names.
func (m *Message) ownKeys(kind keys.Kind, name string) (own []*xmltree.Node) {
	register := m.register()
	for _, key := range kind.Used(register) {
		if data := register.Payload.First(); key.Name == name && (key.Parent == data || key.Parent.Parent == data) && !m.isMasked(key) {
			own = append(own, key)
		}
	}
	return own
}

// ReadsOneSubject reports whether a request asks about a single person or firm.
func (m *Message) ReadsOneSubject() bool {
	return m.MayHaveKeys() && hasAnyPrefix(m.Service.Request, "RobCtiAifo", "RobCtiPodleUdaju", "RosCtiIco", "RosCtiAifo")
}

// checkSubject holds the answer to a read by IČO or AIFO against what was asked for.
func (m *Message) checkSubject(request *Message) {
	name := request.Service.Request
	if !m.MayHaveKeys() || request.masked != nil {
		return
	}
	if hasAnyPrefix(name, "RosCtiIco", "RosCtiSeznamIco") {
		asked := keys.Ico.Used(request.Instance())
		for _, ico := range m.ownKeys(keys.Ico, "Ico") {
			isIt := func(other *xmltree.Node) bool { return keys.Plain(other.Value()) == keys.Plain(ico.Value()) }
			if asked != nil && !slices.ContainsFunc(asked, isIt) {
				m.Add(rules.SameSubject.Mismatch(ico, say.That("the IČO %s", say.Shorten(asked[0].Value())), say.Quoted(ico.Value())))
			}
		}
	}
	if hasAnyPrefix(name, "RobCtiAifo", "RobCtiHromadneAifo") {
		m.checkPerson(request)
	}
	if strings.HasPrefix(name, "RobCtiAifo") {
		m.checkFields(keys.Words(request.Payload))
	}
}

func (m *Message) checkPerson(request *Message) {
	var asked []string
	for _, aifo := range keys.Aifo.Used(request.Instance()) {
		asked = append(asked, keys.Global(request.Payload, aifo.Value()))
	}
	answered := m.ownKeys(keys.Aifo, "Aifo")
	// E03 names its person only in the map, under the request's own number.
	if listed := keys.Aifo.Listed(m.Payload); answered == nil && len(listed) == 1 {
		answered = listed
	}
	for _, aifo := range answered {
		global := keys.Global(m.Payload, aifo.Value())
		if global != "" && asked != nil && !slices.Contains(asked, "") && !slices.Contains(asked, global) {
			m.report(rules.SameSubject, aifo, "the local AIFO %s stands for another person than the request asked for", say.Shorten(aifo.Value()))
		}
	}
}

func (m *Message) checkFields(words []string) {
	// A list of numbered codes cannot be matched with names.
	if len(words) == 0 || slices.ContainsFunc(words, func(word string) bool { return word[0] <= '9' }) {
		return
	}
	for _, field := range m.register().Payload.First().Elements() {
		isOfPerson := !strings.HasSuffix(field.Name, "Status") && !strings.HasPrefix(field.Name, "Aifo")
		if isOfPerson && (field.Value() != "" || len(field.Children) > 0) && !keys.IsAskedFor(field.Name, words) {
			m.report(rules.OnlyAskedFor.About("SeznamUdaju"), field, "%s is given, although SeznamUdaju does not ask for it",
				say.Shorten(field.Name))
		}
	}
}
