package madeup

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Reply makes up a response to a request: about what was asked for, with only the data that was asked for, and with whole lists.
func Reply(schema *schemaset.Schema, root schemaset.Name, request schemamodel.Instance) (Message, error) {
	asked := slices.Concat(keys.Aifo.Used(request), keys.Ico.Used(request), keys.Address.Used(request))
	lookup, isLookup := keys.LookupOf(request.Declaration, schema.Model.Root(root.Space, root.Local))
	if isLookup {
		asked = lookup.Asked(request.Payload)
	}
	if len(asked) == 0 {
		asked = []*xmltree.Node{nil}
	}
	const mostSubjects = 100
	var whole Message
	for i, key := range asked[:min(len(asked), mostSubjects)] {
		if i > 0 && key.Name != asked[0].Name {
			continue
		}
		switch one, err := newReplier(request, key).make(schema, root); {
		case err != nil:
			return one, err
		case i == 0:
			whole = one
		default:
			addRecords(whole.Instance, one.Instance)
		}
	}
	if isLookup && lookup.Type == keys.Ico.Type {
		keepOneRecordEach(whole.Instance)
	}
	dropUnneededJoins(whole.Instance, request.Payload.Name)
	CompleteLists(whole.Instance, request.Payload)
	return whole, nil
}

// replier chooses the parts and the values of an answer about one subject.
type replier struct {
	request schemamodel.Instance
	// key is the request's element that names the subject. It may be nil.
	key    *xmltree.Node
	words  []string
	values [][2]string
	aifo   string
	// unwanted holds how the names start of the forms that the request did not choose. A request for RADKOVY gets no PolozkovaAdresa.
	unwanted []string
}

func newReplier(request schemamodel.Instance, key *xmltree.Node) *replier {
	name := request.Payload.Name
	r := &replier{request: request, key: key, words: keys.Words(request.Payload)}
	subject, address := keys.Plain(key.Value()), ""
	r.aifo = strconv.Itoa(max(firstFreeAifo(request.Payload), 1))
	if key != nil && key.Name == "LokalniAifo" {
		r.aifo, subject = key.Value(), cmp.Or(keys.Global(request.Payload, key.Value()), subject)
	}
	request.Part(request.Payload.Child("Zadost")).Walk(func(node *xmltree.Node, declaration *schemamodel.Element) {
		switch {
		case node.Value() == "":
		case node == key && declaration.IsOfType(keys.Aifo.Type):
			r.aifo, subject = key.Value(), cmp.Or(keys.Global(request.Payload, key.Value()), subject)
		case node == key && declaration.IsOfType(keys.Address.Type), node.Name == "Kod" && strings.Contains(name, "CtiAdres"):
			address = node.Value()
		case key == nil || node == key || node.Name != key.Name:
			r.values = append(r.values, [2]string{"/" + node.Name, node.Value()})
		}
		if key == nil {
			subject += "/" + node.Value()
		}
		r.noteChoice(node, declaration)
	})
	r.values = append(r.values, persona(subject, address)...)
	return r
}

func (r *replier) noteChoice(node *xmltree.Node, declaration *schemamodel.Element) {
	const stem = 5
	simple := declaration.Content().Value
	if simple == nil || !strings.HasPrefix(node.Name, "Format") || node.Value() == "VSECHNY" {
		return
	}
	for _, other := range simple.Enumeration {
		if other != node.Value() && len(other) >= stem {
			r.unwanted = append(r.unwanted, strings.ToLower(other[:stem]))
		}
	}
}

// firstFreeAifo returns the number for a person whom the request does not name.
func firstFreeAifo(request *xmltree.Node) int {
	first, _ := strconv.Atoi(request.Child("MapaAifo").Attr("lokalniAifoOd"))
	for _, listed := range keys.Aifo.Listed(request) {
		number, _ := strconv.Atoi(listed.Value())
		first = max(first, number+1)
	}
	return first
}

func (r *replier) make(schema *schemaset.Schema, root schemaset.Name) (Message, error) {
	const deepEnoughForAnAddress = 7
	return (&maker{reach: deepEnoughForAnAddress, replier: r}).make(schema, root)
}

// valuesFor returns those that fit an element, the best first.
func (r *replier) valuesFor(node *xmltree.Node, declaration *schemamodel.Element) (values []string) {
	if declaration.IsOfType(keys.Aifo.Type) {
		return []string{r.aifo}
	}
	path := node.Parent.Name + "/" + node.Name
	for _, known := range r.values {
		if (strings.HasSuffix(path, known[0]) || declaration.IsOfType(known[0])) && Fits(declaration.Content().Value, known[1]) {
			values = append(values, known[1])
		}
	}
	return values
}

// unusual matches what a person or a firm in good standing does not have, and what only an error brings.
var unusual = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`OrgOdpoved|Likvid|Opatrov|Spravc|Ukonceni|Odvolano|Zrus|Nespravn|Poskytnuti|Zastupc|Lokalit|Ostatni$|` +
		`^Mop|Prahy|Pismeno|RadekAdresy3|SeznamIco`)
})

// wants reports whether the answer should have an optional element.
func (r *replier) wants(child *schemamodel.Element, depth int) bool {
	const wrappers = 2
	isUnwanted := func(start string) bool { return strings.HasPrefix(strings.ToLower(child.Name), start) }
	switch {
	case aside().MatchString(child.Name), unusual().MatchString(child.Name), slices.ContainsFunc(r.unwanted, isUnwanted):
		return false
	case len(r.words) == 0:
		// Some clients, zeep for one, misread ROB's choices, so those are given only when they are asked for.
		return depth <= wrappers || !hasChoice(child.Content()) || !strings.Contains(child.Space, ":rob:")
	}
	return true
}

// keepAsked takes out the optional parts of a register's answer that SeznamUdaju does not name. It reports whether any is left.
func (r *replier) keepAsked(part schemamodel.Instance) (hasAny bool) {
	node := part.Payload
	isKey := node.Name == "Aifo" || node.Name == "Ico"
	if isKey || strings.HasSuffix(node.Name, "Status") || keys.IsAskedFor(node.Name, r.words) {
		return true
	}
	node.Children = slices.DeleteFunc(node.Children, func(child *xmltree.Node) bool {
		isNeeded := r.keepAsked(part.Part(child))
		hasAny = hasAny || isNeeded
		return !isNeeded && part.Part(child).Declaration.Min == 0
	})
	return hasAny
}

func (r *replier) trim(message schemamodel.Instance) {
	for _, name := range []string{"RobOdpoved", "RosOdpoved"} {
		if part := message.Payload.Child(name); part != nil && len(r.words) > 0 {
			r.keepAsked(message.Part(part))
		}
	}
	dropEmpty(message)
}

func dropEmpty(part schemamodel.Instance) {
	part.Payload.Children = slices.DeleteFunc(part.Payload.Children, func(child *xmltree.Node) bool {
		inner := part.Part(child)
		dropEmpty(inner)
		return child.Text == "" && len(child.Children) == 0 && inner.Declaration != nil && inner.Declaration.Min == 0
	})
}

// addRecords moves the items of the first lists in an answer about another subject into the whole answer.
func addRecords(whole, other schemamodel.Instance) {
	for _, child := range slices.Clone(other.Payload.Elements()) {
		if declaration := other.Part(child).Declaration; declaration != nil && declaration.Max != 1 {
			whole.Declaration.Place(whole.Payload, child)
		} else if own := whole.Payload.Child(child.Name); own != nil {
			addRecords(whole.Part(own), other.Part(child))
		}
	}
}

// keepOneRecordEach is for a list in which a firm could stand as a legal person, as a natural one, and as not found.
func keepOneRecordEach(message schemamodel.Instance) {
	seen := map[string]bool{}
	for _, key := range keys.AnswerIn(message).Subjects(keys.Ico) {
		if seen[key.Value()] {
			key.Parent.Remove()
		}
		seen[key.Value()] = true
	}
	dropEmpty(message)
}

// dropUnneededJoins takes out what ROB and RÚIAN add to another register's answer, if that names no person or address.
func dropUnneededJoins(message schemamodel.Instance, service string) {
	for _, join := range []struct {
		register string
		kind     keys.Kind
	}{{"Rob", keys.Aifo}, {"Ruian", keys.Address}} {
		part := message.Payload.Child(join.register + "Odpoved")
		if part == nil || strings.HasPrefix(service, join.register) || message.Part(part).Declaration.Min > 0 {
			continue
		}
		if len(join.kind.Used(message)) == len(join.kind.Used(message.Part(part))) {
			part.Remove()
		}
	}
}

// CompleteLists makes a message's lists hold each key that it uses, and the AIFOs of the request that it answers, which may be nil.
func CompleteLists(message schemamodel.Instance, request *xmltree.Node) {
	for _, kind := range keys.Kinds {
		unlisted := kind.Unlisted(message)
		if kind.Type == keys.Aifo.Type {
			unlisted = slices.Concat(keys.Aifo.Listed(request), unlisted)
		}
		// A request need not send any list but the map.
		isDue := request != nil || kind.Type == keys.Aifo.Type || message.Payload.Child(kind.List[0]) != nil
		for _, key := range unlisted {
			isListed := func(listed *xmltree.Node) bool { return keys.Plain(listed.Value()) == keys.Plain(key.Value()) }
			if isDue && kind.HasList(message) && !slices.ContainsFunc(kind.Listed(message.Payload), isListed) {
				addItem(message, kind, key.Value(), request)
			}
		}
	}
}

func addItem(message schemamodel.Instance, kind keys.Kind, value string, request *xmltree.Node) {
	list := message.Part(message.Ensure(kind.List[0]))
	declaration := list.Declaration.Child(kind.List[1])
	if declaration == nil {
		return
	}
	item := schemamodel.Instance{Payload: xmltree.New(declaration.Space, declaration.Name), Declaration: declaration}
	list.Declaration.Place(list.Payload, item.Payload)
	if item.Ensure(kind.List[2:]...).SetText(value); kind.Type == keys.Aifo.Type {
		// A person whom the request does not name gets an AIFO that follows from what was asked.
		const aifoBytes = 17
		asked := ""
		request.Child("Zadost").Walk(func(node *xmltree.Node) { asked += node.Value() })
		sum := sha256.Sum256([]byte(asked + value))
		item.Ensure("GlobalniAifo").SetText(cmp.Or(keys.Global(request, value), base64.StdEncoding.EncodeToString(sum[:aifoBytes])))
	}
}
