package testcase

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/samples"
)

// Subject is a service as one run tests it.
type Subject struct {
	*catalog.Service
	// Documented says that the starting request is the description's example, and not a user's.
	Documented bool
	// Writes says that a request may change the registers, so none is sent a second time.
	Writes bool
	// Start is the starting request, without the user's settings, so that no setting changes the edge cases that are derived from it.
	Start *soap.Request
	// Schema both builds the requests and judges the run.
	Schema *schemaset.Schema
	Judge  *judging.Judge
	// NotDerived lists the schema constructs that got no edge case.
	NotDerived []say.Phrase

	// Survey, if set, sends the fixed requests that show the service's data. If the plain request gets many records, it returns an edit that
	// asks for few.
	Survey func(*T) Edit

	Settings config.Service
	Access   config.Access
	// These say which cases have what they need. HasCredentials is true with a certificate or with headers.
	HasCredentials, HasQueue, IsOnReference bool
	identity                                config.Identity
}

// Example returns the subject of a built-in service, which starts from the documented request.
func Example(service *catalog.Service, judge *judging.Judge) (*Subject, error) {
	sample, err := samples.FS.ReadFile(service.Code + "-request.xml")
	if err != nil {
		return nil, err
	}
	// The samples are well-formed.
	envelope, _ := xsd.Parse(sample)
	subject, err := Starting(service, envelope.Child("Body").First(), judge)
	if err == nil {
		subject.Documented = true
		madeup.Adapt(subject.Start.Instance, subject.Schema)
	}
	return subject, err
}

// Starting returns the subject whose cases start from a valid request.
func Starting(service *catalog.Service, payload *xmltree.Node, judge *judging.Judge) (*Subject, error) {
	schema, err := judge.Schemas.For(payload.Space, payload.Name)
	if err != nil {
		return nil, err
	}
	start := soap.NewRequest(payload, schema.Model.Root(payload.Space, payload.Name))
	return &Subject{Service: service, Start: start, Schema: schema, Judge: judge}, nil
}

// Configure takes the subject's settings, and refuses any that would make its requests invalid:
// the endpoint would be blamed for them.
func (s *Subject) Configure(c *config.Config) error {
	s.Settings, s.identity = c.Services[s.Code], c.IdentityOf(s.Code)
	if s.Documented {
		s.identity = s.identity.Over(config.TestIdentity)
	}
	target, err := c.Target(s.Code)
	_, hasCredentials := target.Anonymous()
	// A URL that is wrong or missing is reported when the service is first called.
	s.HasCredentials = err == nil && hasCredentials && !c.Reference
	s.Access, s.HasQueue, s.IsOnReference = c.AccessOf(s.Code), *cmp.Or(c.Async.Enabled, new(true)), c.Reference
	if err := s.checkCallers(c); err != nil {
		return err
	}
	var names []string
	for _, datum := range s.TestData {
		names = append(names, datum.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Settings.TestData)) {
		at, value := slices.Index(names, name), s.Settings.TestData[name]
		if at < 0 {
			return c.Errorf(s.Setting(name), "%s has no test data %q%s", s.Code, name, suggest.Hint(name, names))
		}
		datum := s.TestData[at]
		if datum.Choices != nil && value != "" && !slices.Contains(datum.Choices, value) {
			return c.Errorf(s.Setting(name), "%s cannot be %q%s", name, value, suggest.Hint(value, datum.Choices))
		}
		if err := s.checkValue(datum.Element, value); err != nil {
			return c.Errorf(s.Setting(name), "%s: %w", name, err)
		}
	}
	return nil
}

func (s *Subject) checkCallers(c *config.Config) error {
	if s.Frame() == nil {
		return nil
	}
	own := s.Settings
	for _, caller := range []struct {
		key                 string
		identity, ofService config.Identity
	}{
		{"identity", s.identity, own.Identity},
		{"access.unregistered", s.Access.Unregistered, own.Access.Unregistered},
		{"access.other_caller.identity", s.Access.OtherCaller.Identity, own.Access.OtherCaller.Identity},
	} {
		for i, field := range caller.identity.Fields() {
			key := caller.key
			if *caller.ofService.Fields()[i].Value != "" {
				key = "services." + s.Code + "." + key
			}
			if err := s.checkValue(s.Frame().Identity[0]+"/"+field.Element, *field.Value); err != nil {
				return c.Errorf(key+"."+field.Key, "%s.%s: %w", caller.key, field.Key, err)
			}
		}
		hasOwnCertificate := caller.key != "access.unregistered" && s.Access.OtherCaller.TLS.Cert != ""
		isOurs := caller.identity != config.Identity{} && caller.identity.Over(s.identity) == s.identity
		if caller.key != "identity" && isOurs && !hasOwnCertificate {
			return c.Errorf(caller.key, "%s is the run's own caller, so the endpoint would be blamed for serving it", caller.key)
		}
	}
	return nil
}

func (s *Subject) checkValue(element, value string) error {
	if value == "" || element == "" {
		return nil
	}
	trial := s.Start.Clone()
	if trial.Set(element, value) != nil {
		// The user's schema lacks the element, so no request will carry the value.
		return nil
	}
	// A request that is sent by hand may be invalid with any value.
	judged := s.Judge.Message(&soap.Message{Body: trial.Envelope.Bytes()})
	if !judged.Valid && len(judged.Findings) > 0 && s.Schema.Accepts(s.Start.Payload) {
		return say.Errorf("%s", judged.Findings[0].Message)
	}
	return nil
}

// Setting names the configuration key of a piece of test data.
func (s *Subject) Setting(datum string) string {
	return fmt.Sprintf("services.%s.test_data.%s", s.Code, datum)
}

// Allows reports whether the schema lets an element have a value.
func (s *Subject) Allows(element, value string) bool { return s.checkValue(element, value) == nil }

// Datum returns a piece of test data: configured, or else the default, or else "". A made-up default is cut to fit the user's schema.
func (s *Subject) Datum(name string) string {
	at := slices.IndexFunc(s.TestData, func(datum catalog.Datum) bool { return datum.Name == name })
	datum := s.TestData[at]
	for !s.Schema.IsBuiltin && !datum.InExample && !s.Allows(datum.Element, datum.Default) {
		datum.Default = datum.Default[:len(datum.Default)-1]
	}
	return cmp.Or(s.Settings.TestData[name], datum.Default)
}

// personalise gives a request the configured identity, a fresh id and the current time.
func (s *Subject) personalise(request *soap.Request, now time.Time) {
	if frame := s.Frame(); frame != nil {
		s.introduce(request, s.identity)
		request.Ensure(frame.RequestID...).SetText(uuid.NewString())
		request.Ensure(frame.RequestTime...).SetText(xstime.Local(now))
	}
	if list := s.Settings.SeznamUdaju; list != "" {
		newer := request.Payload.Child("AutorizaceInfo", "SeznamUdajuKodRpp")
		if newer == nil {
			newer = request.Ensure("AutorizaceInfo", "SeznamUdaju")
		}
		newer.SetText(list)
	}
	// G15's example shows the header because WCF prints it, and WCF's servers refuse it.
	action := request.Envelope.Child("Header", "Action")
	if send := cmp.Or(s.Settings.ActionHeader, new(!s.Documented)); !*send {
		action.Remove()
	} else if s.Settings.Action != "" {
		action.SetText(s.Settings.Action)
	}
}

func (s *Subject) introduce(request *soap.Request, identity config.Identity) {
	for _, field := range identity.Fields() {
		if *field.Value != "" {
			request.Ensure(s.Frame().Identity[0], field.Element).SetText(*field.Value)
		}
	}
}

func (s *Subject) fillTestData(d *Draft) {
	for _, datum := range s.TestData {
		if datum.InExample && s.Documented {
			node := catalog.Parameters(d.Payload).Child(datum.Element)
			if node == nil {
				d.t.skipForElement(datum.Element)
			}
			node.SetText(s.Datum(datum.Name))
		}
	}
}

// DataSettings names the settings that supply the data which a row of the table is about.
func (s *Subject) DataSettings(row *catalog.Row) say.Phrase {
	var settings []string
	for _, datum := range s.TestData {
		isParameter := datum.InExample && (row == nil || slices.Contains(row.About, datum.Element))
		isState := datum.Element == "" && row != nil && row.About == nil
		if isParameter || isState {
			settings = append(settings, s.Setting(datum.Name))
		}
	}
	return say.AllOf(settings...)
}
