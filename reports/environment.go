package reports

import "time"

// Trouble counts the calls that brought nothing to judge through a fault of the environment, such as a gateway's 502.
type Trouble struct {
	Calls    int `json:"calls"`
	AllCalls int `json:"all_calls"`
	// LostMillis is the time that went into those calls, and into waiting.
	LostMillis float64  `json:"lost_ms"`
	Outages    []Outage `json:"outages,omitempty"`
}

// Outage is a time in which a service did not serve the plain valid request.
type Outage struct {
	Service string    `json:"service"`
	Started time.Time `json:"started"`
	Millis  float64   `json:"duration_ms"`
	Reason  string    `json:"reason"`
	// Ended is false if the run stopped waiting first.
	Ended bool `json:"ended"`
	// Before lists the last requests up to the first that failed, since one of them may have caused the outage.
	Before []Sent `json:"before,omitempty"`
}

// Sent names a request by its case, and says in a few words what it was.
type Sent struct {
	Case string `json:"case"`
	Sent string `json:"sent"`
}

// Sitting is one go at a run that was continued with --resume.
type Sitting struct {
	Started      time.Time `json:"started"`
	Finished     time.Time `json:"finished"`
	SuiteVersion string    `json:"suite_version"`
	// Cases counts those that got their result in this sitting.
	Cases int `json:"cases"`
	// CutShort says that it was interrupted or killed.
	CutShort bool `json:"cut_short,omitempty"`
}
