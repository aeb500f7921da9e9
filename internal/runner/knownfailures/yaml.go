package knownfailures

import (
	"encoding/json"
	"fmt"
	"strings"
)

// quoted writes JSON, which is YAML too.
func quoted(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	// Strings always encode.
	_ = encoder.Encode(value)
	return strings.TrimSpace(text.String())
}

// block writes entries with one key to a line.
func block(entries []Entry, indent string) string {
	var text strings.Builder
	line := func(start string, value any) { fmt.Fprintf(&text, "%s%s %s\n", indent, start, quoted(value)) }
	for _, entry := range entries {
		line("- case:", entry.Case)
		line("  reason:", strings.TrimSpace(entry.Reason))
		if entry.Expires != "" {
			line("  expires:", entry.Expires)
		}
		if entry.Revision > 0 {
			line("  revision:", entry.Revision)
		}
		if entry.Symptoms != nil {
			line("  symptoms:", entry.Symptoms)
		}
		if entry.Faults != nil {
			text.WriteString(indent + "  faults:\n")
		}
		for _, fault := range entry.Faults {
			start := "    - "
			for _, field := range [][2]string{{"symptom:", fault.Symptom}, {"at:", fault.At}, {"got:", fault.Got}} {
				if field[1] != "" {
					line(start+field[0], field[1])
					start = "      "
				}
			}
			if fault.Cases != nil {
				text.WriteString(indent + start + "cases:\n")
			}
			for _, pattern := range fault.Cases {
				line("        -", pattern)
			}
		}
	}
	return text.String()
}

// flow writes entries for a list in brackets.
func flow(entries []Entry) (text string) {
	for _, entry := range entries {
		text += "\n  " + quoted(entry) + ","
	}
	return text
}
