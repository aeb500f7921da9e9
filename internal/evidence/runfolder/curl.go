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

// curlLine replays a request with the same headers and body. A secret header is read from a variable.
func (d dialect) curlLine(x *soap.Exchange, bodyFile string, files transport.Credentials) string {
	quote := d.word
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
	for _, option := range [][2]string{{"--cert", files.Cert}, {"--key", files.Key}, {"--cacert", files.CA}} {
		if absolute, err := filepath.Abs(option[1]); option[1] != "" && err == nil {
			words = append(words, option[0], quote(absolute))
		}
	}
	if extension := strings.ToLower(filepath.Ext(files.Cert)); extension == ".p12" || extension == ".pfx" {
		words = append(words, "--cert-type P12")
	}
	if files.PasswordFile != "" || files.Cert != "" && files.Password != "" {
		words = append(words, "--pass", d.variable("", transport.PasswordVariable))
	}
	if files.MaxVersion != "" {
		words = append(words, "--tls-max", files.MaxVersion)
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

func shellScript(curl string) []byte {
	return []byte("#!/bin/sh\ncd \"$(dirname \"$0\")\" || exit\n" + curl + " \"$@\"\n")
}

// batchScript is in UTF-8, which cmd has to be told before it reads a Czech path.
func batchScript(curl string) []byte {
	return []byte("@echo off\r\nsetlocal DisableDelayedExpansion\r\nchcp 65001 >nul\r\ncd /d \"%~dp0\"\r\n" + curl + " %*\r\n")
}
