package config

import (
	"cmp"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// Call is how egoncheck was called.
type Call struct {
	// Flags holds the values of the flags that were given, by name.
	Flags map[string][]string
	// NoDefaultFile keeps ./egoncheck.yaml from being read.
	NoDefaultFile bool
	// Locate, if set, adjusts the paths that variables hold.
	Locate func(string) string
}

// Load reads the file, then the variables, then the flags.
func Load(call Call) (*Config, error) {
	given := overrides(call.Flags, call.Locate)
	c := &Config{Jobs: 1, given: given}
	if err := c.readFile(call.NoDefaultFile); err != nil {
		return nil, err
	} else if err := refuseMisspelt(c.File); err != nil {
		return nil, err
	}
	if err := c.apply(Settings, given); err != nil {
		return nil, err
	}
	c.Profile, c.Lang = cmp.Or(c.Profile, Full), cmp.Or(c.Lang, "en")
	c.KnownFailures = cmp.Or(c.KnownFailures, c.PruneKnownFailures)
	c.Timeout = cmp.Or(c.Timeout, Duration(time.Minute))
	c.Patience = cmp.Or(c.Patience, Duration(5*time.Minute))
	c.Async.Deadline = cmp.Or(c.Async.Deadline, Duration(time.Minute))
	return c, c.check()
}

// OutOf finds the output folder of a call whose configuration may be wrong in other ways. It returns "" if there is none.
func OutOf(call Call) string {
	given := overrides(call.Flags, call.Locate)
	if out := given["out"].values; out != nil {
		return out[len(out)-1]
	}
	path := DefaultFile
	if named := given["config"].values; named != nil {
		path = named[len(named)-1]
	} else if call.NoDefaultFile {
		return ""
	}
	// Only the one line is read, since a mistake elsewhere in the file may be why the run could not start.
	data, _ := os.ReadFile(path)
	text, _ := charset.Unmark(data)
	var c Config
	if _, err := yamlfile.DecodeWith(expandVariables, path, regexp.MustCompile(`(?m)^out *:.*`).Find(text), &c); err != nil || c.Out == "" {
		_, _ = yamlfile.DecodeWith(expandVariables, path, data, &c)
	}
	return Beside(filepath.Dir(path), c.Out)
}

// Gave reports whether a flag or a variable set the setting of this name.
func (c *Config) Gave(flag string) bool {
	_, isSet := c.given[flag]
	return isSet
}

// Limit returns the size limit.
func (c *Config) Limit() soap.Limit {
	return cmp.Or(soap.Limit(c.MaxSize)<<20, soap.DefaultLimit)
}

func (c *Config) readFile(noDefault bool) error {
	path := DefaultFile
	named, isNamed := c.given["config"]
	if isNamed {
		if path = named.values[len(named.values)-1]; path == "" {
			return say.Errorf("%s is set but empty; name a configuration file, or unset it", named.by)
		}
	} else if noDefault {
		return nil
	}
	file, err := yamlfile.ReadWith(expandVariables, path, c)
	if pathError := new(fs.PathError); errors.As(err, &pathError) {
		if !isNamed && errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return say.Errorf("cannot read the configuration: %w", err)
	} else if err != nil {
		return err
	}
	c.File = file
	c.resolvePaths(filepath.Dir(path))
	return CheckFormat(file, c.Format)
}

// resolvePaths makes the file's paths relative to the file, so that it works from any folder.
func (c *Config) resolvePaths(folder string) {
	resolve := func(paths ...*string) {
		for _, path := range paths {
			*path = Beside(folder, *path)
		}
	}
	resolveTLS := func(files *TLS) { resolve(&files.Cert, &files.Key, &files.PasswordFile, &files.CA) }
	c.Schemas = slices.DeleteFunc(c.Schemas, func(path string) bool { return path == "" })
	resolve(&c.KnownFailures, &c.Out)
	resolveTLS(&c.TLS)
	resolveTLS(&c.Access.OtherCaller.TLS)
	for _, list := range [][]string{c.Schemas, c.Packs, c.Requests} {
		for i := range list {
			resolve(&list[i])
		}
	}
	for code, service := range c.Services {
		resolveTLS(&service.TLS)
		resolveTLS(&service.Access.OtherCaller.TLS)
		c.Services[code] = service
	}
}

// Beside resolves a path that a file in folder holds. It may have been written on Windows, or start with ~/.
func Beside(folder, path string) string {
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if rest, inHome := strings.CutPrefix(path, "~"+string(filepath.Separator)); inHome {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

// mostJobs keeps a slip of the finger from becoming a load test of a shared environment.
const mostJobs = 64

func (c *Config) check() error {
	if c.Limit() > soap.LargestLimit {
		return c.Errorf("max_size", "the size limit can be at most %d MiB", soap.LargestLimit>>20)
	}
	if c.Jobs < 1 || c.Jobs > mostJobs {
		return c.Errorf("jobs", "the number of jobs has to be from 1 to %d", mostJobs)
	}
	problems := []error{c.checkURL("endpoint", c.Endpoint), c.checkURL("async.delete_url", c.Async.DeleteURL), c.checkCaller("", c.Caller)}
	for code, service := range c.Services {
		problems = append(problems, c.checkURL("services."+code+".url", service.URL), c.checkCaller("services."+code+".", service.Caller))
	}
	return errors.Join(problems...)
}

func (c *Config) checkURL(key, address string) error {
	if address == "" {
		return nil
	}
	if parsed, err := url.Parse(address); err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return c.Errorf(key, "%q is not a URL that starts with https:// or http://", WithoutPassword(address))
	}
	return nil
}

func (c *Config) checkCaller(prefix string, caller Caller) error {
	for name, value := range caller.Headers {
		if !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
			return c.Errorf(prefix+"headers."+name, "%q cannot be sent as an HTTP header: its name or value has a forbidden character", name)
		}
	}
	for key, files := range map[string]TLS{"tls.key": caller.TLS, "access.other_caller.tls.key": caller.Access.OtherCaller.TLS} {
		if files.Key != "" && files.Cert == "" {
			return c.Errorf(prefix+key, "a key is given without its certificate")
		}
	}
	return nil
}

// OpenSchemas reads the configured schemas, and blames the setting for a failure.
func (c *Config) OpenSchemas() (*schemaset.Library, error) {
	schemas, err := schemaset.Open(c.Schemas...)
	if err != nil {
		return nil, c.Errorf("schemas", "%w", err)
	}
	return schemas, nil
}
