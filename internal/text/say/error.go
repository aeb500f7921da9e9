package say

import (
	"fmt"
	"strings"
)

// Speaker is an error that can be worded in any language.
type Speaker interface {
	error
	Phrase() Phrase
}

type spoken struct {
	phrase Phrase
	causes []error
}

func (e *spoken) Error() string   { return e.phrase.String() }
func (e *spoken) Phrase() Phrase  { return e.phrase }
func (e *spoken) Unwrap() []error { return e.causes }

// Errorf is fmt.Errorf for a key.
func Errorf(wording string, args ...any) error {
	if false {
		_ = fmt.Errorf(wording, args...) // This is what makes go vet check the callers.
	}
	err := &spoken{phrase: Phrase{Key: strings.ReplaceAll(wording, "%w", "%v")}}
	for _, arg := range args {
		err.phrase.Args = append(err.phrase.Args, argumentOf(arg))
		if cause, isError := arg.(error); isError {
			err.causes = append(err.causes, cause)
		}
	}
	return err
}

// Reason returns what an error says. An error of another library keeps its own words, unless Foreign knows them.
func Reason(err error) Phrase {
	switch typed := err.(type) { //nolint:errorlint // An error that wraps a Speaker says more than the Speaker does.
	case nil:
		return Phrase{}
	case Speaker:
		return typed.Phrase()
	case interface{ Unwrap() []error }:
		var lines []Phrase
		for _, joined := range typed.Unwrap() {
			lines = append(lines, Reason(joined))
		}
		return Join("\n", lines...)
	}
	return Foreign(err.Error(), Raw)
}

// MendedBy is Phrase.MendedBy for an error, which may be nil.
func MendedBy(err error, setting string, plain Phrase) error {
	if err == nil {
		return nil
	}
	return &spoken{phrase: Reason(err).MendedBy(setting, plain), causes: []error{err}}
}
