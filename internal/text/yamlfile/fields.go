package yamlfile

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strings"
)

type field struct {
	reflect.StructField
	name     string
	enum     []string
	required bool
}

func fieldsOf(structure reflect.Type) []field {
	var fields []field
	for _, visible := range reflect.VisibleFields(structure) {
		name, _, _ := strings.Cut(visible.Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		found := field{StructField: visible, name: name, required: visible.Tag.Get("required") != ""}
		if choices := visible.Tag.Get("enum"); choices != "" {
			found.enum = strings.Split(choices, ",")
		}
		fields = append(fields, found)
	}
	return fields
}

func namesOf(fields []field) []string {
	names := make([]string, len(fields))
	for i, known := range fields {
		names[i] = known.name
	}
	return names
}

type object = map[string]any

// JSONSchema describes what Decode accepts for the type of example, so that editors can complete it.
func JSONSchema(title string, example any) ([]byte, error) {
	schema := schemaOf(reflect.TypeOf(example))
	schema["$schema"], schema["title"] = "http://json-schema.org/draft-07/schema#", title
	data, err := json.MarshalIndent(schema, "", "  ")
	return append(data, '\n'), err
}

func schemaOf(kind reflect.Type) object {
	if reflect.PointerTo(kind).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		return object{"type": "string"}
	}
	switch kind.Kind() {
	case reflect.Pointer:
		return schemaOf(kind.Elem())
	case reflect.Struct:
		return structSchema(kind)
	case reflect.Map:
		return object{"type": []string{"object", "null"}, "additionalProperties": schemaOf(kind.Elem())}
	case reflect.Slice:
		if kind.Elem().Kind() == reflect.String {
			return object{"type": []string{"array", "string"}, "items": schemaOf(kind.Elem())}
		}
		return object{"type": "array", "items": schemaOf(kind.Elem())}
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.Int:
		return object{"type": "integer", "minimum": 0}
	case reflect.Float64:
		return object{"type": "number", "minimum": 0}
	}
	return object{"type": []string{"string", "number", "boolean"}}
}

func structSchema(structure reflect.Type) object {
	properties, required := object{}, []string{}
	for _, known := range fieldsOf(structure) {
		property := schemaOf(known.Type)
		if known.enum != nil && known.Type.Kind() == reflect.String {
			property = object{"enum": known.enum}
		}
		property["description"], properties[known.name] = known.Tag.Get("doc"), property
		if known.required {
			required = append(required, known.name)
		}
	}
	schema := object{"type": []string{"object", "null"}, "properties": properties, "additionalProperties": false}
	if len(required) > 0 {
		schema["type"], schema["required"] = "object", required
	}
	return schema
}
