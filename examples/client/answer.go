package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The ways in which a call fails.
var (
	errConnection = errors.New("no answer")
	errOutage     = errors.New("an outage")
	errFault      = errors.New("a Fault")
	errInHead     = errors.New("CHYBA in the head")
	errInBody     = errors.New("CHYBA in the body")
)

type answer struct {
	changes          []change
	isCut, isPending bool
	ticket           string
	wait             time.Duration
}

// element is any XML element. Prefixes, comments and CDATA are the parser's business.
type element struct {
	XMLName  xml.Name
	Href     string    `xml:"href,attr"`
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

// all returns the descendants that have one of these names.
func (e element) all(names ...string) (found []element) {
	for _, child := range e.Children {
		if slices.Contains(names, child.XMLName.Local) {
			found = append(found, child)
		}
		found = append(found, child.all(names...)...)
	}
	return found
}

func (e element) first(names ...string) element { return append(e.all(names...), element{})[0] }

func (e element) value(names ...string) string { return strings.TrimSpace(e.first(names...).Text) }

func (e element) hasSubcode(subcode string) bool {
	details := e.all("VysledekSubKod")
	if makes("reads-first-detail") {
		details = details[:min(len(details), 1)]
	}
	return slices.ContainsFunc(details, func(detail element) bool { return detail.Text == subcode })
}

func read(response *http.Response, id string) (got answer, err error) {
	root, attachments, err := unwrap(response)
	if err != nil {
		return got, err
	}
	head := root.first("OdpovedInfo")
	if echoed := head.value("AgendaZadostId"); !strings.EqualFold(echoed, id) || echoed != id && makes("compares-id-exactly") {
		return got, errors.New("the answer is to another request")
	}
	seconds, _ := strconv.Atoi(head.value("CekaciCas"))
	got.ticket, got.wait = head.value("IszrZadostId"), time.Duration(seconds)*time.Second
	got.isPending = head.hasSubcode("PROBIHA ZPRACOVANI")
	if packed := root.all("KomprimovanaData"); packed != nil && !makes("does-not-unpack") {
		if root, err = unpack(packed[0], attachments); err != nil {
			return got, err
		}
	}
	body := root.first("AplikacniStatus")
	switch {
	case got.isPending:
		return got, nil
	case body.value("VysledekKod") == "CHYBA":
		return got, errInBody
	case head.value("VysledekKod") == "CHYBA", root.first("OdpovedInfo").value("VysledekKod") == "CHYBA":
		return got, errInHead
	case head.value("VysledekKod") != "OK" && makes("head-warning-is-error"), body.hasSubcode("PREKROCEN POCET") && makes("cut-is-error"):
		return got, errors.New("the status is not OK")
	}
	got.isCut = body.hasSubcode("PREKROCEN "+*cutCode) || root.first("OdpovedInfo").hasSubcode("PREKROCEN "+*cutCode)
	got.changes, err = changesIn(root)
	return got, err
}

func changesIn(root element) (changes []change, err error) {
	for _, record := range root.all("ZmenaTypA", "ZmenaTypP", "ZmenaTypR", "ZmenaOpravneni") {
		id, notNumber := strconv.ParseInt(record.value("IdZpravy", "ZmenaId"), 10, mistakenBits())
		at, notTime := time.Parse(time.RFC3339Nano, mistakenTime(record.value("CasZpracovani", "ZmenaDatumCas")))
		if err := errors.Join(notNumber, notTime); err != nil && makes("reads-half-an-answer") {
			break
		} else if err != nil {
			return nil, err
		}
		if kind := record.value("ZmenaTyp"); kind != "ZAPIS" && kind != "UKONCENI" && makes("knows-two-kinds") {
			return nil, fmt.Errorf("unknown ZmenaTyp %s", kind)
		}
		values := map[string]string{}
		for _, field := range record.Children {
			values[field.XMLName.Local] = strings.TrimSpace(field.Text)
		}
		changes = append(changes, change{cursor{id, at}, values})
	}
	return changes, nil
}

// unwrap returns the envelope, and the attachments of MTOM by their ids.
func unwrap(response *http.Response) (root element, attachments map[string][]byte, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	if mediaType != "multipart/related" || makes("no-mtom") {
		root, err = parse(response.Body, parameters["charset"])
		return root, nil, err
	}
	attachments = map[string][]byte{}
	for parts := multipart.NewReader(response.Body, parameters["boundary"]); err == nil; {
		var part *multipart.Part
		if part, err = parts.NextPart(); err == nil {
			attachments["cid:"+strings.Trim(part.Header.Get("Content-ID"), "<>")], err = io.ReadAll(part)
		}
	}
	if errors.Is(err, io.EOF) {
		root, err = parse(bytes.NewReader(attachments["cid:"+strings.Trim(parameters["start"], "<>")]), "")
	}
	return root, attachments, err
}

func unpack(packed element, attachments map[string][]byte) (element, error) {
	data, isAttached := attachments[packed.first("Include").Href]
	if !isAttached {
		// What is no base64 is no gzip either.
		data, _ = base64.StdEncoding.DecodeString(packed.value("Base64Data"))
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return element{}, err
	}
	return parse(unzipped, "")
}

// parse believes a byte-order mark first, and then the charset of Content-Type.
func parse(body io.Reader, charset string) (root element, err error) {
	encoding, err := htmlindex.Get(cmp.Or(charset, "utf-8"))
	if err != nil {
		return root, err
	}
	if !makes("assumes-utf-8") {
		body = transform.NewReader(body, unicode.BOMOverride(encoding.NewDecoder()))
	}
	text, err := io.ReadAll(body)
	if err != nil && makes("reads-half-an-answer") {
		text, err = mistakenlyMended(text), nil
	}
	switch {
	case err != nil:
		return root, err
	case makes("limits-answer-size") && len(text) > 256<<10:
		return root, errors.New("the answer is too large")
	case makes("expects-prefix") && !bytes.Contains(text, []byte("<soapenv:Body>")):
		return root, errors.New("no soapenv:Body")
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	err = decoder.Decode(&root)
	return root, err
}
