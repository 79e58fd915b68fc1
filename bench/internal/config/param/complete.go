package param

import "reflect"

// Complete gives each setting of p that is zero, where zero is out of range, its
// registered default, so that a Go literal can leave such settings out. It leaves
// p as it was.
func Complete[T Part](p T) T {
	if Missing(p) {
		return p
	}
	return CatalogOf[T]().complete(p).(T)
}

func (c *Catalog) complete(p Part) Part {
	p = c.byValue(p)
	if reflect.TypeOf(p) == c.wrapper {
		wrapper := addressable(reflect.ValueOf(p))
		inner, _ := wrapper.Field(0).Interface().(Part)
		if !Missing(inner) {
			wrapper.Field(0).Set(reflect.ValueOf(c.complete(inner)))
		}
		return wrapper.Interface().(Part)
	}
	e, found := c.entryOf(p)
	if !found {
		e, found = c.find(func(e Entry) bool { return reflect.TypeOf(e.Defaults) == reflect.TypeOf(p) })
	}
	if !found {
		return p
	}
	part, fields := editable(reflect.ValueOf(p))
	defaults := reflect.Indirect(reflect.ValueOf(e.Defaults))
	for _, f := range fieldsOf(part) {
		field := fields.Field(f.index)
		if field.IsZero() && (check(field, f) != nil || len(f.OneOf) > 0) {
			field.Set(defaults.Field(f.index))
		}
	}
	return part.Interface().(Part)
}

// byValue makes &Drift{} the same part as Drift{}. A user's pointer stays, as it may hold state.
func (c *Catalog) byValue(p Part) Part {
	v := reflect.ValueOf(p)
	if v.Kind() != reflect.Pointer {
		return p
	}
	t := v.Type().Elem()
	if t.PkgPath() == c.part.PkgPath() && t.Implements(c.part) {
		return v.Elem().Interface().(Part)
	}
	return p
}
