module github.com/egoncheck/egoncheck

go 1.26.0

require (
	github.com/agnivade/levenshtein v1.2.2
	github.com/goccy/go-yaml v1.19.2
	golang.org/x/text v0.44.0
)
