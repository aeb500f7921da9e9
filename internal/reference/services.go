package reference

import (
	"cmp"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

type service struct {
	name, element string
	// system is the part of the namespace, and folder that of the schemas, where they are not ISZR's.
	system, folder string
	async          bool
	// mocked is set for a service of the user's schemas.
	mocked *mock

	wrongService func(*Call) Answer
	// checkHeader, if set, runs before the schema's verdict counts.
	checkHeader func(*Call) (refusal Answer, refused bool)
	answer      func(*Call) Answer
	render      func(*Call, Answer) *xmltree.Node
}

func (s *service) space() string {
	if s.mocked != nil {
		return s.mocked.Request.Space
	}
	return "urn:cz:isvs:" + cmp.Or(s.system, "iszr") + ":schemas:" + s.name + ":v1"
}

var services = map[string]*service{
	"E105": &e105, "E208": &e208, "E303": &e303, "E339": &e339, "G15": &g15,
	"E100": &e100, "E99": &e99, DeleteRoute: &deletion,
}

const unknownService = "Kód služby není definován nebo je neznámý."

func refuseAtGateway(*Call) Answer { return Refusal("NEVALIDNI ZADOST", unknownService) }

func refuseInRPP(*Call) Answer { return Outcome(Error, "NEVALIDNI ZADOST", unknownService) }

// Serves reports whether the endpoint has a service of this code.
func Serves(code string) bool { return services[code] != nil }
