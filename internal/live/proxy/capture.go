package proxy

import (
	"bytes"
	"context"
	"errors"
	"io"

	"golang.org/x/sync/semaphore"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// capture keeps a copy of a body as it passes, for as long as there is room.
type capture struct {
	// ctx is that of the client's request.
	ctx    context.Context
	memory *semaphore.Weighted
	limit  soap.Limit
	pieces [][]byte
	size   int64
	// lost says why the copy is not whole.
	lost say.Phrase
}

func (p *Proxy) newCapture(ctx context.Context) *capture {
	return &capture{ctx: ctx, memory: p.memory, limit: p.config.Limit()}
}

// keep stores a piece of the body. It returns false if there is no room for it.
func (c *capture) keep(piece []byte) bool {
	switch {
	case !c.lost.IsZero():
	case soap.Limit(c.size+int64(len(piece))) > c.limit:
		c.lost = say.Reason(&soap.TooLargeError{Limit: c.limit})
	case !c.memory.TryAcquire(int64(len(piece))):
		c.lost = say.That("too many large messages passed at once to keep them all")
	default:
		c.pieces, c.size = append(c.pieces, bytes.Clone(piece)), c.size+int64(len(piece))
	}
	return c.lost.IsZero()
}

func (c *capture) announce(length int64) {
	if soap.Limit(length) > c.limit {
		c.lost = say.Reason(&soap.TooLargeError{Limit: c.limit})
	}
}

func (c *capture) release() {
	c.memory.Release(c.size)
	c.pieces, c.size = nil, 0
}

func (c *capture) body() []byte {
	if len(c.pieces) == 1 {
		return c.pieces[0]
	}
	return bytes.Join(c.pieces, nil)
}

// readAhead captures a request before it is forwarded, so that it is judged even if the endpoint never reads it.
func (c *capture) readAhead(body io.ReadCloser, length int64) io.ReadCloser {
	c.announce(length)
	var again []io.Reader
	piece := make([]byte, 4<<10)
	for c.lost.IsZero() {
		count, err := body.Read(piece)
		if !c.keep(piece[:count]) {
			again = append(again, bytes.NewReader(piece[:count]))
		} else {
			again = append(again, bytes.NewReader(c.pieces[len(c.pieces)-1]))
		}
		if err != nil && !errors.Is(err, io.EOF) {
			if c.lost = c.cutOff(); !c.lost.Equal(stopped) {
				c.lost = say.That("the client broke off its request")
			}
		} else if err != nil {
			return io.NopCloser(io.MultiReader(again...))
		}
	}
	return io.NopCloser(io.MultiReader(append(again, body)...))
}

// tee captures a response while the client gets it. It calls atEnd before it hands over the last bytes.
func (c *capture) tee(body io.ReadCloser, length int64, atEnd func()) io.ReadCloser {
	c.announce(length)
	return &teed{ReadCloser: body, into: c, atEnd: atEnd}
}

type teed struct {
	io.ReadCloser
	into  *capture
	atEnd func()
	ended bool
}

func (t *teed) Read(piece []byte) (int, error) {
	count, err := t.ReadCloser.Read(piece)
	if !t.into.keep(piece[:count]) {
		t.into.release()
	}
	if t.ended = errors.Is(err, io.EOF); t.ended {
		t.atEnd()
	} else if err != nil {
		t.into.lost = t.into.lost.Or(t.into.cutOff()).Or(say.That("the endpoint broke off its response"))
	}
	return count, err
}

// Close comes early when the answer can no longer be written to the client.
func (t *teed) Close() error {
	if !t.ended {
		t.into.lost = t.into.lost.Or(t.into.cutOff()).Or(gaveUp)
	}
	return t.ReadCloser.Close()
}

var (
	gaveUp  = say.That("the client gave up before the answer was whole").Advise("if the endpoint is slow, raise the client's timeout")
	stopped = say.That("the proxy was stopped during the call")
)

// cutOff says who has ended the call on our side of the endpoint, if anyone has.
func (c *capture) cutOff() say.Phrase {
	if errors.Is(context.Cause(c.ctx), transport.ErrStopped) {
		return stopped
	} else if c.ctx.Err() != nil {
		return gaveUp
	}
	return say.Phrase{}
}
