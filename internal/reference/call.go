package reference

import (
	"errors"
	"mime"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// Stage is a point in a call at which hooks run.
type Stage int

// The stages in order, each named for what has just happened. A refusal skips ahead.
const (
	Received Stage = iota
	Parsed
	Validated
	Answered
	Rendered
	// Acknowledged follows Rendered in asynchronous mode, when Response has become the acknowledgement.
	Acknowledged
	Enveloped
	Written
)

// Hook changes the calls of one service, or of all if Code is empty.
type Hook struct {
	Code  string
	Stage Stage
	Apply func(*Call)
}

// Call is one request on its way to a reply.
type Call struct {
	Code, Method string
	Async        bool
	Wire         *soap.Message
	// HTTP is the request as it came. Its body has been read.
	HTTP  *http.Request
	Now   time.Time
	Data  Data
	Queue *Queue

	Request, Payload *xmltree.Node
	Violations       []xsd.Violation
	// Fault, once set, is the answer.
	Fault  *Fault
	Answer Answer
	// TransactionID is the IszrZadostId or GsbZadostId.
	TransactionID      string
	Response, Envelope *xmltree.Node
	Style              xmltree.Style
	// Reply is what is sent. Once its Status is set, nothing more is processed.
	Reply Reply
	// Provenance goes into the reply's header, for an answer that is not the reference's own.
	Provenance string
	// IsPrepared says that a hook has given the call a whole answer, which no later one should replace.
	IsPrepared bool

	server  *Server
	service *service
	// hooks are this call's own. They run after those of the server.
	hooks []Hook
}

// Fault is a SOAP Fault, with its code's local name.
type Fault struct{ Code, Text string }

// Reply is an HTTP response.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
	// Dropped closes the connection in place of any reply.
	Dropped bool
}

// Text returns a reply in plain text.
func Text(status int, text string) Reply {
	return Reply{Status: status, Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}}, Body: []byte(text + "\n")}
}

// Parameter returns a parameter of the request, or nil.
func (c *Call) Parameter(name string) *xmltree.Node {
	return c.Payload.Child("Zadost").First().Child(name)
}

func (c *Call) process() {
	c.TransactionID = uuid.NewString()
	c.reach(Received)
	for _, step := range []func(){c.checkHTTP, c.parse, c.checkEnvelope, c.validate, c.answer, c.render} {
		if c.Reply.Status == 0 && c.Fault == nil {
			step()
		}
	}
	if c.Reply.Status == 0 {
		c.write()
	}
	c.reach(Written)
}

// Add gives this call hooks of its own. Those of the stage that has just been reached still run.
func (c *Call) Add(hooks ...Hook) { c.hooks = append(c.hooks, hooks...) }

func (c *Call) reach(stage Stage) {
	apply := func(hook Hook) {
		if hook.Stage == stage && (hook.Code == "" || hook.Code == c.Code) {
			hook.Apply(c)
		}
	}
	for _, hook := range c.server.hooks {
		apply(hook)
	}
	for i := 0; i < len(c.hooks); i++ {
		apply(c.hooks[i])
	}
}

func (c *Call) checkHTTP() {
	switch mediaType, _, _ := mime.ParseMediaType(c.Wire.Header.Get("Content-Type")); {
	case c.Method != http.MethodPost:
		c.Reply = Text(http.StatusMethodNotAllowed, "POST a SOAP request, or GET ?wsdl.")
		c.Reply.Header.Set("Allow", http.MethodPost)
	case mediaType != "text/xml" && mediaType != "multipart/related":
		c.Reply = Text(http.StatusUnsupportedMediaType, "Send text/xml.")
	}
}

func (c *Call) parse() {
	unpacked, err := c.Wire.Unpack(MaxRequest)
	var text []byte
	if err == nil {
		text, err = charset.XML(unpacked.Document, unpacked.Charset)
	}
	if stale := new(charset.Mismatch); err == nil || errors.As(err, &stale) && stale.Stale {
		c.Request, err = xsd.Parse(text)
	}
	if err != nil {
		c.Fault = &Fault{"Client", "The request cannot be read: " + err.Error()}
		return
	}
	c.reach(Parsed)
}

func (c *Call) checkEnvelope() {
	body := c.Request.Child("Body")
	switch {
	case c.Request.Name == "Envelope" && c.Request.Space != soap.Space:
		c.Fault = &Fault{"VersionMismatch", "The Envelope is not that of SOAP 1.1."}
	case c.Request.Name != "Envelope" || !body.Is(soap.Space, "Body") || len(body.Children) != 1:
		c.Fault = &Fault{"Client", "The request is not an Envelope with one Body child."}
	}
	for _, entry := range c.Request.Child("Header").Elements() {
		understood := entry.Is(soap.ActionSpace, "Action")
		isForUs := slices.Contains([]string{"", soap.NextActor}, entry.AttrIn(soap.Space, "actor"))
		if entry.AttrIn(soap.Space, "mustUnderstand") == "1" && isForUs && !understood && c.Fault == nil {
			c.Fault = &Fault{"MustUnderstand", "The header " + entry.Name + " is not understood."}
		}
	}
	c.Payload = body.First()
}

// IsForOtherService reports whether the body does not fit the URL.
func (c *Call) IsForOtherService() bool {
	return !c.Payload.Is(c.service.space(), c.service.element)
}

func (c *Call) validate() {
	schemas := c.server.schemas
	if c.service.mocked != nil {
		schemas = c.service.mocked.schemas
	}
	schema, err := schemas.For(c.service.space(), c.service.element)
	if err != nil {
		c.Fault = &Fault{"Server", err.Error()}
		return
	}
	if !c.IsForOtherService() {
		c.Violations, _ = schema.Validate(c.Payload)
	}
	c.reach(Validated)
}

func (c *Call) answer() {
	c.Answer = c.Compute()
	c.reach(Answered)
}

// Compute answers the request as it now stands.
func (c *Call) Compute() Answer {
	if c.IsForOtherService() {
		return c.service.wrongService(c)
	}
	if c.service.checkHeader != nil {
		if refusal, refused := c.service.checkHeader(c); refused {
			return refusal
		}
	}
	if len(c.Violations) > 0 {
		return Refusal("NEVALIDNI DATA", c.Violations[0].Message)
	}
	return c.service.answer(c)
}

func (c *Call) render() {
	c.Response = c.service.render(c, c.Answer)
	c.reach(Rendered)
	// A request that is not even well made is refused at once.
	if c.Async && c.Fault == nil && c.Reply.Status == 0 && c.Answer.Body != nil && !c.IsForOtherService() {
		c.Queue.add(c.service.name, c.TransactionID, c.Response, c.Now)
		c.Response = c.service.render(c, Answer{Head: Status{Code: OK}})
		c.reach(Acknowledged)
	}
}

func (c *Call) write() {
	c.Reply = Reply{Status: http.StatusOK, Header: http.Header{"Content-Type": {soap.ContentType}}}
	if c.Provenance != "" {
		c.Reply.Header.Set(ProvenanceHeader, c.Provenance)
	}
	if c.Fault != nil {
		c.Reply.Status = http.StatusInternalServerError
		c.Response = xmltree.New(soap.Space, "Fault", xmltree.Leaf("", "faultcode", "soapenv:"+c.Fault.Code),
			xmltree.Leaf("", "faultstring", c.Fault.Text))
	}
	c.Envelope = soap.Envelope(c.Response)
	c.reach(Enveloped)
	c.Reply.Body = append([]byte(xmltree.Declaration), c.Envelope.Styled(c.Style)...)
}
