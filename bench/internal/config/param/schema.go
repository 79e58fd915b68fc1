package param

import (
	"math"
	"reflect"
)

// Schema returns the JSON Schema of the struct whose defaults are given.
func Schema(title string, defaults any) Map {
	defs := Map{}
	body := StructSchema(defaults, &defs)
	head := Map{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", title}}
	return append(head, body...).With("definitions", defs)
}

// StructSchema describes the settings of a struct, whatever codec it has.
func StructSchema(defaults any, defs *Map) Map {
	return objectSchema(properties(reflect.Indirect(reflect.ValueOf(defaults)), defs))
}

func objectSchema(properties Map) Map {
	return Map{{"type", "object"}, {"additionalProperties", false}, {"properties", properties}}
}

func properties(v reflect.Value, defs *Map) Map {
	out := Map{}
	for _, f := range fieldsOf(v) {
		field := v.Field(f.index)
		schema := valueSchema(field, f, defs)
		_, scalar := scalarText(field.Interface())
		blank := field.Kind() == reflect.String && field.IsZero()
		if scalar && !blank && check(field, f) == nil {
			schema = schema.With("default", field.Interface())
		}
		schema = schema.With("description", f.Doc)
		out = out.With(f.Name, schema)
		if f.alias != "" {
			out = out.With(f.alias, schema)
		}
	}
	return out
}

func valueSchema(v reflect.Value, f Field, defs *Map) Map {
	if codec := codecs[v.Type()]; codec.Schema != nil {
		return codec.Schema(defs)
	}
	switch {
	case v.Kind() == reflect.Pointer:
		return valueSchema(shallowCopy(v).Elem(), f, defs)
	case v.Kind() == reflect.Struct:
		return objectSchema(properties(v, defs))
	case v.Kind() == reflect.Slice:
		return Map{{"type", "array"}, {"items", valueSchema(reflect.New(v.Type().Elem()).Elem(), f, defs)}}
	case v.Kind() == reflect.Bool:
		return Map{{"type", "boolean"}}
	case len(f.OneOf) > 0:
		return Map{{"enum", f.OneOf}}
	case v.Kind() == reflect.String:
		return Map{{"type", "string"}}
	case v.CanFloat():
		return f.bounds.limit(Map{{"type", "number"}})
	}
	return f.bounds.limit(Map{{"type", "integer"}})
}

func (in interval) limit(schema Map) Map {
	add := func(x float64, open bool, strict, loose string) {
		if open {
			loose = strict
		}
		if !math.IsInf(x, 0) {
			schema = schema.With(loose, x)
		}
	}
	add(in.low, in.openLow, "exclusiveMinimum", "minimum")
	add(in.high, in.openHigh, "exclusiveMaximum", "maximum")
	return schema
}

func (c *Catalog) schema(defs *Map) Map {
	reference := Map{{"allOf", []any{Map{{"$ref", "#/definitions/" + c.kind}}}}}
	if defs.Get(c.kind) != nil {
		return reference
	}
	// Parts can hold parts, so the definition is reserved before it is built.
	slot := len(*defs)
	*defs = defs.With(c.kind, Map{})

	var names []string
	var cases []any
	for _, e := range c.Entries() {
		own := append([]string{e.Name}, e.aliases...)
		names = append(names, own...)
		cases = append(cases, Map{
			{"if", Map{{"properties", Map{{"name", Map{{"enum", own}}}}}}},
			{"then", Map{{"description", e.About}, {"properties", Map{{"params", StructSchema(e.Defaults, defs)}}}}},
		})
	}
	keys := Map{{"name", Map{{"enum", names}}}, {"params", Map{{"type", "object"}}}}
	if c.wrapper != nil {
		keys = append(keys, properties(reflect.New(c.wrapper).Elem(), defs)...)
	}
	long := objectSchema(keys).With("required", []string{"name"}).With("allOf", cases)
	(*defs)[slot].Value = Map{{"anyOf", []any{Map{{"enum", names}}, long}}}
	return reference
}
