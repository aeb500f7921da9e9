package judging

import (
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// These rules are for a service that we have no description of. They hold its answer against what was asked for.

// ReadsOneSubject reports whether a request asks about a single person or firm.
func (m *Message) ReadsOneSubject() bool {
	return m.MayHaveKeys() && hasAnyPrefix(m.Service.Request, "RobCtiAifo", "RobCtiPodleUdaju", "RosCtiIco", "RosCtiAifo")
}

// lacksAnswer reports whether a read has come back with the header alone, although its schema has a part for the register.
func (m *Message) lacksAnswer() bool {
	return m.Direction == Response && m.Service != nil && m.Service.IsUndescribed() && m.Register == nil &&
		len(keys.OwnParts(m.declaration)) > 0 && catalog.IsRead(m.Service.Name)
}

func (m *Message) isHollow() bool {
	return m.lacksAnswer() && m.Head.Is(catalog.OK) && !m.answersQueuing && !m.Head.Has(aboutWaiting...)
}

func (m *Message) checkSubject(request *Message) {
	if m.isHollow() {
		m.Add(rules.HoldsAnswer.Mismatch(m.Head.Node, say.AnyOf(keys.OwnParts(m.declaration)...), m.Summary()))
	}
	if !m.MayHaveKeys() || request.masked != nil || m.masked != nil || m.Register == nil {
		return
	}
	if lookup, isLookup := keys.LookupOf(request.declaration, m.declaration); isLookup && catalog.IsRead(m.Service.Name) {
		m.checkKeys(request, lookup)
	}
	if strings.HasPrefix(m.Service.Request, "RobCtiAifo") {
		m.checkFields(keys.Words(request.Payload))
	}
}

func (m *Message) checkKeys(request *Message, lookup keys.Lookup) {
	rule, asked, answered := rules.SameSubject, lookup.Asked(request.Payload), m.Register.Subjects(lookup.Kind)
	isPerson := lookup.Type == keys.Aifo.Type
	if listed := keys.Aifo.Listed(m.Payload); isPerson && answered == nil && len(listed) == 1 && m.Register.Data() != nil {
		// E03 names its person only in the map.
		answered = listed
	}
	if isPerson {
		// ORG may replace an AIFO.
		rule = rule.At(should)
	}
	lacked, others := lookup.NotAmong(asked, answered), lookup.NotAmong(answered, asked)
	// Outside ROB, a record may name further persons beside its own.
	if asked != nil && others != nil && (!isPerson || lacked != nil || m.Payload.Child("RobOdpoved") == m.Register[0].Payload) {
		m.report(rule, others[0], "%s %s stands for another subject than the request asked for", others[0].Name, say.Shorten(others[0].Value()))
	} else if lacked != nil && m.owesEachKey(request, lookup, answered) {
		m.report(rule.As(rules.WayLacking).About(lookup.InRecord), m.StatusNode(), "the answer says nothing about %s %s, and is %s",
			lacked[0].Name, say.Shorten(lacked[0].Value()), m.Summary())
	}
}

// owesEachKey is false where something else than a record may say that a key was not found.
func (m *Message) owesEachKey(request *Message, lookup keys.Lookup, answered []*xmltree.Node) bool {
	if m.Body == nil {
		// RÚIAN has no status of its own, so it may say that with an empty answer.
		return false
	}
	isAboutLimit := func(detail Detail) bool { return strings.HasPrefix(detail.Subcode, "PREKROCEN") }
	most, err := strconv.Atoi(request.Payload.Child("AutorizaceInfo", "MaximalniPocetZaznamu").Value())
	mayBeCut := m.IsCut() || slices.ContainsFunc(m.Body.Details, isAboutLimit) || err == nil && len(answered) >= most
	saysOK := m.Body.Is(catalog.OK) && m.Head.Is(catalog.OK)
	if lookup.Type != keys.Aifo.Type {
		return !mayBeCut && (saysOK || answered != nil)
	}
	// A person may have none of the fields that were asked for, and ORG tells of an unknown AIFO in a part of its own.
	words := keys.Words(request.Payload)
	isUnnamed := answered == nil && (m.Register.Data() != nil || len(words) > 0 && !slices.Contains(words, "Prijmeni"))
	return !mayBeCut && saysOK && m.Head.Details == nil && !isUnnamed && m.Payload.Child("OrgOdpoved") == nil
}

func (m *Message) checkFields(words []string) {
	// A list of numbered codes cannot be matched with names.
	if len(words) == 0 || slices.ContainsFunc(words, func(word string) bool { return word[0] <= '9' }) {
		return
	}
	for _, field := range m.Register[0].Payload.First().Elements() {
		isOfPerson := !strings.HasSuffix(field.Name, "Status") && !strings.HasPrefix(field.Name, "Aifo")
		if isOfPerson && (field.Value() != "" || len(field.Children) > 0) && !keys.IsAskedFor(field.Name, words) {
			m.report(rules.OnlyAskedFor.About("SeznamUdaju"), field, "%s is given, although SeznamUdaju does not ask for it",
				say.Shorten(field.Name))
		}
	}
}
