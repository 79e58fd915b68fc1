package cell

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// program is the Go file for one run of a cell.
type program struct {
	source  string
	imports []string
}

// assemble writes the definitions and main as one file, importing exactly the
// packages that they use.
func assemble(d definitions, main string, packages *packageIndex) (program, error) {
	var body strings.Builder
	for _, decl := range d.declarations {
		body.WriteString(decl.text + "\n")
	}
	body.WriteString(main + "\n")
	wanted, err := packageReferences(body.String())
	if err != nil {
		return program{}, err
	}

	chosen := map[string]importSpec{}
	for _, spec := range d.imports { // A later import of a name wins.
		if spec.alias == "_" || spec.alias == "." {
			chosen[spec.alias+spec.path] = spec
			continue
		}
		if spec.alias == "" {
			spec.alias = packages.nameOf(spec.path)
		}
		if wanted[spec.alias] != nil {
			chosen[spec.alias] = spec
		}
	}
	for name, symbols := range wanted {
		if _, ok := chosen[name]; !ok {
			if path := packages.find(name, symbols); path != "" {
				chosen[name] = importSpec{alias: name, path: path}
			}
		}
	}

	p := program{source: "package main\n"}
	for _, key := range slices.Sorted(maps.Keys(chosen)) {
		spec := chosen[key]
		p.source += fmt.Sprintf("import %s%s %q\n", spec.directive, spec.alias, spec.path)
		p.imports = append(p.imports, spec.path)
	}
	p.source += body.String()
	return p, nil
}

// packageReferences finds each x.Symbol whose x is not declared.
func packageReferences(body string) (map[string][]string, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "", "package main\n"+body, 0)
	if err != nil {
		return nil, syntaxError(err)
	}
	found := map[string][]string{}
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			// Syntactic resolution is exact for the left side of a selector.
			if x, ok := selector.X.(*ast.Ident); ok && x.Obj == nil {
				found[x.Name] = append(found[x.Name], selector.Sel.Name)
			}
		}
	}
	return found, nil
}
