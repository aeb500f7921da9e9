package reports

// Cause is one thing to fix, with the cases or messages that show it.
type Cause struct {
	// ID stays the same from run to run while the cause does.
	ID     string `json:"id"`
	Level  Level  `json:"level"`
	Source string `json:"source"`
	Title  string `json:"title"`
	// Seen sums up the evidence, where the example alone does not.
	Seen   string `json:"seen,omitempty"`
	Advice string `json:"advice"`
	// Requirement is the id of the one that the title names.
	Requirement string `json:"requirement,omitempty"`
	// Folded lists what is counted with this cause, although it could have been a cause of its own.
	Folded []Folded `json:"folded,omitempty"`
	// Known is set when all of its cases are known failures.
	Known    bool     `json:"known,omitempty"`
	Services []string `json:"services,omitempty"`
	// Symptoms lists those of its findings.
	Symptoms []string `json:"symptoms,omitempty"`
	Example  Example  `json:"example"`
	// Cases holds ids, in a run. Messages holds paths, for validate.
	Cases    []string `json:"cases,omitempty"`
	Messages []string `json:"messages,omitempty"`
	// Count is how many messages show it, for validate. One file may hold many.
	Count int `json:"message_count,omitempty"`
}

// Folded says why some findings are counted with another cause.
type Folded struct {
	Reason   string   `json:"reason"`
	Symptoms []string `json:"symptoms"`
	Findings int      `json:"findings"`
}

// Example is the smallest case or message that shows a cause.
type Example struct {
	Case    string `json:"case,omitempty"`
	Message string `json:"message,omitempty"`
	// Sent says in a few words what the request was.
	Sent    string  `json:"sent,omitempty"`
	Finding Finding `json:"finding"`
}
