package judging

import (
	"fmt"
	"path"
	"slices"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// IsOwedByCaller reports whether a finding is about what a caller owes. A request with only such findings is valid all the same.
func IsOwedByCaller(finding model.Finding) bool {
	return path.Dir(finding.Rule) == rules.CallerNamed.Family()
}

// Instance returns the payload with its declaration, which is nil if no schema has one.
func (m *Message) Instance() schemamodel.Instance {
	return schemamodel.Instance{Payload: m.Payload, Declaration: m.declaration}
}

// MayHaveKeys is false for the five services and the queue, which carry no AIFO, IČO or address, and for any outside ISZR.
func (m *Message) MayHaveKeys() bool {
	return m.Service.System == catalog.ISZR && m.Service.IsUndescribed()
}

// ReadsPerson reports whether a request has to say who reads, and why. isSure is false where the answer only may hold a person.
func (j *Judge) ReadsPerson(m *Message) (reads, isSure bool) {
	switch name := m.Service.Request; {
	case hasAnyPrefix(name, "RobCtiAifo", "RobCtiPodleUdaju"):
		return true, true
	case !hasAnyPrefix(name, "RobCtiHromadne", "RosCti"):
		return false, false
	}
	schema, err := j.Schemas.For(m.Service.ResponseSpace, m.Service.Response)
	if err != nil {
		return false, false
	}
	persons, words := schema.Model.Root(m.Service.ResponseSpace, m.Service.Response).Child("RobOdpoved"), keys.Words(m.Payload)
	// ROS has a key and a data box of its own, so these words alone do not ask for a person.
	words = slices.DeleteFunc(words, func(word string) bool { return word == "DatovaSchranka" || word == "Aifo" })
	isAsked := func(path []string) bool { return slices.Contains(words, path[len(path)-1]) }
	return persons != nil && (len(keys.Words(m.Payload)) == 0 || persons.PathTo(isAsked) != nil), false
}

func (j *Judge) checkCaller(m *Message) {
	if !m.MayHaveKeys() {
		return
	}
	header := m.Payload.Child("ZadostInfo")
	reads, isSure := j.ReadsPerson(m)
	for _, name := range []string{"Subjekt", "Uzivatel", "DuvodUcel"} {
		switch rule := rules.CallerNamed.About(name); {
		case !reads || header == nil || header.Child(name).Value() != "":
		case isSure:
			m.report(rule, header, "%s is missing, and has to be given when a person is read", name)
		default:
			m.report(rule.At(should), header, "%s is missing, and should be given when the answer may hold a person", name)
		}
	}
	m.checkAifoMap(rules.CallerMap)
	m.checkLists()
	for _, ico := range slices.Concat(keys.Ico.Used(m.Instance()), keys.Ico.Listed(m.Payload)) {
		if number, err := strconv.ParseUint(ico.Value(), 10, 32); err == nil && number < 1e8 && !madeup.IsIco(fmt.Sprintf("%08d", number)) {
			m.report(rules.CallerIco, ico, "the IČO %s has a wrong check digit", ico.Value())
		}
	}
}

func (m *Message) checkAifoMap(rule rules.Rule) {
	if !keys.Aifo.HasList(m.Instance()) || slices.ContainsFunc(keys.Aifo.Listed(m.Payload), m.isMasked) {
		return
	}
	for _, aifo := range keys.Aifo.Unlisted(m.Instance()) {
		if !m.isMasked(aifo) {
			m.report(rule, aifo, "%s is the local AIFO %s, which MapaAifo does not list", aifo.Name, say.Shorten(aifo.Value()))
		}
	}
}

func (m *Message) checkLists() {
	seen := map[string]bool{}
	for _, listed := range keys.Aifo.Listed(m.Payload) {
		if seen[keys.Plain(listed.Value())] && !m.isMasked(listed) {
			m.report(rules.CallerLists.As("twice"), listed, "MapaAifo lists the local AIFO %s twice", say.Shorten(listed.Value()))
		}
		seen[keys.Plain(listed.Value())] = true
	}
	for _, kind := range []keys.Kind{keys.Ico, keys.Address, keys.Locality} {
		if m.Payload.Child(kind.List[0]) == nil || slices.ContainsFunc(kind.Listed(m.Payload), m.isMasked) {
			continue
		}
		for _, used := range slices.DeleteFunc(kind.Unlisted(m.Instance()), m.isMasked) {
			m.report(rules.CallerLists, used, "%s is %s, which %s does not list", used.Name, say.Shorten(used.Value()), kind.List[0])
		}
	}
}

func (m *Message) checkRequestClock(x *soap.Exchange) {
	stamp := m.Time()
	if _, isTime := xstime.Parse(stamp.Value()); isTime && !x.Started.IsZero() && !isNear(stamp.Value(), x) {
		m.Add(rules.ClientClock.Mismatch(stamp, say.That("a time near %s", xstime.Local(x.Started)), say.Quoted(stamp.Value())))
	}
}

// IsWrong reports whether the message breaks a MUST, not counting the rules on what a caller owes.
func (m *Message) IsWrong() bool {
	return slices.ContainsFunc(m.Findings, func(finding model.Finding) bool { return finding.Level == must && !IsOwedByCaller(finding) })
}
