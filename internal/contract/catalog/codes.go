package catalog

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// The forms of the register's codes are those of DIA's open formal norms (OFN). They are tested without patterns, because a log may
// hold millions of them.

// SPUUSuffix follows the eight digits of an SPUU. No message with one has been seen, so SOAP may carry it or leave it out.
const SPUUSuffix = ".9999"

const subjectDigits = 8

// IsSubject reports whether a code names one OVM or SPUU, and so is no category.
func IsSubject(code string) bool {
	number, suffix, hasSuffix := strings.Cut(code, ".")
	return len(number) == subjectDigits && isDigits(number) && (!hasSuffix || isDigits(suffix))
}

// PlainSubject gives both spellings of an SPUU as one. Any other value stays as it is.
func PlainSubject(code string) string {
	if number, isSPUU := strings.CutSuffix(code, SPUUSuffix); isSPUU && IsSubject(number) {
		return number
	}
	return code
}

// ShareNumber reports whether two subjects differ at most in what follows their eight digits.
func ShareNumber(one, other string) bool {
	return IsSubject(one) && IsSubject(other) && one[:subjectDigits] == other[:subjectDigits]
}

// Form says which kind of code a field holds. Its XSD type allows far more.
type Form struct {
	Field string `json:"field"`
	Is    string `json:"is" enum:"subject,agenda,activity,access"`
}

// Problem returns the end of the sentence that reports a value of another form. It is zero for a right one.
func (f *Form) Problem(value string) say.Phrase {
	switch number := strings.TrimSuffix(value, SPUUSuffix); {
	case value == "":
	case f.Is == "access" && strings.Trim(value, "RWH") != "":
		return say.That("which is not made of R, W and H")
	case f.Is == "agenda" && !isNumbered(value, "A", "X"):
		return say.That("and the code of an agenda is A and digits")
	case f.Is == "activity" && !isNumbered(value, "CR", "PC", "XR"):
		return say.That("and the code of an activity is CR or PC, and digits")
	case f.Is != "subject" || IsSubject(value) || isNumbered(value, "KO", "KU"):
	case len(number) < subjectDigits && isDigits(number):
		return say.That("which looks like an IČO without its leading zeros")
	default:
		return say.That("which is neither an OVM (00007064), an SPUU (28195604.9999) nor a category (KO11, KU20)")
	}
	return say.Phrase{}
}

func isNumbered(code string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(code, prefix) && isDigits(code[len(prefix):]) })
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(char rune) bool { return char < '0' || char > '9' })
}
