package cell

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
)

// program is the Go file for one run of a cell.
type program struct {
	source  string
	imports []string
	file    *ast.File // Without the imports.
}

// assemble writes the definitions and main as one file, importing exactly the
// packages that they use.
func assemble(d definitions, main string, packages *packageIndex) (program, error) {
	body := d.source() + main + "\n"
	file, err := parser.ParseFile(token.NewFileSet(), "", "package main\n"+body, 0)
	if err != nil {
		return program{}, syntaxError(err)
	}
	wanted := packageReferences(file)

	imports := slices.Concat(d.imports, []importSpec{{alias: flagAlias, path: "flag"}})
	chosen := map[string]importSpec{}
	for _, spec := range imports { // A later import of a name wins.
		if spec.alias == "_" || spec.alias == "." {
			chosen[spec.alias+spec.path] = spec
			continue
		}
		spec.alias = spec.name(packages)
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

	p := program{source: "package main\n", file: file}
	for _, key := range slices.Sorted(maps.Keys(chosen)) {
		spec := chosen[key]
		p.source += fmt.Sprintf("import %s%s %q\n", spec.directive, spec.alias, spec.path)
		p.imports = append(p.imports, spec.path)
	}
	p.source += body
	return p, nil
}

// name is what a cell calls the imported package.
func (spec importSpec) name(packages *packageIndex) string {
	if spec.alias != "" {
		return spec.alias
	}
	return packages.nameOf(spec.path)
}

// packageReferences finds each x.Symbol whose x is not declared.
func packageReferences(file *ast.File) map[string][]string {
	found := map[string][]string{}
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			// Syntactic resolution is exact for the left side of a selector.
			if x, ok := selector.X.(*ast.Ident); ok && x.Obj == nil {
				found[x.Name] = append(found[x.Name], selector.Sel.Name)
			}
		}
	}
	return found
}
