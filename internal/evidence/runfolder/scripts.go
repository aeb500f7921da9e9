package runfolder

import (
	"fmt"
	"strings"

	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// A CI job deletes its certificate when it ends, and often holds it in base64, which curl does not read.
// So a script takes the file that a variable names when the run's own is gone, and decodes it if it has to.

// command is the line that replays the request from its own folder.
func (r replay) command() string {
	if r.form.inBase64 {
		return "sh " + strings.TrimSuffix(r.bodyFile, requestSuffix) + ReplaySuffix
	}
	return r.curlLine(posix, func(file tlsFile) string { return posix.word(file.path) })
}

const (
	shellFindsFile = `%[1]s=%[2]s
[ -f "$%[1]s" ] || %[1]s=$(realpath "${%[3]s:?set it, since the file that the run used is gone}") || exit
`
	// A certificate that is not encoded starts with the byte of the digit 0.
	shellDecodes = `if [ "$(head -c 1 "$cert")" != 0 ]; then
  decoded=$(mktemp) || exit
  trap 'rm -f "$decoded"' EXIT
  tr -cd 'A-Za-z0-9+/=\n-' <"$cert" | grep -v -e ----- | base64 -d >"$decoded" || exit
  cert=$decoded
fi
`
)

func (r replay) shellScript() []byte {
	script := "#!/bin/sh\n"
	for _, file := range r.tlsFiles() {
		script += fmt.Sprintf(shellFindsFile, file.option, posix.word(file.path), file.setting)
	}
	if r.files.Cert != "" && r.form.name != "PEM" {
		script += shellDecodes
	}
	curl := r.curlLine(posix, func(file tlsFile) string { return `"$` + file.option + `"` })
	return []byte(script + `cd "$(dirname "$0")" || exit` + "\n" + curl + ` "$@"` + "\n")
}

const (
	// The script is in UTF-8, which cmd has to be told before it reads a Czech path.
	batchStart = `@echo off
setlocal DisableDelayedExpansion
chcp 65001 >nul
`
	batchFindsFile = `set "%[1]s=%[2]s"
if not exist "%%%[1]s%%" if defined %[3]s for %%%%F in ("%%%[3]s%%") do set "%[1]s=%%%%~fF"
if not exist "%%%[1]s%%" echo Set %[3]s, since the file that the run used is gone. 1>&2
if not exist "%%%[1]s%%" exit /b 2
`
	// Unlike cd, pushd can enter a network share. In another folder curl could send another request of the same name.
	batchEnters = `pushd "%~dp0"
if errorlevel 1 exit /b 2
`
	// certutil writes nothing for a file that is not encoded.
	batchDecodes = `set "decoded=%TEMP%\egoncheck-%RANDOM%%RANDOM%.p12"
certutil -decode "%cert%" "%decoded%" >nul 2>&1
if exist "%decoded%" set "cert=%decoded%"
`
	batchDeletesDecoded = `if exist "%decoded%" del "%decoded%"
`
)

func (r replay) batchScript() []byte {
	script, cleanUp := batchStart, ""
	for _, file := range r.tlsFiles() {
		script += fmt.Sprintf(batchFindsFile, file.option, strings.ReplaceAll(file.path, "%", "%%"), file.setting)
	}
	if script += batchEnters; r.files.Cert != "" && r.form.name != "PEM" {
		script, cleanUp = script+batchDecodes, batchDeletesDecoded
	}
	script += r.curlLine(batch, func(file tlsFile) string { return batch.variable("", file.option) }) + " %*\n"
	script += "set code=%errorlevel%\n" + cleanUp + "popd\nexit /b %code%\n"
	return []byte(strings.ReplaceAll(script, "\n", "\r\n"))
}

// formOf reads each certificate once.
func (f *Folder) formOf(path string) certificateForm {
	known, isKnown := f.forms.Load(path)
	if !isKnown && path != "" {
		name, inBase64 := transport.FormOf(path)
		known, _ = f.forms.LoadOrStore(path, certificateForm{name, inBase64})
	}
	form, _ := known.(certificateForm)
	return form
}
