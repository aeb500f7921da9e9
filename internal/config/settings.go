package config

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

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
	set("config", "", "configuration `FILE` (default ./"+DefaultFile+")", func(*Config) any { return new(string) }).path(),
	set("endpoint", "endpoint", "base `URL`; a service lives at URL/<code>", func(c *Config) any { return &c.Endpoint }),
	set("scope", "scope", "the services that were delivered, which the verdict is about: `CODES` such as E105,E303",
		func(c *Config) any { return &c.Scope }),
	set("service", "select.services", "run only these services: `CODES` such as E105,G15",
		func(c *Config) any { return &c.Select.Services }).narrowing(),
	set("case", "select.cases", "run only the cases whose id matches `GLOB`; may repeat",
		func(c *Config) any { return &c.Select.Cases }).narrowing(),
	set("skip", "select.skip", "leave out the cases whose id matches `GLOB`; may repeat",
		func(c *Config) any { return &c.Select.Skip }).narrowing(),
	set("profile", "profile", "`NAME`: smoke (the examples), quick (300 requests), valid (nothing invalid) or full (default)",
		func(c *Config) any { return &c.Profile }).narrowing().oneOf(Smoke, Quick, Valid, Full),
	set("strict", "strict", "fail on warnings too", func(c *Config) any { return &c.Strict }),
	set("schemas", "schemas", "official schemas: a `DIR|ZIP` as DIA publishes it; a later one is laid over the earlier ones",
		func(c *Config) any { return (*[]string)(&c.Schemas) }).path(),
	set("out", "out", "write reports and exchanges to `DIR`", func(c *Config) any { return &c.Out }).path().narrowing(),
	set("lang", "lang", "`LANGUAGE` of the console and the page: en or cs",
		func(c *Config) any { return &c.Lang }).narrowing().oneOf("en", "cs"),
	set("cert", "tls.cert", "client certificate `PEM|P12`; its password comes from "+transport.PasswordVariable,
		func(c *Config) any { return &c.TLS.Cert }).path(),
	set("key", "tls.key", "private key `PEM` of the client certificate", func(c *Config) any { return &c.TLS.Key }).path(),
	set("ca", "tls.ca", "trust the CA certificates in `PEM` too", func(c *Config) any { return &c.TLS.CA }).path(),
	set("pack", "packs", "add the cases of the pack in `DIR`; may repeat", func(c *Config) any { return &c.Packs }).path(),
	set("request", "requests", "build a suite from the valid request in `FILE`; may repeat",
		func(c *Config) any { return &c.Requests }).path(),
	set("known-failures", "known_failures", "`FILE` of cases that are known to fail", func(c *Config) any { return &c.KnownFailures }).path(),
	set("write-known-failures", "", "add this run's failures to the known failures in `FILE`",
		func(c *Config) any { return &c.WriteKnownFailures }).path().narrowing(),
	set("prune-known-failures", "", "take what now passes out of the known failures in `FILE`",
		func(c *Config) any { return &c.PruneKnownFailures }).path().narrowing(),
	set("verbose", "", "show every case, besides the causes", func(c *Config) any { return &c.Verbose }).narrowing(),
	set("require-complete", "require_complete", "fail a partial run", func(c *Config) any { return &c.RequireComplete }).narrowing(),
	set("require-endpoint", "", "refuse to run on the reference endpoint", func(c *Config) any { return &c.RequireEndpoint }).narrowing(),
	set("timeout", "timeout", "wait this `DURATION` for one answer (default 60s)", func(c *Config) any { return &c.Timeout }),
	set("patience", "patience", "wait this `DURATION` for the end of one outage (default 5m)", func(c *Config) any { return &c.Patience }),
	set("jobs", "jobs", "keep up to `N` cases in flight, within the rate (default 1)", func(c *Config) any { return &c.Jobs }).narrowing(),
	set("latency-limit", "latency_limit", "fail an answer that takes longer than `DURATION`", func(c *Config) any { return &c.LatencyLimit }),
	set("rate", "rate", "send at most `N` requests a second (default 5; on loopback 0, unlimited)",
		func(c *Config) any { c.Rate = new(float64); return c.Rate }),
	set("max-size", "max_size", "largest message in `MiB`, after decompression (default 64)", func(c *Config) any { return &c.MaxSize }),
	set("mask", "mask", "hide the values of these `ELEMENTS` in every output", func(c *Config) any { return &c.Mask }),
}

func set(flag, key, usage string, field func(*Config) any) Setting {
	return Setting{Flag: flag, Key: key, Usage: usage, field: field}
}

func (s Setting) path() Setting { s.IsPath = true; return s }

func (s Setting) narrowing() Setting { s.narrows = true; return s }

func (s Setting) oneOf(choices ...string) Setting { s.Choices = choices; return s }

// Variable returns the name of the setting's environment variable.
func (s Setting) Variable() string {
	return variablePrefix + strings.ToUpper(strings.ReplaceAll(s.Flag, "-", "_"))
}

// Narrows reports whether the setting chooses cases or outputs.
func (s Setting) Narrows() bool { return s.narrows }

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
