package child

import (
	"io"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Tail keeps the end of what is written to it, and passes all of it on to Also, if that is set.
type Tail struct {
	Also io.Writer
	lock sync.Mutex
	text []byte
}

func (t *Tail) Write(data []byte) (int, error) {
	const kept = 2000
	t.lock.Lock()
	defer t.lock.Unlock()
	t.text = append(t.text, data...)
	t.text = t.text[max(len(t.text)-kept, 0):]
	if t.Also != nil {
		// A console that has gone must not block the command.
		_, _ = t.Also.Write(data)
	}
	return len(data), nil
}

// Quoted words the last lines as the end of a sentence. It is zero if nothing was printed.
// A script gives its reason last and a database's client first, so a long text loses its middle.
func (t *Tail) Quoted() say.Phrase {
	const half = 200
	t.lock.Lock()
	defer t.lock.Unlock()
	text := []rune(strings.Join(strings.Fields(strings.ToValidUTF8(string(t.text), "?")), " "))
	if len(text) == 0 {
		return say.Phrase{}
	} else if len(text) > 2*half {
		text = []rune(string(text[:half]) + " … " + string(text[len(text)-half:]))
	}
	return say.That(", and printed: %s", say.Unparsed(string(text)))
}
