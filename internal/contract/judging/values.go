package judging

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// These rules are about values that the schema accepts and that nobody can have meant.

var (
	stackTrace = lazy.Pattern(`\bat [\w$./<>]+\([\w$ ]+(?:\.\w+:\d+)?\)|\b(?:at|v) \w+(?:\.[\w<>` +
		"`" + `]+){2,}\(|\bat .*\.[cm]?[jt]s:\d+:\d+|` +
		`Traceback \(most recent|Stack trace:|(?m:^#\d+ .*\(\d+\): )|goroutine \d+ \[|ORA-06512`)
	// UTF-8 that was read as windows-1250, ISO-8859-2 or their Western twins has one of these pairs for each Czech letter.
	misread = lazy.Pattern(`\x{FFFD}|[ÃĂÄÅĹ][\x{80}-\x{BF}\x{2013}-\x{203A}™ˇ˘˝ľĽŻżłşťŤŚŒŸšž]`)
	// A question mark at the end of a word may be meant.
	lostLetter   = lazy.Pattern(`\pL\?+\p{Ll}`)
	escapedTwice = lazy.Pattern(`&(?:amp|lt|gt|quot|apos|#\d+|#x[[:xdigit:]]+);|\\u00[[:xdigit:]]{2}|\\u01[[:xdigit:]]{2}`)
	programsWord = lazy.Pattern(
		`^(?:null|NULL|None|nil|undefined|NaN|\[object \w+\]|System\.[\w.\[\]]+|[\w.$]+\.[\w$]+@[0-9a-f]{4,}|Optional[.\[].*|\$\{.*\})$`)
)

func (m *Message) checkValues() {
	// A service that we have no description of may mean anything by its values.
	if len(m.Service.Records) == 0 {
		for _, text := range m.Payload.FindAll("VysledekPopis") {
			m.checkFreeText(text)
		}
		return
	}
	m.checkValuesBelow(m.Payload)
}

func (m *Message) checkValuesBelow(parent *xmltree.Node) {
	for _, node := range parent.Children {
		switch {
		case len(node.Children) > 0:
			m.checkValuesBelow(node)
		case m.isMasked(node):
		case node.Name == "VysledekPopis":
			m.checkFreeText(node)
		default:
			m.checkValue(node)
		}
	}
	m.checkRepeats(parent)
}

func (m *Message) checkFreeText(node *xmltree.Node) {
	if !m.isMasked(node) && strings.ContainsAny(node.Text, "(:[-") && stackTrace().MatchString(node.Text) {
		m.report(rules.NoStackTrace, node, "%s holds a stack trace, which shows callers the inside of the system", say.Shorten(node.Name))
	} else if !m.isMasked(node) {
		m.checkLetters(node)
	}
}

func (m *Message) checkValue(node *xmltree.Node) {
	value := node.Value()
	for i := range m.Service.Forms {
		form := &m.Service.Forms[i]
		if form.Field != node.Name {
			continue
		}
		if problem := form.Problem(value); !problem.IsZero() {
			m.damaged(rules.Undamaged.From("OFN RPP").As(rules.WayForm), node, problem)
		}
	}
	switch half := len(value) / 2; {
	case value == "":
	case strings.HasPrefix(value, "0001-01-01"), strings.HasPrefix(value, "1970-01-01T00:00:00"):
		m.damaged(rules.Undamaged.As("placeholder"), node, say.That("which is what a program writes for no time at all"))
	case half >= 3 && value[:half] == value[half:] && strings.Trim(value, "0123456789") != "" && strings.Trim(value, value[:1]) != "":
		m.damaged(rules.Undamaged.As("twice"), node, say.That("which is one value written twice"))
	case isPlainCode(value):
	case mayBeProgramsWord(value) && programsWord().MatchString(value):
		m.damaged(rules.Undamaged.As("placeholder"), node, say.That("which is a program's word and no value"))
	default:
		m.checkLetters(node)
	}
}

// isPlainCode spares the patterns for nearly all values: numbers, times and codes such as A115.
func isPlainCode(value string) bool {
	for _, char := range []byte(value) {
		if char > 'Z' || char == '&' || char == '?' || char == '$' {
			return false
		}
	}
	return value != "NULL"
}

func (m *Message) checkLetters(node *xmltree.Node) {
	switch text := node.Text; {
	// The cheap test before each pattern spares it for nearly all text.
	case hasLeadByte(text) && misread().MatchString(text):
		m.damaged(rules.Undamaged.As(rules.WayLetters), node, say.That("whose letters were read in the wrong encoding"))
	case strings.Contains(text, "?") && lostLetter().MatchString(text) && !strings.Contains(text, "/"):
		m.damaged(rules.Undamaged.As(rules.WayLetters), node, say.That("which has question marks in place of letters"))
	case strings.ContainsAny(text, `&\`) && escapedTwice().MatchString(text):
		m.damaged(rules.Undamaged.As("escaped"), node, say.That("which was escaped twice"))
	}
}

func hasLeadByte(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r > 0x7F && strings.ContainsRune("\uFFFDÃĂÄÅĹ", r) })
}

func mayBeProgramsWord(value string) bool {
	return len(value) <= len("undefined") || strings.ContainsAny(value, "[.$")
}

func (m *Message) damaged(rule rules.Rule, node *xmltree.Node, why say.Phrase) {
	m.report(rule, node, "%s is %q, %s", say.Shorten(node.Name), say.Shorten(node.Text), why)
}

// checkRepeats looks for a child with the very content of an earlier one. Only a list has neighbours of one name.
func (m *Message) checkRepeats(parent *xmltree.Node) {
	var seen map[uint64]bool
	for i, node := range parent.Children {
		isItem := i > 0 && parent.Children[i-1].Name == node.Name || i+1 < len(parent.Children) && parent.Children[i+1].Name == node.Name
		if !isItem || !m.Valid || m.masked != nil || node.Name == "VysledekDetail" {
			continue
		}
		if seen == nil {
			seen = make(map[uint64]bool, len(parent.Children))
		}
		if content := node.Hash(); seen[content] {
			m.report(rules.NotDoubled, node, "%s stands twice in %s with the same content", node.Name, parent.Name)
		} else {
			seen[content] = true
		}
	}
}
