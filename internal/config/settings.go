package config

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/agnivade/levenshtein"

	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
)

// PasswordVariable holds the password of a client key. It has no flag, since flags show in process lists.
const PasswordVariable = "EGONCHECK_CERT_PASSWORD"

const variablePrefix = "EGONCHECK_"

// Setting is something that both a flag and a variable can set.
type Setting struct {
	Flag, Usage string
	// Key is where the file has it.
	Key     string
	Choices []string
	IsPath  bool
	// narrows marks what chooses cases or outputs, and so is left out of the line that runs one case again.
	narrows bool
	field   func(*Config) any
}

// Settings lists them all. A word in backticks names the flag's value in the help.
var Settings = []Setting{
	{Flag: "config", Usage: "configuration `FILE` (default ./" + DefaultFile + ")", IsPath: true, field: func(*Config) any { return new(string) }},
	{Flag: "endpoint", Key: "endpoint", Usage: "base `URL`; a service lives at URL/<code>", field: func(c *Config) any { return &c.Endpoint }},
	{Flag: "service", Key: "select.services", Usage: "run only these services: `CODES` such as E105,G15", narrows: true, field: func(c *Config) any { return &c.Select.Services }},
	{Flag: "case", Key: "select.cases", Usage: "run only the cases whose id matches `GLOB`; may repeat", narrows: true, field: func(c *Config) any { return &c.Select.Cases }},
	{Flag: "skip", Key: "select.skip", Usage: "leave out the cases whose id matches `GLOB`; may repeat", narrows: true, field: func(c *Config) any { return &c.Select.Skip }},
	{Flag: "profile", Key: "profile", Usage: "`NAME`: smoke (the examples), valid (nothing invalid) or full (default)", Choices: []string{Smoke, Valid, Full}, narrows: true, field: func(c *Config) any { return &c.Profile }},
	{Flag: "strict", Key: "strict", Usage: "fail on warnings too", field: func(c *Config) any { return &c.Strict }},
	{Flag: "schemas", Key: "schemas", Usage: "official schemas: a `DIR|ZIP` as DIA publishes it", IsPath: true, field: func(c *Config) any { return &c.Schemas }},
	{Flag: "out", Key: "out", Usage: "write reports and exchanges to `DIR`", IsPath: true, narrows: true, field: func(c *Config) any { return &c.Out }},
	{Flag: "lang", Key: "lang", Usage: "`LANGUAGE` of report.html: en or cs", Choices: []string{"en", "cs"}, narrows: true, field: func(c *Config) any { return &c.Lang }},
	{Flag: "cert", Key: "tls.cert", Usage: "client certificate `PEM|P12`; its password comes from " + PasswordVariable, IsPath: true, field: func(c *Config) any { return &c.TLS.Cert }},
	{Flag: "key", Key: "tls.key", Usage: "private key `PEM` of the client certificate", IsPath: true, field: func(c *Config) any { return &c.TLS.Key }},
	{Flag: "ca", Key: "tls.ca", Usage: "trust the CA certificates in `PEM` too", IsPath: true, field: func(c *Config) any { return &c.TLS.CA }},
	{Flag: "pack", Key: "packs", Usage: "add the cases of the pack in `DIR`; may repeat", IsPath: true, field: func(c *Config) any { return &c.Packs }},
	{Flag: "request", Key: "requests", Usage: "build a suite from the valid request in `FILE`; may repeat", IsPath: true, field: func(c *Config) any { return &c.Requests }},
	{Flag: "known-failures", Key: "known_failures", Usage: "`FILE` of cases that are known to fail", IsPath: true, field: func(c *Config) any { return &c.KnownFailures }},
	{Flag: "require-complete", Key: "require_complete", Usage: "fail a partial run", narrows: true, field: func(c *Config) any { return &c.RequireComplete }},
	{Flag: "require-endpoint", Usage: "refuse to run on the reference endpoint", narrows: true, field: func(c *Config) any { return &c.RequireEndpoint }},
	{Flag: "timeout", Key: "timeout", Usage: "wait this `DURATION` for one answer (default 60s)", field: func(c *Config) any { return &c.Timeout }},
	{Flag: "latency-limit", Key: "latency_limit", Usage: "fail an answer that takes longer than `DURATION`", field: func(c *Config) any { return &c.LatencyLimit }},
	{Flag: "rate", Key: "rate", Usage: "send at most `N` requests a second (default 5; on loopback 0, unlimited)", field: func(c *Config) any { c.Rate = new(float64); return c.Rate }},
	{Flag: "max-size", Key: "max_size", Usage: "largest message in `MiB`, after decompression (default 64)", field: func(c *Config) any { return &c.MaxSize }},
	{Flag: "mask", Key: "mask", Usage: "hide the values of these `ELEMENTS` in every output", field: func(c *Config) any { return &c.Mask }},
}

// Variable returns the name of the setting's environment variable.
func (s Setting) Variable() string {
	return variablePrefix + strings.ToUpper(strings.ReplaceAll(s.Flag, "-", "_"))
}

// IsSwitch reports whether the flag takes no value.
func (s Setting) IsSwitch() bool {
	_, isBool := s.field(&Config{}).(*bool)
	return isBool
}

// IsList reports whether the flag may repeat.
func (s Setting) IsList() bool {
	_, isList := s.field(&Config{}).(*[]string)
	return isList
}

// override is a setting's value from a flag or a variable, with the name to blame for it.
type override struct {
	by     string
	values []string
}

func overrides(flags map[string][]string, locate func(string) string) (map[string]override, error) {
	given := map[string]override{}
	variables := []string{PasswordVariable}
	for _, setting := range Settings {
		variables = append(variables, setting.Variable())
		if values, isSet := flags[setting.Flag]; isSet {
			given[setting.Flag] = override{"--" + setting.Flag, values}
			continue
		}
		value, isSet := os.LookupEnv(setting.Variable())
		// An empty endpoint or file is a CI variable that went missing, and must not mean "use the default".
		if !isSet || value == "" && setting.Flag != "endpoint" && setting.Flag != "config" {
			continue
		}
		values := []string{value}
		if setting.IsPath && setting.IsList() {
			values = filepath.SplitList(value)
		}
		for i := range values {
			if setting.IsPath && locate != nil && values[i] != "" {
				values[i] = locate(values[i])
			}
		}
		given[setting.Flag] = override{setting.Variable(), values}
	}
	return given, refuseMisspelt(variables)
}

func refuseMisspelt(variables []string) error {
	const slip = 2
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if !strings.HasPrefix(name, variablePrefix) || slices.Contains(variables, name) {
			continue
		}
		rest := strings.TrimPrefix(name, variablePrefix)
		if meant := suggest.Closest(name, variables); meant != "" && levenshtein.ComputeDistance(name, meant) <= min(slip, len(rest)/3) {
			return fmt.Errorf("%s is not a variable of egoncheck; did you mean %s?", name, meant)
		}
	}
	return nil
}

func (s Setting) apply(c *Config, given override) error {
	if list, isList := s.field(c).(*[]string); isList {
		*list = nil
		for _, value := range given.values {
			items := []string{value}
			if !s.IsPath {
				items = strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
			}
			if value == "" || len(items) == 0 {
				return fmt.Errorf("%s is empty", given.by)
			}
			*list = append(*list, items...)
		}
		return nil
	}
	value := given.values[len(given.values)-1]
	if value == "" && s.IsPath {
		return fmt.Errorf("%s is set but empty", given.by)
	}
	if s.Choices != nil && !slices.Contains(s.Choices, value) {
		return fmt.Errorf("%s cannot be %q%s", given.by, value, suggest.Hint(value, s.Choices))
	}
	if err := yamlfile.SetText(s.field(c), value); err != nil {
		return fmt.Errorf("%s: %w", given.by, err)
	}
	return nil
}

// Errorf blames a key on the flag, the variable or the line of the file that set it.
func (c *Config) Errorf(key, format string, args ...any) error {
	for _, setting := range Settings {
		if given, isSet := c.given[setting.Flag]; isSet && setting.Key != "" && strings.HasPrefix(key+".", setting.Key+".") {
			return fmt.Errorf("%s: %w", given.by, fmt.Errorf(format, args...))
		}
	}
	return c.File.Errorf(key, format, args...)
}

// Command returns the shell line that repeats the run, or one case of it.
func (c *Config) Command(caseID string) string {
	words := []string{"egoncheck", "run"}
	if c.Reference {
		words = append(words, "--reference")
	}
	given := maps.Clone(c.given)
	if c.Reference {
		delete(given, "endpoint")
	}
	for _, setting := range Settings {
		if caseID != "" && setting.narrows {
			continue
		}
		for _, value := range given[setting.Flag].values {
			switch {
			case setting.IsSwitch() && value == "true":
				words = append(words, "--"+setting.Flag)
			case setting.IsSwitch():
				words = append(words, fmt.Sprintf("--%s=%t", setting.Flag, *setting.field(c).(*bool)))
			default:
				words = append(words, "--"+setting.Flag, WithoutPassword(value))
			}
		}
	}
	if caseID != "" {
		words = append(words, "--case", caseID)
	}
	return shellescape.QuoteCommand(words)
}
