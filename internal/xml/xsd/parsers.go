package xsd

// #include "bridge.h"
import "C"

import "fmt"

// parser is reused for small documents. They share their element names, which it then need not store again.
type parser struct {
	doc   *C.ec_document
	names nameCache
}

var idleParsers = make(chan *parser, 8)

func takeParser() *parser {
	select {
	case idle := <-idleParsers:
		return idle
	default:
		initialise()
		return &parser{doc: C.ec_new_document()}
	}
}

func (p *parser) giveBack(textSize int) {
	const largestText, mostNames = 1 << 18, 500
	if p.doc.status == C.EC_OK && textSize <= largestText && p.doc.names <= mostNames {
		select {
		case idleParsers <- p:
			return
		default:
		}
	}
	C.ec_free_document(p.doc)
}

// linkedVersion is set by a static build. It is Debian's full version, which also says which security fixes are in.
var linkedVersion string

// Version returns that of the libxml2 in use, which for a shared library need not be the one that was built against.
func Version() string {
	if linkedVersion != "" {
		return linkedVersion
	}
	initialise()
	number := int(C.ec_version())
	return fmt.Sprintf("%d.%d.%d", number/10000, number/100%100, number%100)
}
