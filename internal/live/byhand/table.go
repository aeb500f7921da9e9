package byhand

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// mostRows is what a browser still lays out at once.
const mostRows = 500

// tableOf gives each record a row, and each element that holds a value a column.
func tableOf(answer *judging.Message, language say.Language) *terminal.Answer {
	records := recordsOf(answer)
	table := &terminal.Answer{Status: answer.Summary().In(language), Outcome: reports.Passed, Omitted: max(len(records)-mostRows, 0)}
	if answer.IsError() || answer.Failed() {
		table.Outcome = reports.Failed
	}
	records = records[:min(len(records), mostRows)]
	hasKinds := slices.ContainsFunc(records, func(record *xmltree.Node) bool { return record.Name != records[0].Name })
	var cells []map[string][]string
	for _, record := range records {
		values := map[string][]string{}
		add := func(column, value string) {
			if values[column] = append(values[column], value); !slices.Contains(table.Columns, column) {
				table.Columns = append(table.Columns, column)
			}
		}
		if hasKinds {
			add(language.Say("Kind"), record.Name)
		}
		record.Walk(func(node *xmltree.Node) {
			if len(node.Children) == 0 && node.Value() != "" {
				add(node.Name, node.Value())
			}
		})
		cells = append(cells, values)
	}
	for _, values := range cells {
		var row []string
		for _, column := range table.Columns {
			row = append(row, strings.Join(values[column], ", "))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// recordsOf falls back, for a service that the catalogue does not describe, on the longest list of its data, or on all of its data.
func recordsOf(answer *judging.Message) (records []*xmltree.Node) {
	if len(answer.Service.Records) > 0 || answer.Payload == nil {
		return answer.Records
	}
	var visit func(*xmltree.Node)
	visit = func(parent *xmltree.Node) {
		for _, child := range parent.Children {
			if child == parent.Child(child.Name) && len(parent.Named(child.Name)) > max(len(records), 1) {
				records = parent.Named(child.Name)
			}
			visit(child)
		}
	}
	if answer.Register == nil {
		return nil
	}
	if firms := answer.Register.Subjects(keys.Ico); len(firms) > 1 {
		// Legal and natural persons have different names in one list.
		for _, ico := range firms {
			records = append(records, ico.Parent)
		}
		return records
	}
	data := answer.Register[0].Payload.Clone()
	for _, status := range slices.Concat(data.FindAll("VysledekDetail"), data.FindAll("VysledekKod")) {
		status.Remove()
	}
	// A list that holds less than half of the values is only a detail of one record.
	if visit(data); records == nil || 2*leavesIn(records...) < leavesIn(data) {
		return []*xmltree.Node{data}
	}
	return records
}

func leavesIn(nodes ...*xmltree.Node) (count int) {
	for _, node := range nodes {
		if count += leavesIn(node.Children...); len(node.Children) == 0 {
			count++
		}
	}
	return count
}
