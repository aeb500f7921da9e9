package yamlfile

import (
	"reflect"
	"strings"
)

// Field is a field of a struct that a file can set, with what its tags say.
type Field struct {
	reflect.StructField
	Key      string
	Enum     []string
	Required bool
}

// FieldsOf lists the fields that have a json tag.
func FieldsOf(structure reflect.Type) []Field {
	var fields []Field
	for _, visible := range reflect.VisibleFields(structure) {
		name, _, _ := strings.Cut(visible.Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		found := Field{StructField: visible, Key: name, Required: visible.Tag.Get("required") != ""}
		if choices := visible.Tag.Get("enum"); choices != "" {
			found.Enum = strings.Split(choices, ",")
		}
		fields = append(fields, found)
	}
	return fields
}

func namesOf(fields []Field) []string {
	names := make([]string, len(fields))
	for i, known := range fields {
		names[i] = known.Key
	}
	return names
}
