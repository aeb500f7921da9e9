package page

import (
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

var meanings = map[reports.Verdict]say.Phrase{
	reports.Conformant:    say.That("Every case ran, and none failed."),
	reports.Partial:       say.That("Nothing failed, but some cases were skipped, left out or known to fail."),
	reports.Nonconformant: say.That("At least one requirement is not met."),
	reports.Incomplete:    say.That("Some cases could not be judged."),
}

var kindNames = map[string]say.Phrase{
	"example": say.That("Example"), "status": say.That("Status table"), "meaning": say.That("Meaning"), "header": say.That("Header"),
	"edge": say.That("Schema edges"), "protocol": say.That("SOAP and HTTP"), "async": say.That("Asynchronous"), "pack": say.That("Packs"),
	"spelling": say.That("Spellings"), "request": say.That("Requests"), "response": say.That("Responses"), "client": say.That("Scenarios"),
	"spec": say.That("Own specs"), "access": say.That("Access"),
}
