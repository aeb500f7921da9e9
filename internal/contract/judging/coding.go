package judging

import (
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// checkCoding holds a response's Content-Encoding against what its request asked for. Every client is taken to read gzip and deflate.
func (m *Message) checkCoding(x *soap.Exchange) {
	if x.Request == nil || x.Request.Header == nil || x.Response == nil {
		return
	}
	coding := strings.ToLower(strings.TrimSpace(x.Response.Header.Get("Content-Encoding")))
	if slices.Contains([]string{"", "identity", "gzip", "x-gzip", "deflate"}, coding) {
		return
	}
	switch isAsked, isRead := accepts(x.Request.Header, coding), coding == "br" || coding == "zstd"; {
	case isAsked && !isRead:
		m.Findings = slices.DeleteFunc(m.Findings, func(finding model.Finding) bool { return finding.Rule == rules.Packaging.ID })
		m.Unjudged = say.That("it is compressed with %s, which the client asked for and egoncheck cannot read", say.Shorten(coding))
	case !isAsked && isRead:
		m.report(rules.Packaging, nil, "it is compressed with %s, which the request's Accept-Encoding does not ask for", coding)
	}
}

func accepts(request http.Header, coding string) bool {
	for offer := range strings.SplitSeq(strings.ToLower(strings.Join(request.Values("Accept-Encoding"), ",")), ",") {
		name, weight, hasWeight := strings.Cut(strings.ReplaceAll(offer, " ", ""), ";q=")
		if name == coding || name == "*" {
			return !hasWeight || strings.Trim(weight, "0.") != ""
		}
	}
	return false
}
