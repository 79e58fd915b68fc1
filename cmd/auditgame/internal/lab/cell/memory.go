package cell

import (
	"context"
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// remembered returns the names that earlier cells have declared or imported, by kind.
func (d definitions) remembered(packages *packageIndex) map[token.Token][]string {
	names := map[token.Token][]string{}
	for _, spec := range d.imports {
		names[token.IMPORT] = append(names[token.IMPORT], spec.name(packages))
	}
	for _, decl := range d.declarations {
		for _, n := range decl.names {
			names[decl.kind] = append(names[decl.kind], n.label())
		}
	}
	return names
}

// listDefinitions is %ls.
func (s *Session) listDefinitions(ctx context.Context, emit func(Output)) error {
	packages, err := s.workspace.packages(ctx, s.environ())
	if err != nil {
		return err
	}
	names := s.defined.remembered(packages)
	if len(names) == 0 {
		emit(Output{Stream: "stdout", Text: "Nothing is declared.\n"})
	}
	for _, kind := range []token.Token{token.IMPORT, token.CONST, token.TYPE, token.VAR, token.FUNC} {
		sorted := slices.Compact(slices.Sorted(slices.Values(names[kind])))
		if len(sorted) > 0 {
			emit(Output{Stream: "stdout", Text: fmt.Sprintf("%-6s  %s\n", kind, strings.Join(sorted, " "))})
		}
	}
	return nil
}

// removeDefinitions is %rm. As under GoNB, an unknown name does not fail the cell.
func (s *Session) removeDefinitions(ctx context.Context, labels []string, emit func(Output)) error {
	packages, err := s.workspace.packages(ctx, s.environ())
	if err != nil {
		return err
	}
	for _, label := range labels {
		known := slices.Concat(slices.Collect(maps.Values(s.defined.remembered(packages)))...)
		if !slices.Contains(known, label) {
			emit(Output{Stream: "stderr", Text: fmt.Sprintf("%s is not declared; %%ls lists what is\n", label)})
			continue
		}
		s.defined = s.defined.forget(label, packages)
		emit(Output{Stream: "stdout", Text: "removed " + label + "\n"})
	}
	return nil
}

// forget drops a name. The methods of a type go with it, or no later cell would compile.
func (d definitions) forget(label string, packages *packageIndex) definitions {
	keys := map[string]bool{}
	for _, decl := range d.declarations {
		for _, n := range decl.names {
			keys[n.key] = n.label() == label
		}
	}
	rest := d.without(keys, map[string]bool{label: true})
	rest.imports = slices.DeleteFunc(slices.Clone(d.imports), func(spec importSpec) bool {
		return spec.name(packages) == label
	})
	return rest
}
