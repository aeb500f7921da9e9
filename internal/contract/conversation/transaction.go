package conversation

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Transaction is an IszrZadostId or GsbZadostId that an answer carried. A run keeps these, since the other cases may have
// been sent by another process or in another sitting.
type Transaction struct {
	ID, RequestID, Exchange string
	Line                    int
}

// TransactionOf returns the id of a response, if it has one that must not come again. The request is nil if a log lacks it.
func TransactionOf(request, response *judging.Message) (_ Transaction, counts bool) {
	id, askedUnder := response.TransactionID(), response.RequestID()
	if request != nil {
		askedUnder = request.RequestID()
	}
	// The queue may repeat the id that was asked for, and a refused request may have been given none.
	mayHaveNone := request == nil || !request.Valid
	if id == nil || response.Service.IsQueue() || id.Value() == judging.ZeroID && mayHaveNone {
		return Transaction{}, false
	}
	return Transaction{ID: lowered(id.Value()), RequestID: lowered(askedUnder.Value()), Line: id.Line}, true
}

func lowered(id string) string { return strings.ToLower(say.Shorten(id)) }

// Repeats remembers a transaction, and reports whether another request has got its id. The same request again may get the same answer.
func (j *Judge) Repeats(transaction Transaction) bool {
	mark := markOf(transaction.RequestID)
	earlier, isKnown := j.transactionIDs.swap(strings.TrimPrefix(transaction.ID, say.Hidden), mark)
	return isKnown && earlier != mark
}

// RepeatedID is Repeats for an answer. It returns the finding too.
func (j *Judge) RepeatedID(request, response *judging.Message) (_ model.Finding, isRepeated bool) {
	if transaction, counts := TransactionOf(request, response); !counts || !j.Repeats(transaction) {
		return model.Finding{}, false
	}
	id := response.TransactionID()
	return rules.FreshID.Finding(id, "%s %s was given to an earlier request too", id.Name, id.Value()), true
}
