package cell

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// parse takes apart what a cell has above its %% line.
func parse(number int, code string) (found definitions, main string, err error) {
	p := cellParser{number: number, files: token.NewFileSet()}
	// The newline lets a comment on the cell's first line document what follows.
	p.source = fmt.Sprintf("package main\n//line %s:1\n%s", place(number, 1), code)
	file, err := parser.ParseFile(p.files, "", p.source, parser.SkipObjectResolution|parser.ParseComments)
	if err != nil {
		return found, "", syntaxError(err)
	}
	if err := p.checkDirectives(file); err != nil {
		return found, "", err
	}
	for _, spec := range file.Imports {
		imported := importSpec{directive: p.directive(spec.Pos())}
		imported.path, _ = strconv.Unquote(spec.Path.Value) // The parser has checked it.
		if spec.Name != nil {
			imported.alias = spec.Name.Name
		}
		found.imports = append(found.imports, imported)
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			f := p.function(decl)
			if f.names[0].key == "main" {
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
	list, _ := errors.AsType[scanner.ErrorList](err)
	if len(list) > 0 {
		err = list[0]
	}
	return &Error{Name: compileError, Message: err.Error()}
}

type cellParser struct {
	number int
	source string
	files  *token.FileSet
}

var (
	directivePattern = regexp.MustCompile(`^//(go:\w+|export\b)`)
	// The compiler ignores the first two, and cut keeps the third.
	harmlessDirectives = map[string]bool{"go:generate": true, "go:fix": true, "go:noinline": true}
)

// checkDirectives refuses the comments that Go would act on in a file. Neither
// kernel does, since both take the declarations out of their cells.
func (p cellParser) checkDirectives(file *ast.File) error {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			match := directivePattern.FindStringSubmatch(comment.Text)
			if match == nil || harmlessDirectives[match[1]] {
				continue
			}
			if match[1] == "go:embed" {
				return p.dropped(comment, match[0], "read the file with os.ReadFile")
			}
			if match[1] != "export" || importsC(file) != nil {
				return p.dropped(comment, match[0], "remove it, or move the code to a module")
			}
		}
	}
	c := importsC(file)
	if c != nil && c.Doc != nil {
		return p.dropped(c.Doc, `the C code above import "C"`, "move the code to a module")
	}
	return nil
}

func importsC(file *ast.File) *ast.GenDecl {
	for _, decl := range file.Decls {
		group, ok := decl.(*ast.GenDecl)
		isOneImport := ok && group.Tok == token.IMPORT && len(group.Specs) == 1
		if isOneImport && group.Specs[0].(*ast.ImportSpec).Path.Value == `"C"` {
			return group
		}
	}
	return nil
}

func (p cellParser) dropped(node ast.Node, what, remedy string) error {
	at := place(p.number, p.files.Position(node.Pos()).Line)
	return &Error{Name: compileError, Message: fmt.Sprintf("%s: %s has no effect in a cell; %s", at, what, remedy)}
}

func (p cellParser) function(f *ast.FuncDecl) declaration {
	d := p.cut(token.FUNC, f.Doc, f, f.Name)
	if f.Recv == nil || len(f.Recv.List) == 0 {
		return d
	}
	for node := range ast.Preorder(f.Recv.List[0].Type) {
		if typeName, ok := node.(*ast.Ident); ok {
			d.receiver = typeName.Name
			d.names[0].key = d.receiver + "~" + d.names[0].key
			break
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
			found = append(found, p.cut(g.Tok, cmp.Or(spec.Doc, g.Doc), spec, spec.Name))
		case *ast.ValueSpec:
			if g.Tok == token.CONST {
				constants = append(constants, spec.Names...)
			} else {
				found = append(found, p.cut(g.Tok, cmp.Or(spec.Doc, g.Doc), spec, spec.Names...))
			}
		}
	}
	if constants != nil {
		found = append(found, p.cut(g.Tok, g.Doc, g, constants...))
	}
	return found
}

// cut copies node out of the cell, with its doc comment. A declaration of blanks
// alone is known by its text, so that running its cell again does not repeat it.
func (p cellParser) cut(kind token.Token, doc *ast.CommentGroup, node ast.Node, idents ...*ast.Ident) declaration {
	start := node.Pos()
	if _, hasKeyword := node.(ast.Decl); hasKeyword {
		start += token.Pos(len(kind.String()))
	}
	var head string
	for line := range strings.Lines(doc.Text()) {
		head += "// " + line
	}
	if doc != nil && slices.ContainsFunc(doc.List, func(c *ast.Comment) bool { return c.Text == "//go:noinline" }) {
		head += "//go:noinline\n"
	}
	// The first directive places the keyword, and must not part it from the comment.
	head += fmt.Sprintf("//line %s:1\n%s %s", place(p.number, p.files.Position(start).Line), kind, p.directive(start))
	body := p.source[p.offset(start):p.offset(node.End())]
	d := declaration{kind: kind, text: head + body, cell: p.number, line: p.files.Position(start).Line}
	d.lastLine = d.line + strings.Count(body, "\n")
	for _, ident := range idents {
		at := len(head) + int(ident.Pos()-start)
		if ident.Name != "_" {
			d.names = append(d.names, name{ident.Name, at, at + len(ident.Name)})
		}
	}
	if d.names == nil {
		d.names = []name{{key: body}}
	}
	return d
}

func (p cellParser) offset(pos token.Pos) int { return p.files.PositionFor(pos, false).Offset }

func (p cellParser) directive(pos token.Pos) string {
	at := p.files.Position(pos)
	return lineDirective(p.number, at.Line, at.Column)
}
