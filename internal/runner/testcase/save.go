package testcase

import (
	"cmp"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// evidence saves the exchanges that a case rests on, and controls those that only accompany them. The latter go beside the baselines.
type (
	evidence struct{ *T }
	controls evidence
)

func (e evidence) Name() string             { return e.result.ID }
func (c controls) Name() string             { return c.result.ID }
func (c controls) Redact(a *sender.Attempt) { evidence(c).Redact(a) }

func (e evidence) Redact(a *sender.Attempt) {
	e.redactor.Headers = a.Of.To.SecretHeaders
	e.redactor.Exchange(a.Exchange)
	a.Trouble, a.Listed.What = e.redactor.Phrase(a.Trouble), e.redactor.Phrase(a.Listed.What)
}

func (e evidence) Discard(a *sender.Attempt, reason say.Phrase, isSentAgain bool) {
	e.save(&e.result.Exchanges, e.result.ID, a, reason, isSentAgain)
}

func (c controls) Discard(a *sender.Attempt, reason say.Phrase, isSentAgain bool) {
	if c.controlsID == "" {
		c.controlsID = c.session.newHelperID("control", c.Subject)
	}
	c.save(&c.result.Baselines, c.controlsID, a, reason, isSentAgain)
}

// keep saves an exchange that is judged. It notes the transaction id, so that a repeat anywhere in the run is found.
func (e evidence) keep(a *sender.Attempt) {
	a.Listed.Rows = a.Observed
	if a.Response != nil {
		a.Listed.Records = len(cmp.Or(a.Response.Queued, a.Response).Records)
	}
	e.save(&e.result.Exchanges, e.result.ID, a, say.Phrase{}, false)
	if transaction, counts := conversation.TransactionOf(a.Request, a.Response); counts {
		transaction.ID, transaction.RequestID = e.storedID(transaction.ID), e.storedID(transaction.RequestID)
		transaction.Exchange = a.Listed.Path
		e.result.Transactions = append(e.result.Transactions, transaction)
	}
}

// storedID puts a digest in place of an id that is masked, since results are saved.
func (t *T) storedID(id string) string {
	if t.redactor.Phrase(say.Raw(id)).String() != id {
		return say.Hidden + uuid.NewSHA1(uuid.Nil, []byte(id)).String()
	}
	return id
}

// save takes the reason why the exchange is not judged, if it is not.
func (t *T) save(list *model.Exchanges, owner string, a *sender.Attempt, reason say.Phrase, isSentAgain bool) {
	to, x, listed := a.Of.To, a.Exchange, &a.Listed
	if t.ctx.Err() != nil && a.Failure != nil {
		reason = Interrupted
	}
	t.redactor.Headers = to.SecretHeaders
	safe, masked := t.redactor.Exchange(x)
	record := runfolder.Record{Service: to.Code, Namespace: to.Namespace, Element: to.Request, Expect: a.Of.Expect, Masked: masked}
	record.Deliberate = len(a.Request.Findings) > 0 || !a.Request.Unjudged.IsZero() || a.Of.Expect.Exempt
	record.Unjudged.Phrase = t.redactor.Phrase(reason)
	if isSentAgain {
		// The advice is for a case that ends here.
		listed.RetriedFor, _ = record.Unjudged.Split()
	}
	listed.Path = t.session.Folder.Stem(owner, len(*list)+1)
	listed.Service, listed.Status, listed.Millis = to.Code, x.Status, runfolder.Millis(x.Duration)
	listed.What, listed.FromReference = t.redactor.Phrase(listed.What), reference.IsOwn(x.Response)
	for i, trait := range listed.Traits {
		listed.Traits[i] = t.redactor.Phrase(say.Raw(trait)).String()
	}
	*list = append(*list, *listed)
	if t.session.Preview != nil {
		t.session.Preview(t.result.ID, safe)
	}
	if err := t.session.Folder.Save(listed.Path, safe, record, to.TLS); err != nil {
		t.CannotJudge("cannot save the exchange: %v", err)
	}
}
