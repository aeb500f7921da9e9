package testcase

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Draft is a request about to be sent. It starts as the valid one, with a fresh id and the current time.
type Draft struct {
	*soap.Request
	// Now is the time that the request carries.
	Now         time.Time
	Method      string
	ContentType string
	Async       bool
	// What says what sets the request apart. By default its parameters do.
	What say.Phrase
	// Traits holds some of model.Traits.
	Traits []string
	// HTTP holds further headers.
	HTTP  http.Header
	Style xmltree.Style
	// Encode turns the envelope's UTF-8 into the body. By default it puts the XML declaration in front.
	Encode func(envelope []byte) []byte

	t *T
}

// Edit changes a draft. It runs again for a retry.
type Edit func(*Draft)

// Set gives an element a value, adding the element if need be. The case is skipped if the user's schema has no such element.
func Set(element, value string) Edit {
	return func(d *Draft) {
		err := d.Set(element, value)
		if err != nil && !d.t.Schema.IsBuiltin {
			d.t.skipForElement(element)
		}
		d.t.must(err)
	}
}

func (t *T) skipForElement(name string) {
	t.Skip("the element %s is needed, and the given schema does not have it", name)
}

// Assign gives the values that a user has named.
func Assign(values []schemamodel.Value) Edit { return func(d *Draft) { d.t.must(d.Assign(values)) } }

// SetTime is Set for an xs:dateTime, written in the instant's own offset.
func SetTime(element string, instant time.Time) Edit { return Set(element, xstime.Format(instant)) }

// SetNumber is Set for a number.
func SetNumber[N int | int64](element string, number N) Edit {
	return Set(element, strconv.FormatInt(int64(number), 10))
}

// SetDay is Set for a date some days from the request's own, so that the two agree even at midnight.
func SetDay(element string, days int) Edit {
	return func(d *Draft) { Set(element, xstime.Day(d.Now, days))(d) }
}

// Remove takes elements out. One that the user's schema does not have is out already.
func Remove(elements ...string) Edit {
	return func(d *Draft) {
		for _, element := range elements {
			if err := d.Remove(element); d.t.Schema.IsBuiltin {
				d.t.must(err)
			}
		}
	}
}

// Saying gives an edit its words for the reports.
func Saying(edit Edit, wording string, args ...any) Edit {
	return All(edit, func(d *Draft) { d.What = say.That(wording, args...) })
}

// Being gives a request one of model.Traits.
func Being(trait string) Edit { return func(d *Draft) { d.Traits = append(d.Traits, trait) } }

// All joins edits into one.
func All(edits ...Edit) Edit {
	return func(d *Draft) {
		for _, edit := range edits {
			edit(d)
		}
	}
}

// Instead sends another request, with the identity, a fresh id and the current time. It comes before other edits.
func Instead(request *soap.Request) Edit {
	return func(d *Draft) {
		d.Request = request.Clone()
		d.t.personalise(d.Request, d.Now)
	}
}

func (t *T) draft(o order) (*soap.Exchange, *Draft) {
	to := o.to
	d := &Draft{Request: t.Start.Clone(), Now: t.Now(), Method: http.MethodPost, ContentType: soap.ContentType, HTTP: http.Header{}, t: t}
	d.Encode = func(envelope []byte) []byte { return append([]byte(xmltree.Declaration), envelope...) }
	t.personalise(d.Request, d.Now)
	t.fillTestData(d)
	if o.narrow != nil {
		o.narrow(d)
	}
	All(o.edits...)(d)

	// The URL was parsed when the configuration was read.
	address, _ := url.Parse(to.URL)
	if d.Async {
		address.RawQuery = strings.TrimPrefix(address.RawQuery+"&async", "&")
	}
	body := d.Encode(d.Envelope.Styled(d.Style))
	// Every header is set here, so that the saved ones are those that were sent.
	header := http.Header{
		"Host":            {address.Host},
		"User-Agent":      {"egoncheck/" + version.String()},
		"Accept-Encoding": {"gzip"},
	}
	if d.Method == http.MethodPost {
		header["Content-Type"], header["Content-Length"] = []string{d.ContentType}, []string{strconv.Itoa(len(body))}
		header["SOAPAction"] = []string{`"` + cmp.Or(to.Action, to.Service.Action) + `"`}
	}
	if maps.Copy(header, d.HTTP); d.HTTP.Get("Transfer-Encoding") != "" {
		delete(header, "Content-Length")
	}
	if to.Header.Get("SOAPAction") != "" {
		delete(header, "SOAPAction")
	}
	maps.Copy(header, to.Header)
	return &soap.Exchange{Method: d.Method, URL: address.String(), Request: &soap.Message{Header: header, Body: body}}, d
}

// Compose returns a request as a case would send it, and where to, for a caller that sends it itself.
// With the code of a service of the queue, the request is for that one.
func (s *Session) Compose(ctx context.Context, subject *Subject, queueCode string, edits ...Edit) (*soap.Exchange, config.Target, error) {
	var to sender.Route
	var x *soap.Exchange
	var err error
	compose := func(t *T) {
		if to = s.route(t); queueCode != "" {
			var start *soap.Request
			to, start = s.queueRoute(t, queueCode)
			edits = append([]Edit{withOwnHeader(start)}, edits...)
		}
		x, _ = t.draft(order{to: to, edits: edits})
	}
	s.Run(ctx, &Case{Subject: subject, Body: compose}, func(result *Result) {
		if x == nil {
			err = say.Errorf("%s", result.Reason)
		}
	})
	return x, to.Target, err
}
