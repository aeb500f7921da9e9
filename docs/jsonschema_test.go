package docs_test

import (
	"encoding"
	"encoding/json"
	"reflect"

	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
)

type object = map[string]any

// jsonSchemaOf describes what yamlfile.Decode accepts for the type of example, so that editors can complete it.
func jsonSchemaOf(title string, example any) ([]byte, error) {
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
			return object{"type": []string{"array", "string", "number", "boolean"}, "items": schemaOf(kind.Elem())}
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
	for _, known := range yamlfile.FieldsOf(structure) {
		property := schemaOf(known.Type)
		if known.Enum != nil && known.Type.Kind() == reflect.String {
			property = object{"enum": known.Enum}
		}
		property["description"], properties[known.Key] = known.Tag.Get("doc"), property
		if known.Required {
			required = append(required, known.Key)
		}
	}
	schema := object{"type": []string{"object", "null"}, "properties": properties, "additionalProperties": false}
	if len(required) > 0 {
		schema["type"], schema["required"] = "object", required
	}
	return schema
}
