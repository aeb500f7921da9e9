package publish

import (
	"fmt"
	"io"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/jsonlist"
	"github.com/egoncheck/egoncheck/internal/evidence/junit"
	"github.com/egoncheck/egoncheck/internal/evidence/sarif"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// Formats lists the formats in which validated messages can be written.
var Formats = []string{"text", "json", "junit", "sarif"}

// MessageWriter writes validated messages as they come.
type MessageWriter interface {
	Add(*model.Message)
	Close(model.Total) error
}

// NewMessageWriter returns the writer of one of Formats. Only text is in the language: programs read the others.
func NewMessageWriter(format string, out io.Writer, language say.Language) MessageWriter {
	switch format {
	case "json":
		opening := fmt.Sprintf("{\n\"format\": %d,\n\"suite_version\": %q,\n\"libxml2\": %q,\n\"messages\": [",
			reports.Format, version.String(), xsd.Version())
		return &jsonMessages{List: jsonlist.New(out, opening)}
	case "junit":
		return junit.NewMessages(out)
	case "sarif":
		return sarif.New(out)
	}
	return console.NewMessages(out, language)
}

type jsonMessages struct {
	*jsonlist.List
	causes causes.Collector
}

func (j *jsonMessages) Add(message *model.Message) {
	worded := message.In(say.English)
	j.causes.Add(worded)
	j.Item(worded)
}

func (j *jsonMessages) Close(total model.Total) error {
	j.Write("],\n\"causes\": ", j.causes.Causes())
	j.Write(",\n\"counts\": ", total.Counts)
	j.Write("}\n", nil)
	return j.Flush()
}
