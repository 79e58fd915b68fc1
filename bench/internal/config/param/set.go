package param

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/suggest"
)

// Set returns a copy of the struct v with value in every setting that path
// names. A path is "setting" or "owner.setting", where the owner is a top-level
// key, or the name or label of a part. A bare name must not span top-level keys.
func Set[T any](v T, path string, value any) (T, error) {
	s := setter{name: path, value: value}
	if i := strings.LastIndex(path, "."); i >= 0 {
		s.owner, s.name = path[:i], path[i+1:]
	}
	changed := v
	s.inStruct(reflect.ValueOf(&changed).Elem(), nil)
	slices.Sort(s.matches)
	switch {
	case len(s.matches) == 0:
		return v, s.unknown(path)
	case len(slices.Compact(s.sections)) > 1:
		return v, fmt.Errorf("parameter %q is ambiguous; write one of %s", path,
			strings.Join(slices.Compact(s.matches), ", "))
	case s.err != nil:
		return v, At(s.err, path)
	}
	return changed, nil
}

type setter struct {
	owner, name string
	value       any

	known, matches, sections []string
	ofParts                  []string // the known names that belong to a probe or a policy
	// function names a probe or a policy that is a bare function, and maker the function that would give it a parameter.
	function, maker string
	err             error
}

func (s *setter) unknown(path string) error {
	err := suggest.Unknown("parameter", path, s.known)
	if s.function != "" {
		if !isSlip(path, suggest.Nearest(path, s.known)) {
			err = fmt.Errorf("unknown parameter %.80q", path)
		}
		err = fmt.Errorf("%w (%q is a function without parameters: make it with %s to give it one)", err, s.function, s.maker)
	}
	if s.ofParts == nil {
		return err
	}
	slices.Sort(s.ofParts)
	return fmt.Errorf("%w (the probes and policies have %s)", err, strings.Join(slices.Compact(s.ofParts), ", "))
}

// isSlip reports whether name has nearly the letters of known, so that it is worth offering.
func isSlip(name, known string) bool {
	strays := 0
	for _, r := range name {
		if !strings.ContainsRune(known, r) {
			strays++
		}
	}
	return strays <= 1 && max(len(name)-len(known), len(known)-len(name)) <= 1
}

// noteFunction remembers a part that probe.Func or policy.Func made.
func (s *setter) noteFunction(kind reflect.Type, name string, part reflect.Value) {
	if part.Kind() != reflect.Struct || len(fieldsOf(part)) > 0 || kind.Name() != "Probe" && kind.Name() != "Policy" {
		return
	}
	for i := range part.NumField() {
		if part.Field(i).Kind() == reflect.Func {
			s.function, s.maker = name, strings.ToLower(kind.Name())+".FuncWith"
		}
	}
}

// inStruct edits v in place; owners are the names that enclose it, outermost first.
func (s *setter) inStruct(v reflect.Value, owners []string) {
	for _, f := range fieldsOf(v) {
		field, qualified, section := v.Field(f.index), f.Name, f.Name
		if len(owners) > 0 {
			qualified, section = owners[len(owners)-1]+"."+f.Name, owners[0]
		}
		s.known = append(s.known, f.Name, qualified)
		if len(owners) > 1 && f.Name != "label" {
			s.ofParts = append(s.ofParts, f.Name)
		}
		owned := s.owner == "" || slices.ContainsFunc(owners, func(o string) bool { return SameName(o, s.owner) })
		switch {
		case owned && f.answersTo(s.name):
			s.matches, s.sections = append(s.matches, qualified), append(s.sections, section)
			if err := decode(s.value, field, f); err != nil {
				s.err = err
			}
		case f.setWhole: // Its keys would hide other settings of the same names.
		case len(owners) == 0:
			s.inside(field, []string{f.Name})
		default:
			s.inside(field, owners)
		}
	}
}

// inside replaces what v refers to by an edited copy.
func (s *setter) inside(v reflect.Value, owners []string) {
	if isNil(v) {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		s.inStruct(v, owners)
	case reflect.Pointer:
		v.Set(shallowCopy(v))
		s.inside(v.Elem(), owners)
	case reflect.Slice:
		if v.Type().Elem().Kind() == reflect.Interface {
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
			for i := range v.Len() {
				s.inside(v.Index(i), owners)
			}
		}
	case reflect.Interface:
		c := catalogs[v.Type()]
		if c == nil || isNil(v.Elem()) {
			return
		}
		named := v.Interface().(Part)
		owners = append(slices.Clone(owners), named.Name())
		if e, ok := c.entryOf(named); ok {
			owners = append(owners, e.Name)
		}
		part, fields := editable(v.Elem())
		s.noteFunction(v.Type(), named.Name(), fields)
		if part.Type() == c.wrapper {
			s.inside(fields.Field(0), owners)
		}
		s.inside(fields, owners)
		v.Set(part)
	}
}
