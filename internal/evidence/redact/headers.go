package redact

import (
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

func (r *Redactor) isSecret(name string) bool {
	return transport.IsSecretHeader(name) || slices.Contains(r.Headers, name)
}

func (r *Redactor) learnSecrets(header http.Header) {
	for name, values := range header {
		for _, value := range values {
			if r.isSecret(name) {
				r.learnSecret(name, value)
			}
		}
	}
}

// learnSecret also takes the parts that may be quoted alone: a token without its scheme, a password, the value of a cookie.
func (r *Redactor) learnSecret(name, value string) {
	r.known.learn(value, shortestSecret)
	if strings.HasSuffix(name, "Cookie") {
		// A short one is a setting such as a language, and may be a part of any text.
		const shortestSession = 12
		for pair := range strings.SplitSeq(value, ";") {
			_, content, _ := strings.Cut(pair, "=")
			if r.known.learn(content, shortestSession); name == "Set-Cookie" {
				break
			}
		}
		return
	}
	r.known.learn(value[strings.LastIndex(value, " ")+1:], shortestSecret)
	if _, password, isBasic := (&http.Request{Header: http.Header{"Authorization": {value}}}).BasicAuth(); isBasic {
		r.known.learn(password, shortestSecret)
	}
}

// Header returns a copy without secrets and masked values.
func (r *Redactor) Header(header http.Header) http.Header {
	r.learnSecrets(header)
	safe := header.Clone()
	for name, values := range safe {
		for i, value := range values {
			switch {
			case r.isSecret(name), r.Masks(strings.TrimPrefix(name, "X-")), r.isBlind && !describesMessage(name):
				values[i] = say.Hidden
			case name != "Content-Length":
				values[i] = r.text(value)
			}
		}
	}
	return safe
}

// describesMessage is true of the headers that the rules read and a replay needs. No program quotes a value in them.
func describesMessage(name string) bool {
	known := []string{"host", "soapaction", "content-type", "content-length", "content-encoding", "accept-encoding", "user-agent", "date"}
	return slices.Contains(known, strings.ToLower(name))
}

// URL hides values in a URL's query.
func (r *Redactor) URL(whole string) string {
	base, query, hasQuery := strings.Cut(whole, "?")
	if !hasQuery {
		return whole
	}
	parameters := strings.Split(query, "&")
	for i, parameter := range parameters {
		if name, _, hasValue := strings.Cut(parameter, "="); hasValue && (r.isBlind || r.Masks(name)) {
			parameter = name + "=" + say.Hidden
		}
		parameters[i] = r.text(parameter)
	}
	return base + "?" + strings.Join(parameters, "&")
}
