package judging

import (
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func answering(t *testing.T, x soap.Exchange, header http.Header, body string) Outcome {
	x.Request, x.Response = &soap.Message{Body: []byte(testkit.Sample(t, "E105-request"))}, &soap.Message{Header: header, Body: []byte(body)}
	return NewJudge(schemaset.Builtin(), 0).Exchange(&x, Context{})
}

func TestOnlyTheBodyTellsWhoHasAnswered(t *testing.T) {
	own := testkit.Sample(t, "E105-response")
	inBody := func(child string) string {
		return `<s:Envelope xmlns:s="` + soap.Space + `"><s:Body>` + child + `</s:Body></s:Envelope>`
	}
	for body, due := range map[string]Origin{
		own: Own, own[:len(own)/2]: Own, "<br><b>Warning</b>" + own: Own, string(soap.Gzip([]byte(own))): Own,
		string(charset.UTF16([]byte(own[:len(own)/2]))): Own, inBody("<Odpoved><OdpovedInfo/></Odpoved>"): Own,
		inBody("<s:Fault><faultcode>s:Server</faultcode></s:Fault>"): OtherSOAP, inBody("<fault/>"): OtherSOAP, inBody("&"): OtherSOAP,
		testkit.Sample(t, "E105-request"): OtherSOAP,
		"":                                Page, "<html>Maintenance": Page, `{"RppCtiZmenyResponse": null}`: Page, `<wsdl><element name="RppCtiZmenyResponse"/></wsdl>`: Page,
	} {
		for _, status := range []int{200, 403, 500, 503} {
			NewWithT(t).Expect(answering(t, soap.Exchange{Status: status}, http.Header{}, body).Origin).To(Equal(due), "%d %.80q", status, body)
		}
	}
}

func TestAGatewaysWordsLeadToAdvice(t *testing.T) {
	const wcf = "Cannot process the message because the content type 'text/xml; charset=utf-8' was not the expected type " +
		"'application/soap+xml; charset=utf-8'."
	for advice, row := range map[string]struct {
		x               soap.Exchange
		challenge, body string
	}{
		"give it with --cert":    {x: soap.Exchange{Status: 400}, body: "<html><title>400 No required SSL certificate was sent</title>"},
		"refused the client":     {x: soap.Exchange{Status: 400}, body: "<html><title>400 The SSL certificate error</title>"},
		"use https://":           {x: soap.Exchange{Status: 400}, body: "<html><title>400 The plain HTTP request was sent to HTTPS port</title>"},
		"SOAP 1.2":               {x: soap.Exchange{Status: 415, StatusText: wcf}},
		"Windows authentication": {x: soap.Exchange{Status: 401}, challenge: "Negotiate"},
		"Authorization header":   {x: soap.Exchange{Status: 401}, challenge: `Basic realm="test"`},
		"login page":             {x: soap.Exchange{Status: 200}, body: `<html><form><input name=p type="password">`},
	} {
		reason := answering(t, row.x, http.Header{"Www-Authenticate": {row.challenge}}, row.body).Obstacle.Reason
		NewWithT(t).Expect(reason.String()).To(ContainSubstring(advice))
	}
}
