package listing

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/edges"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Bundle lists the services of a bundle and how far each can be judged. withEdges also derives their edge cases.
func Bundle(out io.Writer, progress *terminal.Terminal, schemas *schemaset.Library, format string, withEdges bool) error {
	services := table{name: "services", columns: []string{"code", "name", "access", "schema", "detail"}}
	operations, states := schemas.Operations(), map[string]int{}
	for i, operation := range operations {
		progress.Progress(i+1, len(operations), operation.Name)
		access := "may write"
		if catalog.IsRead(operation.Name) {
			access = "reads"
		}
		state, detail := stateOf(schemas, operation)
		if states[state]++; state == "compiles" && withEdges {
			derived := EdgesOf(schemas, operation)
			count := say.That("%d {edge case|edge cases}", len(derived.Edges))
			detail = strings.Join(model.Worded(slices.Insert(derived.LeftOut, 0, count), say.English), "; left out: ")
		}
		services.add(cmp.Or(operation.Code, "-"), operation.Name, access, state, detail)
	}
	progress.ClearProgress()
	progress.Notes(schemas.Notices())
	if err := services.write(out, format); err != nil || format != "text" {
		return err
	}
	_, err := fmt.Fprintf(out, "\n%d of %d services load: %d whole, %d with holes, and %d by the built-in schemas.\n",
		len(operations)-states["broken"], len(operations), states["compiles"], states["holes"], states["built-in"])
	if len(operations) == 0 {
		_, err = fmt.Fprintln(out, "There is no WSDL here. validate still judges any message whose root these schemas declare.")
	}
	return err
}

func stateOf(schemas *schemaset.Library, operation schemaset.Operation) (state, detail string) {
	schema, err := schemas.For(operation.Request.Space, operation.Request.Local)
	if err != nil {
		return "broken", err.Error()
	} else if schema.IsBuiltin && schemas.IsGiven() {
		return "built-in", schema.Origin.String()
	}
	if holes := schema.HolesBelow(operation.Request, operation.Response); holes != nil {
		return "holes", "lacks " + strings.Join(holes, ", ")
	}
	return "compiles", ""
}

// EdgesOf derives the edges of a service whose schema compiles, from a request that is made up from that schema.
func EdgesOf(schemas *schemaset.Library, operation schemaset.Operation) edges.Derived {
	root := operation.Request
	schema, err := schemas.For(root.Space, root.Local)
	if err != nil {
		return edges.Derived{LeftOut: []say.Phrase{say.Reason(err)}}
	}
	declaration := schema.Model.Root(root.Space, root.Local)
	request := madeup.Fill(xmltree.New(root.Space, root.Local), declaration)
	return edges.Derive(schemamodel.Instance{Payload: request, Declaration: declaration}, schema, nil)
}

// Variants lists the reference endpoint's defects and dialects.
func Variants(out io.Writer, format string) error {
	all := table{name: "variants", columns: []string{"name", "kind", "summary"}}
	for _, defect := range variants.Defects() {
		all.add(defect.Name, "defect", defect.Summary)
	}
	for _, dialect := range variants.Dialects() {
		all.add(dialect.Name, "dialect", dialect.Summary)
	}
	return all.write(out, format)
}
