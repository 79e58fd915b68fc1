package cell

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// definitions is what earlier cells have declared. Values are never modified,
// so a failed cell is undone by dropping its copy.
type definitions struct {
	imports      []importSpec
	declarations []declaration
}

type importSpec struct {
	alias, path string
	directive   string // Where the cell wrote it; empty for an import that we added.
}

// declaration is a function, a method, one type or variable specification, or a
// whole constant group, whose members depend on their order.
type declaration struct {
	text     string
	names    []name
	receiver string
	isType   bool
}

// name is an identifier at text[start:end]. A method's key is Type.Method.
type name struct {
	key        string
	start, end int
}

// with returns the definitions after a cell, and the cell's main function.
func (d definitions) with(number int, p parts) (next definitions, main string, err error) {
	added, main, err := parse(number, p.declarations)
	if err != nil {
		return d, "", err
	}
	main += "\n" + p.main // With both, the compiler says that main is declared twice.
	if strings.TrimSpace(main) == "" {
		main = "func main() {}"
	}
	redefined, noLongerType := map[string]bool{}, map[string]bool{}
	for _, decl := range added.declarations {
		for _, n := range decl.names {
			redefined[n.key], noLongerType[n.key] = true, !decl.isType
		}
	}
	for _, old := range d.declarations {
		if rest := old.without(redefined); len(rest.names) > 0 && !noLongerType[old.receiver] {
			next.declarations = append(next.declarations, rest)
		}
	}
	next.declarations = append(next.declarations, added.declarations...)
	next.imports = slices.Concat(d.imports, added.imports)
	return next, main, nil
}

// without turns the given names into blanks. The rest of a group keeps its
// values and its columns.
func (d declaration) without(keys map[string]bool) declaration {
	all := d.names
	d.names = nil
	for _, n := range all {
		if !keys[n.key] {
			d.names = append(d.names, n)
		} else if n.end > n.start {
			d.text = d.text[:n.start] + "_" + strings.Repeat(" ", n.end-n.start-1) + d.text[n.end:]
		}
	}
	return d
}

func parse(number int, code string) (found definitions, main string, err error) {
	p := cellParser{number: number, files: token.NewFileSet()}
	p.source = "package main;" + lineDirective(number, 1, 1) + code
	file, err := parser.ParseFile(p.files, "", p.source, parser.SkipObjectResolution)
	if err != nil {
		return found, "", syntaxError(err)
	}
	for _, spec := range file.Imports {
		imported := importSpec{directive: p.directive(spec)}
		imported.path, _ = strconv.Unquote(spec.Path.Value) // The parser has checked it.
		if spec.Name != nil {
			imported.alias = spec.Name.Name
		}
		found.imports = append(found.imports, imported)
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if f := p.function(decl); decl.Recv == nil && decl.Name.Name == "main" {
				main += f.text + "\n"
			} else {
				found.declarations = append(found.declarations, f)
			}
		case *ast.GenDecl:
			found.declarations = append(found.declarations, p.group(decl)...)
		}
	}
	return found, main, nil
}

func syntaxError(err error) error {
	if list, ok := err.(scanner.ErrorList); ok && len(list) > 0 { //nolint:errorlint // The parser returns it bare.
		err = list[0]
	}
	message := err.Error()
	if strings.Contains(message, "expected declaration") {
		message += "\nStatements go below a line of %%."
	}
	return &Error{Name: "CompileError", Message: message}
}

type cellParser struct {
	number int
	source string
	files  *token.FileSet
}

func (p cellParser) function(f *ast.FuncDecl) declaration {
	d := p.cut("", f, f.Name)
	if f.Recv != nil && len(f.Recv.List) > 0 {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if typeName, ok := node.(*ast.Ident); ok {
				d.receiver = typeName.Name
				d.names[0].key = d.receiver + "." + d.names[0].key
				break
			}
		}
	}
	return d
}

func (p cellParser) group(g *ast.GenDecl) []declaration {
	var found []declaration
	var constants []*ast.Ident
	for _, spec := range g.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			d := p.cut("type ", spec, spec.Name)
			d.isType = true
			found = append(found, d)
		case *ast.ValueSpec:
			if g.Tok == token.CONST {
				constants = append(constants, spec.Names...)
			} else {
				found = append(found, p.cut("var ", spec, spec.Names...))
			}
		}
	}
	if constants != nil {
		found = append(found, p.cut("", g, constants...))
	}
	return found
}

// cut copies node out of the cell. A declaration of blanks alone is known by its
// text, so that running its cell again does not repeat it.
func (p cellParser) cut(keyword string, node ast.Node, idents ...*ast.Ident) declaration {
	head := keyword + p.directive(node)
	body := p.source[p.offset(node.Pos()):p.offset(node.End())]
	d := declaration{text: head + body}
	for _, ident := range idents {
		if start := len(head) + int(ident.Pos()-node.Pos()); ident.Name != "_" {
			d.names = append(d.names, name{ident.Name, start, start + len(ident.Name)})
		}
	}
	if d.names == nil {
		d.names = []name{{key: body}}
	}
	return d
}

func (p cellParser) offset(pos token.Pos) int { return p.files.PositionFor(pos, false).Offset }

func (p cellParser) directive(node ast.Node) string {
	at := p.files.Position(node.Pos())
	return lineDirective(p.number, at.Line, at.Column)
}
