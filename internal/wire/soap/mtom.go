package soap

import (
	"bytes"
	"encoding/base64"
	"io"
	"mime/multipart"
	"net/url"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// XOPSpace is the namespace of a reference to an attachment.
const XOPSpace = "http://www.w3.org/2004/08/xop/include"

const (
	multipartRelated = "multipart/related"
	maxParts         = 1000
)

// leadingBoundary recognises an MTOM body that was saved without its Content-Type.
func leadingBoundary(body []byte) string {
	const longestBoundaryLine = 80
	line, _, _ := bytes.Cut(bytes.TrimLeft(body[:min(len(body), 2*longestBoundaryLine)], "\r\n"), []byte("\n"))
	if boundary, found := bytes.CutPrefix(line, []byte("--")); found {
		return string(bytes.TrimSpace(boundary))
	}
	return ""
}

func unpackMTOM(body []byte, parameters map[string]string) (Unpacked, error) {
	if parameters["boundary"] == "" {
		return Unpacked{}, say.Errorf("its Content-Type is multipart/related but names no boundary")
	}
	unpacked := Unpacked{Attachments: map[string][]byte{}}
	start, rootFound := contentID(parameters["start"]), false
	parts := multipart.NewReader(bytes.NewReader(body), parameters["boundary"])
	for range maxParts {
		part, err := parts.NextPart()
		// Only a bare io.EOF marks the closing boundary. A wrapped one means that it is missing.
		if err == io.EOF { //nolint:errorlint // See above.
			if !rootFound {
				return Unpacked{}, say.Errorf("its MTOM package has no root part %s", parameters["start"])
			}
			return unpacked, nil
		}
		var content []byte
		if err == nil {
			content, err = readPart(part)
		}
		if err != nil {
			return Unpacked{}, say.Errorf("its MTOM package is broken or cut short: %v", say.Unparsed(err.Error()))
		}
		if id := contentID(part.Header.Get("Content-ID")); rootFound || start != "" && id != start {
			unpacked.Attachments[id] = content
			continue
		}
		mediaType, partParameters := parseContentType(part.Header.Get("Content-Type"))
		unpacked.Document, unpacked.MediaType, unpacked.Charset, rootFound = content, mediaType, partParameters["charset"], true
	}
	return Unpacked{}, say.Errorf("its MTOM package has more than %d parts", maxParts)
}

func readPart(part *multipart.Part) ([]byte, error) {
	if strings.EqualFold(part.Header.Get("Content-Transfer-Encoding"), "base64") {
		return io.ReadAll(base64.NewDecoder(base64.StdEncoding, part))
	}
	return io.ReadAll(part)
}

func contentID(header string) string { return strings.Trim(header, "<> ") }

// Attachment returns the part that a cid: reference names.
func (u *Unpacked) Attachment(reference string) ([]byte, error) {
	id := strings.TrimPrefix(strings.TrimSpace(reference), "cid:")
	if content, found := u.Attachments[id]; found {
		return content, nil
	}
	if unescaped, err := url.PathUnescape(id); err == nil && u.Attachments[unescaped] != nil {
		return u.Attachments[unescaped], nil
	}
	return nil, say.Errorf("it refers to the attachment %q, which the message does not carry", reference)
}

// Inline replaces each xop:Include by its attachment in base64, which is the form that the schema describes.
// On an error it also returns the reference at fault.
func (u *Unpacked) Inline(root *xmltree.Node, limit Limit) (*xmltree.Node, error) {
	for _, include := range root.FindAll("Include") {
		if include.Space != XOPSpace {
			continue
		}
		if parent := include.Parent; parent == nil || len(parent.Children) > 1 || parent.Value() != "" {
			return include, say.Errorf("xop:Include has to be the only content of its element")
		}
		content, err := u.Attachment(include.Attr("href"))
		if err != nil {
			return include, err
		}
		if limit -= Limit(len(content)); limit < 0 {
			return include, say.Errorf("its references to attachments add up to more than the size limit")
		}
		include.Parent.SetText(base64.StdEncoding.EncodeToString(content))
	}
	return nil, nil
}
