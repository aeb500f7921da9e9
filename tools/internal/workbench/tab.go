package workbench

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"reflect"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// A form belongs to its tab. The browser keeps it and sends all of it each time, so no tab can change what another shows.

// kept is what the page itself has put into a tab's form. It travels in one hidden field.
type kept struct {
	Lang string
	// Secrets is the key of the tab's certificate and passwords, which stay in the server's memory.
	Secrets string
	// Schemas is nil until the tab has added or removed a bundle.
	Schemas *config.Layers
	// Drafts holds what was typed for each service while another is chosen, and Jobs the last job of each screen.
	Drafts, Jobs map[string]string
	Reply        reply
}

// reply answers the last button that was pressed on a screen.
type reply struct {
	Screen, Notice, Problem string
	// Setting names the field that mends the problem.
	Setting  string
	Question *question
}

// question asks before invalid requests are sent.
type question struct {
	// Action is what the user has asked for, and Target is where the requests would go.
	Action, Target string
}

// secrets are never changed once they have a key, since a duplicated tab has the same key.
type secrets struct {
	password string
	// address is that of the endpoint, if one with a password was typed.
	address string
	// tlsFiles holds the chosen files by their fields' names. forgotten names the fields whose configured files are out of use.
	tlsFiles  map[string]tlsFile
	forgotten []string
}

// visit is one request of a tab.
type visit struct {
	*Workbench
	screen string
	form   *form
	sent   *submission
	judge  *judging.Judge
}

// visitOf lays what a tab has sent over the configuration. After an error the visit can still be shown.
func (w *Workbench) visitOf(r *http.Request, screen string, sent *submission) (*visit, error) {
	v := &visit{Workbench: w, screen: screen, form: newForm(w.config), sent: sent}
	f := v.form
	// A new tab sends none.
	_ = json.Unmarshal([]byte(sent.Get("kept")), &f.kept)
	if known, isKnown := w.secrets[f.kept.Secrets]; isKnown {
		f.secrets = known
		f.tlsFiles = maps.Clone(known.tlsFiles)
	}
	if f.kept.Drafts == nil || f.kept.Jobs == nil {
		f.kept.Drafts, f.kept.Jobs = map[string]string{}, map[string]string{}
	}
	f.Lang = languageFor(r.URL.Query().Get("lang"), f.kept.Lang, f.Lang, r.Header.Get("Accept-Language"))
	if f.kept.Reply.Screen != screen || f.kept.Lang != f.Lang {
		f.kept.Reply = reply{}
	}
	if r.URL.Query().Has("job") {
		f.kept.Jobs[screen] = r.URL.Query().Get("job")
	}
	f.Schemas = *cmp.Or(f.kept.Schemas, &f.Schemas)
	err := cmp.Or(f.take(sent), v.openSchemas(f.Schemas))
	if v.judge == nil {
		v.judge = judging.NewJudge(schemaset.Builtin(), f.Limit())
	}
	return v, cmp.Or(err, v.takeRequest())
}

// openSchemas remembers the last bundles, because opening them takes longer than a key stroke.
func (v *visit) openSchemas(paths []string) error {
	const mostRemembered = 4
	key := strings.Join(paths, "\n")
	if v.judges[key] == nil {
		schemas, err := schemaset.Open(paths...)
		if err != nil {
			return err
		} else if len(v.judges) == mostRemembered {
			clear(v.judges)
		}
		v.judges[key] = judging.NewJudge(schemas, v.form.Limit())
	}
	v.form.Schemas, v.judge = paths, v.judges[key]
	return nil
}

// keep returns the hidden field for the tab, and stores its secrets if they have changed.
func (v *visit) keep() string {
	f := v.form
	if !reflect.DeepEqual(f.secrets, v.secrets[f.kept.Secrets]) {
		f.kept.Secrets = rand.Text()
		v.secrets[f.kept.Secrets] = f.secrets
	}
	f.kept.Lang = f.Lang
	// Strings and maps of them always encode.
	text, _ := json.Marshal(f.kept)
	return string(text)
}
