package runfolder

import (
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// replay is a request that curl can send again.
type replay struct {
	*soap.Exchange
	bodyFile string
	files    transport.Credentials
	form     certificateForm
}

type certificateForm struct {
	// name is PEM, DER or P12.
	name     string
	inBase64 bool
}

// tlsFile is a file that curl needs. A script keeps its path in a variable that has the option's name.
type tlsFile struct{ option, path, setting string }

func (r replay) tlsFiles() (files []tlsFile) {
	all := []tlsFile{{"cert", r.files.Cert, "EGONCHECK_CERT"}, {"key", r.files.Key, "EGONCHECK_KEY"}, {"cacert", r.files.CA, "EGONCHECK_CA"}}
	for _, file := range all {
		if absolute, err := filepath.Abs(file.path); file.path != "" && err == nil {
			files = append(files, tlsFile{file.option, absolute, file.setting})
		}
	}
	return files
}

// curlLine has the request's own headers and body. A secret header is read from a variable.
func (r replay) curlLine(d dialect, pathOf func(tlsFile) string) string {
	x, files, quote := r.Exchange, r.files, d.word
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
				words = append(words, "-H", d.variable(name+": ", headerVariable(name)))
			default:
				words = append(words, "-H", quote(name+": "+value))
			}
		}
	}
	for _, file := range r.tlsFiles() {
		words = append(words, "--"+file.option, pathOf(file))
	}
	if files.Cert != "" && r.form.name != "PEM" {
		words = append(words, "--cert-type", r.form.name)
	}
	if files.PasswordFile != "" || files.Cert != "" && files.Password != "" {
		words = append(words, "--pass", d.variable("", transport.PasswordVariable))
	}
	if files.MaxVersion != "" {
		words = append(words, "--tls-max", files.MaxVersion)
	}
	if len(x.Request.Body) > 0 || x.Method == http.MethodPost {
		words = append(words, "--data-binary", quote("@"+r.bodyFile))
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

// dialect is how a shell writes a word, and a word that ends in the value of a variable.
type dialect struct {
	word     func(string) string
	variable func(start, name string) string
}

var (
	posix = dialect{
		func(word string) string { return shellescape.Quote(shellescape.StripUnsafe(word)) },
		func(start, name string) string {
			return strings.TrimPrefix(shellescape.Quote(start), "''") + `"${` + name + `:?}"`
		},
	}
	batch = dialect{shell.Batch, func(start, name string) string { return `"` + strings.ReplaceAll(start, "%", "%%") + "%" + name + `%"` }}
)
