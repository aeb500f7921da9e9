// Package config merges egoncheck.yaml, EGONCHECK_* variables and flags, and checks the result.
package config

import (
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/reports"
)

// Format is the newest version of the configuration, known-failures and pack files.
const Format = 1

// DefaultFile is read from the working folder when no other file is named.
const DefaultFile = "egoncheck.yaml"

// The profiles, from the gentlest.
const (
	Smoke = "smoke"
	Quick = "quick"
	Valid = "valid"
	Full  = "full"
)

// Config is the effective configuration.
type Config struct {
	Format   int            `json:"format,omitzero" doc:"version of this file's format; 1"`
	Endpoint string         `json:"endpoint,omitzero" doc:"base URL; a service lives at <endpoint>/<code>"`
	System   reports.System `json:"system,omitzero" doc:"what is tested, for the reports"`
	Caller
	Services map[string]Service `json:"services,omitzero" doc:"settings for single services, by code"`
	Async    Async              `json:"async,omitzero" doc:"asynchronous mode"`
	Timeout  Duration           `json:"timeout,omitzero" doc:"how long to wait for one answer; 60s by default"`
	Patience Duration           `json:"patience,omitzero" doc:"how long to wait for the end of one outage; 5m by default"`
	Jobs     int                `json:"jobs,omitzero" doc:"how many cases egoncheck run keeps in flight; 1 by default"`
	Rate     *float64           `json:"rate,omitzero" doc:"requests a second; 5 by default, and unlimited (0) on loopback"`
	MaxSize  int                `json:"max_size,omitzero" doc:"largest message in MiB, after decompression; 64 by default"`

	Scope    []string `json:"scope,omitzero" doc:"codes of the services that were delivered; the verdict is about these alone"`
	Profile  string   `json:"profile,omitzero" enum:"smoke,quick,valid,full" doc:"smoke: the documented examples; quick: 300 requests of all kinds; valid: no invalid request or probe; full: everything"`
	Select   Select   `json:"select,omitzero" doc:"which cases run"`
	Schemas  Layers   `json:"schemas,omitzero" doc:"folders or ZIPs of official schemas; a later one is laid over the earlier ones"`
	Packs    []string `json:"packs,omitzero" doc:"folders of case packs"`
	Requests []string `json:"requests,omitzero" doc:"valid requests to build suites from, in place of the built-in services"`

	Strict          bool   `json:"strict,omitzero" doc:"fail on warnings too"`
	RequireComplete bool   `json:"require_complete,omitzero" doc:"fail a partial run"`
	KnownFailures   string `json:"known_failures,omitzero" doc:"file of cases that are known to fail"`

	Out  string   `json:"out,omitzero" doc:"folder for the reports and exchanges"`
	Lang string   `json:"lang,omitzero" enum:"en,cs" doc:"language of the console and of report.html"`
	Mask []string `json:"mask,omitzero" doc:"elements whose values are hidden in every output, such as Uzivatel"`

	// These come from the call alone.
	Reference bool `json:"-"`
	// Resume says that Out holds a run which is to be continued.
	Resume             bool   `json:"-"`
	DryRun             bool   `json:"-"`
	RequireEndpoint    bool   `json:"-"`
	Verbose            bool   `json:"-"`
	WriteKnownFailures string `json:"-"`
	PruneKnownFailures string `json:"-"`

	// File is the file that was read, or nil.
	File *yamlfile.File `json:"-"`
	// given holds the variables and flags that were set, by flag name.
	given map[string]override
}

// Caller holds what can be set for all services and again for one.
type Caller struct {
	Identity     Identity          `json:"identity,omitzero" doc:"who is calling; the documented test identity by default"`
	TLS          TLS               `json:"tls,omitzero" doc:"client certificate and trusted CA"`
	Headers      map[string]string `json:"headers,omitzero" doc:"extra HTTP headers; ${NAME} in a value is an environment variable"`
	Access       Access            `json:"access,omitzero" doc:"other callers, to test who may call; without them that is not tested"`
	LatencyLimit Duration          `json:"latency_limit,omitzero" doc:"fail an answer that takes longer"`
}

// Identity is the caller's part of the request header.
type Identity struct {
	Agenda    string `json:"agenda,omitzero" doc:"Agenda; X999 by default"`
	Role      string `json:"role,omitzero" doc:"AgendovaRole; XR1 by default"`
	Ovm       string `json:"ovm,omitzero" doc:"Ovm; 12345678 by default"`
	Ais       string `json:"ais,omitzero" doc:"Ais; 999001 by default"`
	Subjekt   string `json:"subjekt,omitzero" doc:"Subjekt"`
	Uzivatel  string `json:"uzivatel,omitzero" doc:"Uzivatel"`
	DuvodUcel string `json:"duvod_ucel,omitzero" doc:"DuvodUcel"`
}

// TestIdentity is the identity that the descriptions use in their examples.
var TestIdentity = Identity{Agenda: "X999", Role: "XR1", Ovm: "12345678", Ais: "999001"}

// IdentityField ties a key of Identity to its element.
type IdentityField struct {
	Key, Element string
	Value        *string
}

// Fields lists the identity's fields in header order.
func (i *Identity) Fields() []IdentityField {
	return []IdentityField{
		{"agenda", "Agenda", &i.Agenda}, {"role", "AgendovaRole", &i.Role}, {"ovm", "Ovm", &i.Ovm}, {"ais", "Ais", &i.Ais},
		{"subjekt", "Subjekt", &i.Subjekt}, {"uzivatel", "Uzivatel", &i.Uzivatel}, {"duvod_ucel", "DuvodUcel", &i.DuvodUcel},
	}
}

// Over fills the identity's empty fields from another.
func (i Identity) Over(defaults Identity) Identity {
	fallback := defaults.Fields()
	for at, field := range i.Fields() {
		if *field.Value == "" {
			*field.Value = *fallback[at].Value
		}
	}
	return i
}

// TLS names the files of a TLS connection.
type TLS struct {
	Cert         string `json:"cert,omitzero" doc:"client certificate: PEM or PKCS#12, with its chain"`
	Key          string `json:"key,omitzero" doc:"its private key, if a PEM certificate file does not hold it"`
	PasswordFile string `json:"password_file,omitzero" doc:"file with the key's password; or set EGONCHECK_CERT_PASSWORD"`
	CA           string `json:"ca,omitzero" doc:"certificates to trust besides the system's: PEM, DER or PKCS#7"`
	MaxVersion   string `json:"max_version,omitzero" enum:"1.2,1.3" doc:"the newest TLS to use, with no falling back"`
}

// Service holds the settings of one service.
type Service struct {
	URL  string `json:"url,omitzero" doc:"the service's whole URL"`
	Code string `json:"code,omitzero" doc:"the service code, under the service's name, where its WSDL gives none"`
	Caller
	Action       string            `json:"soap_action,omitzero" doc:"SOAPAction, where ours is wrong"`
	ActionHeader *bool             `json:"action_header,omitzero" doc:"true sends the Action header that the G15 example shows"`
	SeznamUdaju  string            `json:"seznam_udaju,omitzero" doc:"the data to ask for in AutorizaceInfo, separated by spaces"`
	SafeToCall   bool              `json:"safe_to_call,omitzero" doc:"allow calls to a service whose name is not that of a read"`
	TestData     map[string]string `json:"test_data,omitzero" doc:"values that the environment knows; egoncheck init lists them"`
}

// Async holds the settings of asynchronous mode.
type Async struct {
	Enabled   *bool    `json:"enabled,omitzero" doc:"false declares that the endpoint has no asynchronous mode"`
	Deadline  Duration `json:"deadline,omitzero" doc:"how long to wait for a queued result; 60s by default"`
	DeleteURL string   `json:"delete_url,omitzero" doc:"URL of IszrAsyncSmazatFrontu; without it nothing is deleted"`
}

// Select narrows a run.
type Select struct {
	Services []string `json:"services,omitzero" doc:"service codes"`
	Cases    []string `json:"cases,omitzero" doc:"patterns of case ids to run"`
	Skip     []string `json:"skip,omitzero" doc:"patterns of case ids to leave out"`
}

// CheckFormat refuses a file that a later release wrote.
func CheckFormat(file *yamlfile.File, format int) error {
	if format > Format {
		return file.Errorf("format", "the file has format %d, and this egoncheck reads up to %d; use a newer one", format, Format)
	}
	return nil
}
