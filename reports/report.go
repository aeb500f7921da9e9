package reports

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/charset"
)

// Report is the result of a run, as report.json holds it.
type Report struct {
	Format  int     `json:"format"`
	Verdict Verdict `json:"verdict"`
	// Scope lists the services that were declared as delivered. The verdict and the counts are then about these alone.
	Scope []string `json:"scope,omitempty"`
	// WithoutStatusTable lists the services that ran from a user's request, so that no status table was checked.
	WithoutStatusTable []string `json:"without_status_table,omitempty"`
	// Reference is set when the endpoint was egoncheck's own, so the verdict is about no real system.
	Reference bool `json:"reference"`
	// ReferenceServices narrows Reference to the services that it answered for, if the run also judged something real.
	ReferenceServices []string `json:"reference_services,omitempty"`
	// Client is set when the run judged a client's requests rather than an endpoint.
	Client bool `json:"client,omitempty"`
	// Proxy is set too when it judged the endpoint's responses to them.
	Proxy       bool `json:"proxy,omitempty"`
	DryRun      bool `json:"dry_run,omitempty"`
	Interrupted bool `json:"interrupted,omitempty"`
	// Lost counts the calls that passed serve or the proxy, and are not among the exchanges.
	Lost int `json:"lost_calls,omitempty"`
	// Gate lists what fails the run apart from its cases, such as a known failure that now passes.
	Gate []string `json:"gate,omitempty"`

	// Notes say how the connection had to be made, such as with a weak cipher.
	Notes []string `json:"notes,omitempty"`

	// Trouble is set if some call met trouble in the environment.
	Trouble *Trouble `json:"trouble,omitempty"`
	// Unsteady lists the services where more than 1 request in 4 met trouble. The verdict is then partial at best.
	Unsteady []string `json:"unsteady,omitempty"`
	// Sittings is set if the run had more than one. Started is then the start of the first, and Finished the end of the last.
	Sittings []Sitting `json:"sittings,omitempty"`
	// Resume is the line that continues the run, if it has cases that were not judged and a later sitting may judge.
	Resume string `json:"resume,omitempty"`

	// Libxml2 is the version of the library that parsed and validated.
	Libxml2 string `json:"libxml2,omitempty"`
	// Rules is the revision of the rules that judged. A report without one has the first.
	Rules        int       `json:"rules_revision,omitempty"`
	SuiteVersion string    `json:"suite_version"`
	System       System    `json:"system"`
	Endpoint     string    `json:"endpoint"`
	Started      time.Time `json:"started"`
	Finished     time.Time `json:"finished"`
	Reproduce    string    `json:"reproduce"`
	// ExchangesDigest is the SHA-256 of the manifest's lines about the exchanges. Through it, this file's own digest covers them.
	ExchangesDigest string `json:"exchanges_sha256,omitempty"`
	// RequirementsDigest is the SHA-256 of requirements.csv.
	RequirementsDigest string `json:"requirements_sha256,omitempty"`
	// Config is the effective configuration without its secrets.
	Config json.RawMessage `json:"config,omitempty"`

	Counts Counts `json:"counts"`
	// Causes groups the findings by what there is to fix, the gravest first.
	Causes   []Cause   `json:"causes"`
	Services []Service `json:"services"`
	// Requirements lists what the sources demand of each service, with what the run has shown. A client's report has none.
	Requirements []Requirement `json:"requirements,omitempty"`
	Cases        []Case        `json:"cases"`
	// Excused lists the entries of the known failures that excused some case.
	Excused []Excuse `json:"known_failures,omitempty"`
	// LeftOut lists the ids of the cases that were not selected.
	LeftOut []string `json:"left_out,omitempty"`
	// Baselines are the valid requests that were sent to learn whether a service answers at all, and the requests of a
	// case that was under way when a sitting was killed.
	Baselines []Exchange `json:"baselines,omitempty"`
	// StoreUnseen says that a client has read a change feed, and that nobody has looked at what it stored.
	StoreUnseen bool `json:"store_unseen,omitempty"`
	// StoredKeeps says what the client's store is meant to hold, if it was looked at.
	StoredKeeps Keeps `json:"stored_keeps,omitempty"`
	// Seed drew the busy period that a client of a change feed was given.
	Seed uint64 `json:"seed,omitempty"`
	// Timeline lists the calls of a client under test-client, in their order.
	Timeline []Call `json:"timeline,omitempty"`
}

// Keeps is what a client's store is meant to hold.
type Keeps string

// A store holds every change, the latest change of each right, or a selection, whose values alone can be checked.
const (
	KeepsEvery  Keeps = "every"
	KeepsLatest Keeps = "latest"
	KeepsSome   Keeps = "some"
)

// Call is one call of a client under test.
type Call struct {
	At      time.Time `json:"at"`
	Service string    `json:"service"`
	// Case is the scenario that the call got, if it got one.
	Case string `json:"case,omitempty"`
	// Asked is the request's cursor, and Answer says what it was given.
	Asked    string `json:"asked,omitempty"`
	Answer   string `json:"answer"`
	Exchange string `json:"exchange,omitempty"`
}

// Excuse is a reason for which failures are known, with the cases that it excused.
type Excuse struct {
	Reason string `json:"reason"`
	// Expires is the last day on which it holds, as 2027-03-31, if it has one.
	Expires string   `json:"expires,omitempty"`
	Cases   []string `json:"cases"`
}

// System names what was tested.
type System struct {
	Name    string `json:"name,omitempty" doc:"the system under test"`
	Vendor  string `json:"vendor,omitempty" doc:"who delivered it"`
	Version string `json:"version,omitempty" doc:"its version"`
}

// Service sums up one service.
type Service struct {
	Code string `json:"code"`
	Name string `json:"name"`
	// Schema says which schema judged.
	Schema  string  `json:"schema"`
	Counts  Counts  `json:"counts"`
	Rows    []Row   `json:"status_table,omitempty"`
	Latency Latency `json:"latency"`
	// NotDerived lists the schema constructs for which no edge case was generated.
	NotDerived []string `json:"not_derived,omitempty"`
}

// Requirement is one statement that binds a service, and its outcome in a run.
type Requirement struct {
	ID        string  `json:"id"`
	Service   string  `json:"service"`
	Source    string  `json:"source"`
	Statement string  `json:"statement"`
	Level     Level   `json:"level"`
	Outcome   Outcome `json:"outcome"`
	// Cases lists the cases that ran for it or found something about it. Those that decide its outcome come first.
	Cases []string `json:"cases"`
	// Reason says why it has not passed.
	Reason string `json:"reason,omitempty"`
}

// Row is a row of a status table, and whether the run saw it.
type Row struct {
	ID        string `json:"id"`
	Situation string `json:"situation"`
	Status    string `json:"status"`
	Source    string `json:"source"`
	Observed  bool   `json:"observed"`
	// Count is how many responses showed it.
	Count int `json:"count,omitempty"`
	// Unprovokable says why no request can provoke the row.
	Unprovokable string `json:"unprovokable,omitempty"`
}

// Latency sums up response times, in milliseconds.
type Latency struct {
	Requests int     `json:"requests"`
	Median   float64 `json:"median_ms"`
	P95      float64 `json:"p95_ms"`
	Max      float64 `json:"max_ms"`
	Limit    float64 `json:"limit_ms,omitempty"`
}

// Case is the result of one case.
type Case struct {
	ID      string  `json:"id"`
	Service string  `json:"service"`
	Kind    string  `json:"kind"`
	Title   string  `json:"title"`
	Level   Level   `json:"level"`
	Source  string  `json:"source"`
	Outcome Outcome `json:"outcome"`
	// Reason says why the case was skipped, could not be judged, or is known to fail.
	Reason string `json:"reason,omitempty"`
	// Notes record behaviour that the sources leave open.
	Notes     []string   `json:"notes,omitempty"`
	Findings  []Finding  `json:"findings"`
	Exchanges []Exchange `json:"exchanges,omitempty"`
	// Stopped says that the case has found something, and has not run to its end.
	Stopped bool `json:"stopped,omitempty"`
	// Unsaved counts further exchanges, which a full disk did not take.
	Unsaved int     `json:"unsaved_exchanges,omitempty"`
	Millis  float64 `json:"duration_ms"`
}

// Exchange points to a saved request and its response.
type Exchange struct {
	// Path is the start of its files' names in the run's folder, such as exchanges/E105/example/documented/01.
	Path    string  `json:"path"`
	Service string  `json:"service"`
	Status  int     `json:"http_status,omitempty"`
	Millis  float64 `json:"duration_ms"`
	// Retried says why the request was sent again, with a fresh id, after this attempt.
	Retried string `json:"retried,omitempty"`
	// Sent says in a few words what the request was.
	Sent string `json:"sent,omitempty"`
	// Traits are what sets the request apart, such as TypVypisu=V. Causes are found by them.
	Traits []string `json:"traits,omitempty"`
	// Rows lists the rows of the status table that the response showed.
	Rows []string `json:"rows,omitempty"`
	// Records counts those of the response, or of the queued result in it.
	Records int `json:"records,omitempty"`
}

// WriteJSON writes the report as report.json.
func (r *Report) WriteJSON(out io.Writer) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// Read reads a report.json.
func Read(path string) (*Report, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := charset.Text(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	report := &Report{}
	if err := json.Unmarshal(bytes.TrimSpace(text), report); err != nil {
		return nil, fmt.Errorf("%s is not a report.json: %w", path, err)
	}
	switch {
	case report.Format > Format:
		return nil, fmt.Errorf("%s has format %d, and this egoncheck reads up to %d; use a newer one", path, report.Format, Format)
	case report.Format < 1 || report.Verdict == "":
		return nil, fmt.Errorf("%s is not the report.json of a run: it has no format or no verdict", path)
	}
	return report, nil
}
