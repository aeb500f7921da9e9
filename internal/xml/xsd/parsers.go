package xsd

// #include "bridge.h"
import "C"

// parser is kept between small documents, since they use the same names, which it then has interned.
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
