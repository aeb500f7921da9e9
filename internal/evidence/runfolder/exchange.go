package runfolder

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// The files of one exchange share a stem and end in these.
const (
	RecordSuffix   = "-exchange.json"
	requestSuffix  = "-request.xml"
	responseSuffix = "-response.xml"
	ReplaySuffix   = "-replay.sh"
	BatchSuffix    = "-replay.cmd"
)

// Record is all that is known of an exchange apart from its two bodies.
type Record struct {
	Format  int    `json:"format"`
	Service string `json:"service"`
	// Namespace and Element are those of the called service's request, whatever was sent.
	Namespace      string      `json:"service_namespace,omitempty"`
	Element        string      `json:"service_element,omitempty"`
	Method         string      `json:"method"`
	URL            string      `json:"url"`
	Started        time.Time   `json:"started"`
	Millis         float64     `json:"duration_ms"`
	RequestHeader  http.Header `json:"request_headers"`
	Status         int         `json:"http_status,omitempty"`
	ResponseHeader http.Header `json:"response_headers,omitzero"`

	Expect *judging.Expectation `json:"expect,omitempty"`
	// Call is set for a request that a client sent.
	Call *judging.Call `json:"call,omitempty"`
	// AfterRestart says that test-client had started the client anew before this call.
	AfterRestart bool `json:"after_restart,omitempty"`
	// Deliberate says that the suite broke the request on purpose.
	Deliberate bool `json:"deliberate,omitempty"`
	// Unjudged says why the response has no bearing on the case, or why there is none.
	Unjudged say.Stored `json:"unjudged,omitzero"`
	// Obstructed says that the response should have been judged, and could not be.
	Obstructed bool `json:"obstructed,omitempty"`
	// Masked names the elements whose values were replaced. If it is there, even empty, something was hidden
	// and the bodies are not the exact bytes.
	Masked []string `json:"masked,omitzero"`
	// Forwarded is set for a call that the proxy passed on.
	Forwarded *Forwarding `json:"forwarded,omitempty"`
	// Curl replays the request, when run in the exchange's folder.
	Curl string `json:"curl"`
}

// Forwarding is where the proxy sent a request, and the configured headers that it added.
type Forwarding struct {
	URL    string      `json:"url"`
	Header http.Header `json:"headers,omitempty"`
}

// Saved is an exchange with its record.
type Saved struct {
	Record
	Exchange *soap.Exchange
}

// IsWithheld reports whether a half's body could not be searched for masked values, and so was not kept.
func (s *Saved) IsWithheld(half *soap.Message) bool {
	return s.Masked != nil && half != nil && string(half.Body) == say.Hidden
}

// Millis is a duration as reports hold it.
func Millis(span time.Duration) float64 { return float64(span.Microseconds()) / 1000 }

// Save stages an exchange that has been redacted. A nil folder saves nothing.
// The error may be that of an earlier exchange, and Flush returns it too.
func (f *Folder) Save(stem string, x *soap.Exchange, record Record, files transport.Credentials) error {
	if f == nil {
		return nil
	}
	return f.backgroundWriter.do(func() error { return f.SaveNow(stem, x, record, files) })
}

// SaveNow is Save for a caller that waits, and goes on after an error. An exchange that is not whole is taken away again.
func (f *Folder) SaveNow(stem string, x *soap.Exchange, record Record, files transport.Credentials) error {
	again := replay{record.Forwarded.apply(x), RequestFile(path.Base(stem)), files, f.formOf(files.Cert)}
	record.Curl = again.command()
	scripts := map[string][]byte{ReplaySuffix: again.shellScript()}
	if shell.IsWindows {
		scripts[BatchSuffix] = again.batchScript()
	}
	return writeExchange(filepath.Join(f.Staging(), filepath.FromSlash(stem)), x, record, scripts, f.closed)
}

// apply returns the exchange as the endpoint saw it.
func (f *Forwarding) apply(x *soap.Exchange) *soap.Exchange {
	if f == nil {
		return x
	}
	header := x.Request.Header.Clone()
	header.Del("Host")
	maps.Copy(header, f.Header)
	return &soap.Exchange{Method: x.Method, URL: f.URL, Request: &soap.Message{Header: header, Body: x.Request.Body}}
}

// WriteExchange saves an exchange outside any run, in files that start with base.
func WriteExchange(base string, x *soap.Exchange, record Record) error {
	return writeExchange(base, x, record, nil, 0)
}

func writeExchange(base string, x *soap.Exchange, record Record, scripts map[string][]byte, closed fs.FileMode) error {
	record.Format, record.Method, record.URL = reports.Format, x.Method, x.URL
	record.Started, record.Millis = x.Started, Millis(x.Duration)
	record.RequestHeader, record.Status = x.Request.Header, x.Status
	err := os.MkdirAll(filepath.Dir(base), 0o777&^closed)
	var begun []string
	write := func(suffix string, content []byte) {
		if err == nil {
			begun, err = append(begun, base+suffix), os.WriteFile(base+suffix, content, 0o666&^closed)
		}
	}
	write(requestSuffix, x.Request.Body)
	if x.Response != nil {
		record.ResponseHeader = x.Response.Header
		write(responseSuffix, x.Response.Body)
	}
	for suffix, script := range scripts {
		write(suffix, script)
	}
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err = errors.Join(err, encoder.Encode(record))
	// The record is written last, so that after a crash its presence shows that the bodies are whole.
	if write(RecordSuffix, encoded.Bytes()); err != nil {
		for _, name := range begun {
			_ = os.Remove(name)
		}
	}
	return err
}

// Load reads the exchange whose files start with base.
func Load(base string, limit soap.Limit) (*Saved, error) {
	return LoadBy(base, func(path string) ([]byte, error) { return soap.ReadFile(path, limit) })
}

// LoadBy is Load for files that are read in another way.
func LoadBy(base string, read func(path string) ([]byte, error)) (*Saved, error) {
	data, err := read(base + RecordSuffix)
	if err != nil {
		return nil, err
	}
	saved := &Saved{}
	if err := json.Unmarshal(data, &saved.Record); err != nil {
		return nil, say.Errorf("%s is not the record of an exchange: %w", base+RecordSuffix, err)
	}
	if saved.Format < 1 || saved.Format > reports.Format {
		return nil, say.Errorf("%s has format %d, and this egoncheck reads 1 to %d", base+RecordSuffix, saved.Format, reports.Format)
	}
	x := &soap.Exchange{Method: saved.Method, URL: saved.URL, Status: saved.Status, Started: saved.Started,
		Duration: time.Duration(saved.Millis * float64(time.Millisecond))}
	saved.Exchange, x.Request = x, &soap.Message{Header: saved.RequestHeader}
	if x.Request.Body, err = read(base + requestSuffix); err == nil && saved.ResponseHeader != nil {
		x.Response = &soap.Message{Header: saved.ResponseHeader}
		x.Response.Body, err = read(base + responseSuffix)
	}
	return saved, err
}
