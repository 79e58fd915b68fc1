// Package assist completes and describes the name at a place in a Go program. The
// program must parse, but need not compile.
package assist

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// Cursor is a place in a type-checked program.
type Cursor struct {
	packages *Packages
	file     *ast.File
	main     *types.Package
	info     *types.Info
	path     []ast.Node // The nodes around the place, innermost first.
}

// At checks source, and finds the place that its line directives call at. The
// imports must have been loaded. It reports false if there is no such place.
func (p *Packages) At(source string, at token.Position) (*Cursor, bool) {
	file, err := p.parse(source)
	if err != nil {
		return nil, false
	}
	c := &Cursor{packages: p, file: file}
	if !c.moveTo(at) {
		return nil, false
	}
	c.main, c.info = p.check(file)
	return c, true
}

// Check returns the syntax and types of source, or nil if it does not parse.
func (p *Packages) Check(source string) (*ast.File, *types.Info) {
	file, err := p.parse(source)
	if err != nil {
		return nil, nil
	}
	_, info := p.check(file)
	return file, info
}

// Position returns a place in a checked file, as its line directives call it.
func (p *Packages) Position(pos token.Pos) token.Position { return p.files.Position(pos) }

func (p *Packages) parse(source string) (*ast.File, error) {
	return parser.ParseFile(p.files, "", source, parser.ParseComments|parser.SkipObjectResolution)
}

func (p *Packages) check(file *ast.File) (*types.Package, *types.Info) {
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{},
		Defs:  map[*ast.Ident]types.Object{},
		Uses:  map[*ast.Ident]types.Object{},
	}
	config := types.Config{Importer: p, Error: func(error) {}} // With a handler, checking goes on.
	main, _ := config.Check("main", p.files, []*ast.File{file}, info)
	return main, info
}

// moveTo looks at each offset that goes by that place. Text that was added
// around the user's can share it, so an offset at a name wins.
func (c *Cursor) moveTo(at token.Position) bool {
	file := c.packages.files.File(c.file.Pos())
	for offset := range file.Size() {
		pos := file.Pos(offset)
		here := file.Position(pos)
		if here.Filename != at.Filename || here.Line != at.Line || here.Column != at.Column {
			continue
		}
		path := c.nodesAround(pos)
		if len(path) > 1 && (c.path == nil || slices.ContainsFunc(path, isName)) {
			c.path = path
		}
	}
	return c.path != nil
}

func (c *Cursor) nodesAround(pos token.Pos) []ast.Node {
	var path []ast.Node
	for node := range ast.Preorder(c.file) {
		if node.Pos() <= pos && pos <= node.End() {
			path = append(path, node)
		}
	}
	slices.Reverse(path)
	return path
}

func isName(node ast.Node) bool {
	_, ok := node.(*ast.Ident)
	return ok
}

// name returns the identifier that the cursor touches, or nil, and the nodes around it.
func (c *Cursor) name() (*ast.Ident, []ast.Node) {
	i := slices.IndexFunc(c.path, isName)
	if i < 0 {
		return nil, nil
	}
	return c.path[i].(*ast.Ident), c.path[i+1:]
}

// qualify names packages as a cell does.
func (c *Cursor) qualify(p *types.Package) string {
	if p == c.main {
		return ""
	}
	return p.Name()
}

func (c *Cursor) visible(object types.Object) bool {
	return object.Name() != "_" && (object.Exported() || object.Pkg() == c.main)
}

// members returns the fields and methods that may follow a value of type t and a
// dot, promoted ones included.
func (c *Cursor) members(t types.Type) []types.Object {
	var found []types.Object
	for _, field := range allFields(t, map[*types.Struct]bool{}) {
		chosen, _, _ := types.LookupFieldOrMethod(t, true, c.main, field.Name())
		if chosen == field && c.visible(field) {
			found = append(found, field)
		}
	}
	for _, method := range typeutil.IntuitiveMethodSet(t, nil) {
		if c.visible(method.Obj()) {
			found = append(found, method.Obj())
		}
	}
	return found
}

func allFields(t types.Type, seen map[*types.Struct]bool) []*types.Var {
	fields := structOf(t)
	if fields == nil || seen[fields] {
		return nil
	}
	seen[fields] = true
	var found []*types.Var
	for field := range fields.Fields() {
		found = append(found, field)
		if field.Embedded() {
			found = append(found, allFields(field.Type(), seen)...)
		}
	}
	return found
}

// structOf returns the struct that t is or points to, or nil.
func structOf(t types.Type) *types.Struct {
	if t == nil {
		return nil
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, _ := t.Underlying().(*types.Struct)
	return fields
}
