package soap

import (
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Request is an envelope that is being edited, with the schema that says where its elements go.
type Request struct {
	Envelope *xmltree.Node
	schemamodel.Instance
}

// NewRequest copies the message that payload stands in. A bare payload gets an envelope.
func NewRequest(payload *xmltree.Node, declaration *schemamodel.Element) *Request {
	var envelope *xmltree.Node
	if payload.Parent == nil {
		envelope = Envelope(payload.Clone())
	} else {
		envelope = payload.Parent.Parent.Clone()
	}
	return &Request{envelope, schemamodel.Instance{Payload: envelope.Child("Body").First(), Declaration: declaration}}
}

// Clone returns a copy that can be edited on its own.
func (r *Request) Clone() *Request { return NewRequest(r.Payload, r.Declaration) }

// Header returns the SOAP header, adding one if there is none.
func (r *Request) Header() *xmltree.Node {
	if r.Envelope.Child("Header") == nil {
		r.Envelope.Insert(0, xmltree.New(Space, "Header"))
	}
	return r.Envelope.Child("Header")
}
