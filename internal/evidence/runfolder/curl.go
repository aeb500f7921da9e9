package runfolder

import (
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// curlLine replays a request with the same headers and body. A secret header is read from a variable.
func curlLine(x *soap.Exchange, bodyFile string, files transport.Credentials) string {
	quote := func(word string) string { return shellescape.Quote(shellescape.StripUnsafe(word)) }
	words := []string{"curl -sS --http1.1 --globoff -X", quote(x.Method)}
	// An empty value takes away a header that curl would add.
	for _, name := range []string{"Accept", "Expect", "User-Agent", "Content-Type"} {
		if x.Request.Header.Get(name) == "" {
			words = append(words, "-H", name+":")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(x.Request.Header)) {
		for _, value := range x.Request.Header[name] {
			switch {
			case name == "Content-Length":
			case value == say.Hidden:
				words = append(words, "-H", quote(name+": ")+`"${`+headerVariable(name)+`:?}"`)
			default:
				words = append(words, "-H", quote(name+": "+value))
			}
		}
	}
	for _, option := range [][2]string{{"--cert", files.Cert}, {"--key", files.Key}, {"--cacert", files.CA}} {
		if absolute, err := filepath.Abs(option[1]); option[1] != "" && err == nil {
			words = append(words, option[0], quote(absolute))
		}
	}
	if extension := strings.ToLower(filepath.Ext(files.Cert)); extension == ".p12" || extension == ".pfx" {
		words = append(words, "--cert-type P12")
	}
	if files.PasswordFile != "" || files.Cert != "" && files.Password != "" {
		words = append(words, `--pass "${`+transport.PasswordVariable+`:?}"`)
	}
	if len(x.Request.Body) > 0 || x.Method == http.MethodPost {
		words = append(words, "--data-binary", quote("@"+bodyFile))
	}
	return strings.Join(append(words, "--url", quote(x.URL)), " ")
}

func headerVariable(name string) string {
	return "EGONCHECK_HEADER_" + strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, strings.ToUpper(name))
}
