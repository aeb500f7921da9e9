// Package sample writes a valid message of any service, to start from.
package sample

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/samples"
)

// Options choose the message.
type Options struct{ Response, Full bool }

// Write writes one envelope, and returns what the user should know of it.
// It has no XML declaration, so that it stays true when PowerShell saves it as UTF-16.
func Write(out io.Writer, c *config.Config, name string, options Options) (notes []say.Phrase, err error) {
	schemas, err := c.OpenSchemas()
	if err != nil {
		return nil, err
	}
	operation, err := find(schemas, name)
	if err != nil {
		return nil, err
	}
	root, half := operation.Request, "request"
	if options.Response {
		root, half = operation.Response, "response"
	}
	identity := c.IdentityOf(operation.Code).Over(c.IdentityOf(operation.Name))
	schema, err := schemas.For(root.Space, root.Local)
	if err != nil {
		return nil, err
	}
	if documented, err := samples.FS.ReadFile(operation.Code + "-" + half + ".xml"); err == nil && !options.Full {
		return nil, writeDocumented(out, documented, schema, identity)
	}
	message, err := madeup.Make(schema, root, options.reach())
	if err != nil {
		return nil, err
	}
	if options.Response && !options.Full {
		message = replyToSample(schemas, operation, schema, message)
	}
	if !options.Response {
		judge := judging.NewJudge(schemas, c.Limit())
		if reads, _ := judge.ReadsPerson(judge.Payload(message.Payload)); reads {
			identity = identity.Over(config.Identity{Subjekt: "Zkusebni urad", Uzivatel: "tester", DuvodUcel: "Zkouska pripojeni"})
		}
		introduce(message.Instance, identity.Over(config.TestIdentity))
		if violations, _ := schema.Validate(message.Payload); len(violations) > 0 {
			return nil, c.Errorf("identity", "the identity does not fit the schema: %s", violations[0].Message)
		}
	}
	remarks := remarksOn(message.Instance, c.Language())
	for _, hole := range message.Holes {
		note := say.That("%s is incomplete, since the schemas lack its type %s", hole.Node.Name, hole.Type)
		notes, remarks[hole.Node] = append(notes, note), note.In(c.Language())
	}
	_, err = out.Write(soap.Envelope(withPrefixes(message.Payload)).Styled(xmltree.Style{Remarks: remarks}))
	return notes, err
}

// replyToSample returns what the mock answers to the sample request, or else the fallback.
func replyToSample(
	schemas *schemaset.Library, operation schemaset.Operation, schema *schemaset.Schema, fallback madeup.Message,
) madeup.Message {
	asked, err := schemas.For(operation.Request.Space, operation.Request.Local)
	if err != nil {
		return fallback
	}
	request, err := madeup.Make(asked, operation.Request, 0)
	if err != nil {
		return fallback
	}
	if reply, err := madeup.Reply(schema, operation.Response, request.Instance); err == nil {
		return reply
	}
	return fallback
}

func (o Options) reach() int {
	switch {
	case o.Full:
		return madeup.Everything
	case o.Response:
		return madeup.Answer
	}
	return 0
}

func find(schemas *schemaset.Library, name string) (schemaset.Operation, error) {
	var names []string
	for _, operation := range slices.Concat(schemas.Operations(), schemaset.Builtin().Operations()) {
		own := []string{operation.Code, operation.Name, operation.Request.Local}
		if name != "" && slices.ContainsFunc(own, func(known string) bool { return strings.EqualFold(known, name) }) {
			return operation, nil
		}
		names = append(names, operation.Code, operation.Name)
	}
	hint := suggest.Meant(suggest.Closest(name, names)).Or(say.Phrase{}.Advise("egoncheck list --schemas DIR shows them"))
	if !schemas.IsGiven() {
		hint = say.Phrase{}.Advise("give its schema with --schemas")
	}
	return schemaset.Operation{}, say.Errorf("there is no service %q%s", name, hint)
}

func introduce(request schemamodel.Instance, identity config.Identity) {
	for _, header := range headers {
		for _, field := range identity.Fields() {
			if *field.Value != "" && request.Payload.Child(header) != nil {
				request.Ensure(header, field.Element).SetText(*field.Value)
			}
		}
	}
}

// writeDocumented leaves a documented message as it is printed, unless an identity is configured or the user's schema wants it otherwise.
func writeDocumented(out io.Writer, documented []byte, schema *schemaset.Schema, identity config.Identity) error {
	// The samples are well-formed.
	envelope, _ := xsd.Parse(documented)
	payload := envelope.Child("Body").First()
	message, printed := schemamodel.Instance{Payload: payload, Declaration: schema.Model.Root(payload.Space, payload.Name)}, payload.Hash()
	madeup.Adapt(message, schema)
	introduce(message, identity)
	if violations, _ := schema.Validate(payload); len(violations) > 0 && !schema.IsBuiltin {
		return say.Errorf("the documented message does not fit the given schema: %s; --full makes one from the schema", violations[0].Message)
	}
	if payload.Hash() != printed {
		documented = envelope.Bytes()
	}
	_, err := out.Write(documented)
	return err
}

// withPrefixes declares each namespace once, under a prefix made of its name.
func withPrefixes(payload *xmltree.Node) *xmltree.Node {
	var spaces, prefixes []string
	payload.Walk(func(node *xmltree.Node) {
		if node.Space == "" || slices.Contains(spaces, node.Space) {
			return
		}
		prefix := "n"
		if name := regexp.MustCompile(`:([A-Za-z]+)\d*:v\d+$`).FindStringSubmatch(node.Space); name != nil {
			prefix = strings.ToLower(regexp.MustCompile(`[a-z]`).ReplaceAllString(name[1][1:], ""))
			prefix = strings.ToLower(name[1][:1]) + prefix
		}
		if slices.Contains(prefixes, prefix) || strings.HasPrefix(prefix, "xml") {
			prefix = fmt.Sprint("n", len(prefixes))
		}
		spaces, prefixes = append(spaces, node.Space), append(prefixes, prefix)
	})
	for i, space := range spaces {
		payload.Declare(prefixes[i], space)
	}
	return payload
}
