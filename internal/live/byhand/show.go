package byhand

import (
	"cmp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// showRefused shows a request that is not sent, with the lines that its findings refer to.
func (c *Call) showRefused(x *soap.Exchange, request *judging.Message) {
	redactor := c.run.Config.Redactor()
	safe, _ := redactor.Exchange(x)
	for i, line := range strings.Split(strings.TrimSpace(string(safe.Request.Body)), "\n") {
		c.Console.Printf("%4d  %s\n", i+1, say.Safe(line))
	}
	c.Console.Printf("\n")
	c.showFindings(judging.Request, request, redactor)
	c.Console.Line("The request is invalid, and was not sent. --send-invalid sends it all the same.")
}

// redactorFor returns one that knows the masked values and the secrets of an exchange.
func (c *Call) redactorFor(x *soap.Exchange, to config.Target) *redact.Redactor {
	redactor := c.run.Config.Redactor()
	redactor.Headers = to.SecretHeaders
	redactor.Exchange(x)
	return redactor
}

func (c *Call) showUnjudged(why say.Phrase) {
	c.Answer.TellMend(why)
	c.Console.Line("could not judge: %s", why)
}

// show prints the status and the findings of an exchange, and the answer itself if that is the last.
// Of E100's "wait" it prints only the findings.
func (c *Call) show(judged *conversation.Turn, to config.Target, isLast bool) {
	x, response := judged.Exchange, judged.Response
	redactor := c.redactorFor(x, to)
	if judged.Original != nil {
		redactor.Learn(judged.Original.Wire)
	}
	if isLast {
		safe, _ := redactor.Exchange(x)
		c.showAnswer(safe, response.Findings.Outcome(false))
	} else if judged.Request.Service.IsQueue() {
		c.showFindings(judging.Response, response, redactor)
		return
	}
	summary := cmp.Or(response.Queued, response).Summary()
	if !isLast {
		summary = say.That("queued as %s", say.Shorten(response.TransactionID().Value()))
	}
	c.Console.Line("%s: HTTP %d in %d ms: %s", judged.Request.Service.Label(), x.Status, x.Duration.Milliseconds(), redactor.Phrase(summary))
	if isLast && (c.run.Config.Reference || reference.IsOwn(x.Response)) {
		c.Console.Line("Note: %s", say.That("all this was %s", model.ReferenceNotice))
	}
	c.showFindings(judging.Request, judged.Request, redactor)
	if !judged.Unjudged.IsZero() {
		c.showUnjudged(withSetting(redactor.Phrase(judged.Unjudged), judged))
		return
	}
	c.showFindings(judging.Response, response, redactor)
}

// withSetting names the setting to look at, if the answer itself has not shown which it is.
func withSetting(why say.Phrase, judged *conversation.Turn) say.Phrase {
	switch kind := judged.Obstacle.Kind; {
	case why.Mending() != nil || kind == judging.Unavailable:
		return why
	case kind == judging.Unauthorised && judged.Origin == judging.Own:
		return why.MendedBy("identity", say.Phrase{})
	case kind == judging.Unauthorised:
		return why.MendedBy("cert", say.Phrase{})
	}
	return why.MendedBy("endpoint", say.Phrase{})
}

func (c *Call) showFindings(half string, message *judging.Message, redactor *redact.Redactor) {
	var findings model.Findings
	for _, finding := range message.Findings {
		findings = append(findings, redactor.Finding(finding))
	}
	language := c.Console.Language
	shown := reports.Message{Path: model.Name(half).In(language), Findings: findings.In(language), Omitted: message.Omitted}
	c.Console.Printf("%s", console.Findings(shown, language))
	if !message.UnjudgedPart().IsZero() {
		c.showUnjudged(redactor.Phrase(message.UnjudgedPart()))
	}
}

// showAnswer gives a program the answer as it came, or the result that E100 has delivered. A person gets it laid out.
func (c *Call) showAnswer(x *soap.Exchange, outcome reports.Outcome) {
	response, text := c.run.Judge.Response(x), x.Response.Body
	if unpacked, err := x.Response.Unpack(c.run.Judge.Limit); err == nil {
		text = unpacked.Document
	}
	if c.Answer.HasPage() && response.Payload != nil {
		table := tableOf(cmp.Or(response.Queued, response), c.Answer.Language)
		if table.Outcome == reports.Passed {
			// Most findings need the request too.
			table.Outcome = outcome
		}
		c.Answer.TellPage(terminal.Event{Answer: table})
	}
	root := response.Root
	if response.Queued != nil && response.Queued.Payload != nil {
		root = soap.Envelope(response.Queued.Payload.Clone())
		text = root.Bytes()
	}
	if !c.Answer.IsLive() {
		c.Answer.Printf("%s", text)
		return
	}
	if root != nil {
		text = root.Styled(xmltree.Style{Remarks: shorten(root, c.Answer.Language)})
	} else {
		text = []byte(say.ShortenTo(strings.ToValidUTF8(string(text), "?"), 2000))
	}
	c.Answer.Printf("%s\n", say.SafeLines(string(text)))
}

// shorten keeps the first items and the last of each long list, and returns the remarks that say what is left out.
func shorten(root *xmltree.Node, language say.Language) map[*xmltree.Node]string {
	const mostItems = 10
	remarks := map[*xmltree.Node]string{}
	root.Walk(func(parent *xmltree.Node) {
		var kept []*xmltree.Node
		inRow := 0
		for i, child := range parent.Children {
			if inRow++; i > 0 && child.Name != parent.Children[i-1].Name {
				inRow = 1
			}
			isLast := i+1 == len(parent.Children) || parent.Children[i+1].Name != child.Name
			if inRow > mostItems && isLast {
				remarks[child] = language.Say("%d more %s; a redirected or saved answer has them all", inRow-mostItems, child.Name)
			}
			if inRow < mostItems || isLast {
				kept = append(kept, child)
			}
		}
		parent.Children = kept
	})
	return remarks
}
