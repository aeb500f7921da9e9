package workbench

import (
	"bytes"
	"cmp"
	"maps"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// form is what the user has filled in on all screens of one tab. Settings that have no field stay as they were loaded.
type form struct {
	*config.Config
	secrets
	kept kept

	Pasted           string
	Service, Request string
	// emptied names the fields of the request that are empty, although its XML still has their elements.
	emptied                     []string
	Queues, SavesCall, EditsXML bool
	ClientServices              []string
	OtherServices, Listen       string
	StoredKeeps                 string
}

type tlsFile struct {
	name    string
	content []byte
}

const firstService = "E303"

func firstSecrets() secrets {
	return secrets{password: os.Getenv(transport.PasswordVariable), tlsFiles: map[string]tlsFile{}}
}

func newForm(c *config.Config) *form {
	f := &form{Config: c.From(""), secrets: firstSecrets()}
	f.Service, f.Listen = firstService, "127.0.0.1:8080"
	if !c.Gave("lang") && c.Language() == say.English {
		// Nobody has chosen, so the browser will.
		f.Lang = ""
	}
	for i, code := range f.Scope {
		f.Scope[i] = strings.ToUpper(code)
	}
	return f
}

// take copies the fields that a screen has sent. The others stay as they are.
func (f *form) take(sent *submission) error {
	lines := map[string]*string{
		"system.name": &f.System.Name, "system.vendor": &f.System.Vendor, "system.version": &f.System.Version,
		"access.unregistered.ais": &f.Access.Unregistered.Ais, "access.other_caller.identity.ais": &f.Access.OtherCaller.Identity.Ais,
		"profile": &f.Profile, "other-services": &f.OtherServices, "listen": &f.Listen, "stored-keeps": &f.StoredKeeps,
	}
	for _, field := range f.Identity.Fields() {
		lines["identity."+field.Key] = field.Value
	}
	takeEach(sent, lines, func(values []string) string { return strings.TrimSpace(values[0]) })
	takeEach(sent, map[string]*string{"pasted": &f.Pasted, "request": &f.Request}, func(values []string) string {
		return strings.ReplaceAll(values[0], "\r\n", "\n")
	})
	// A browser sends nothing for a box that is not ticked, so an empty field of the same name goes before the boxes.
	takeEach(sent, map[string]*[]string{"scope": &f.Scope, "services": &f.ClientServices}, func(values []string) []string {
		return append([]string(nil), values[1:]...)
	})
	takeEach(sent, map[string]*bool{"async": &f.Queues, "saves-call": &f.SavesCall}, func(values []string) bool { return len(values) > 1 })
	takeEach(sent, map[string]*bool{"editor": &f.EditsXML}, func(values []string) bool { return values[0] == "xml" })
	takeEach(sent, map[string]*[]string{"mask": &f.Mask}, func(values []string) []string { return wordsOf(values[0]) })
	f.takeCredentials(sent)
	return f.takeAddresses(sent)
}

func wordsOf(list string) []string {
	return append([]string(nil), strings.Fields(strings.ReplaceAll(list, ",", " "))...)
}

func takeEach[T any](sent *submission, fields map[string]*T, read func(values []string) T) {
	for name, field := range fields {
		if sent.Has(name) {
			*field = read(sent.Values[name])
		}
	}
}

func (f *form) takeCredentials(sent *submission) {
	if file, isSent := sent.tlsFiles["cert"]; isSent && !bytes.Equal(file.content, f.tlsFiles["cert"].content) {
		// The key and the password were those of the certificate before.
		f.forget("cert", "key")
	}
	maps.Copy(f.tlsFiles, sent.tlsFiles)
	// The page never shows the password again, so an empty field leaves it as it is.
	if f.password = cmp.Or(sent.Get("password"), f.password); sent.Get("password") != "" {
		f.forget("password_file")
	}
	f.forget()
}

// forget takes files out of use, the chosen and the configured alike. A certificate takes its password with it.
func (f *form) forget(fields ...string) {
	if slices.Contains(fields, "cert") {
		f.password, fields = "", append(fields, "password_file")
	}
	for _, field := range fields {
		delete(f.tlsFiles, field)
	}
	f.forgotten = slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.forgotten, fields))))
	configured := tlsFields(f.Config)
	configured["password_file"] = &f.TLS.PasswordFile
	for _, field := range f.forgotten {
		*configured[field] = ""
	}
}

// takeAddresses leaves alone an address that comes back as it was shown, which is without its password.
func (f *form) takeAddresses(sent *submission) error {
	f.Endpoint = cmp.Or(f.address, f.Endpoint)
	if typed := strings.TrimSpace(sent.Get("endpoint")); sent.Has("endpoint") && typed != config.WithoutPassword(f.Endpoint) {
		if f.Endpoint, f.address = typed, ""; typed != config.WithoutPassword(typed) {
			f.address = typed
		}
	}
	for _, code := range catalog.Routes() {
		name, service := "services."+code+".url", f.Services[code]
		typed := strings.TrimSpace(sent.Get(name))
		switch {
		case !sent.Has(name) || typed == config.WithoutPassword(service.URL):
			continue
		case typed != config.WithoutPassword(typed):
			return say.Errorf("the address of %s is written to a file, so it cannot hold a password; use headers in %s", code, config.DefaultFile)
		case f.Services == nil:
			f.Services = map[string]config.Service{}
		}
		service.URL = typed
		f.Services[code] = service
	}
	return nil
}

// foreignHosts lists the configured hosts that are not this machine.
func (f *form) foreignHosts() (hosts []string) {
	addresses := []string{f.Endpoint, f.Async.DeleteURL}
	for _, service := range f.Services {
		addresses = append(addresses, service.URL)
	}
	for _, address := range addresses {
		// The command refuses an address that cannot be read.
		if parsed, err := url.Parse(address); err == nil && parsed.Host != "" && !transport.IsLoopback(parsed.Hostname()) {
			hosts = append(hosts, parsed.Host)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(hosts)))
}

// tlsFields are the settings whose files can be chosen on the page.
func tlsFields(c *config.Config) map[string]*string {
	return map[string]*string{"cert": &c.TLS.Cert, "key": &c.TLS.Key, "ca": &c.TLS.CA}
}

// settingsFrom returns the form as a configuration whose paths start from a folder. The chosen files of TLS lie beside it.
func (f *form) settingsFrom(folder string) *config.Config {
	c := f.From(folder)
	for field, path := range tlsFields(c) {
		*path = cmp.Or(f.tlsFiles[field].name, *path)
	}
	if address, err := url.Parse(c.Endpoint); err != nil {
		c.Endpoint = ""
	} else if address.User != nil {
		address.User = nil
		c.Endpoint = address.String()
	}
	return c
}

// asUTF8 is for a message that was typed or pasted. It arrives as UTF-8, whatever its declaration says.
func asUTF8(message string) []byte {
	return regexp.MustCompile(`^(\s*<\?xml[^>]*encoding\s*=\s*["'])[^"']*`).ReplaceAll([]byte(message), []byte("${1}UTF-8"))
}
