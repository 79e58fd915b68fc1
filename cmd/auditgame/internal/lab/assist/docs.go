package assist

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/types"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
)

// doc returns an object's doc comment, from the program or from its package's source.
func (c *Cursor) doc(object types.Object) string {
	p := c.packages
	if imported, ok := object.(*types.PkgName); ok {
		return p.packageDoc(imported.Imported().Path())
	}
	if object.Pkg() == nil {
		return ""
	}
	if object.Pkg() == c.main {
		return docOf(c.file, func(ident *ast.Ident) bool { return ident.Pos() == object.Pos() })
	}
	at := p.files.Position(object.Pos()) // A compiled package has lines, but no columns.
	file := p.source(filepath.Join(p.locate(object.Pkg().Path()).Dir, filepath.Base(at.Filename)))
	return docOf(file, func(ident *ast.Ident) bool {
		return ident.Name == object.Name() && p.files.Position(ident.Pos()).Line == at.Line
	})
}

func (p *Packages) packageDoc(path string) string {
	names, _ := filepath.Glob(filepath.Join(p.locate(path).Dir, "*.go"))
	for _, name := range names {
		file, err := parser.ParseFile(p.files, name, nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil && strings.HasPrefix(file.Doc.Text(), "Package ") {
			return strings.TrimSpace(file.Doc.Text())
		}
	}
	return ""
}

// source returns a parsed file, which is empty if it cannot be read.
func (p *Packages) source(path string) *ast.File {
	if p.sources[path] == nil {
		file, _ := parser.ParseFile(p.files, path, nil, parser.ParseComments|parser.SkipObjectResolution)
		p.sources[path] = cmp.Or(file, &ast.File{})
	}
	return p.sources[path]
}

// docOf returns the comment of the declaration whose name is wanted.
func docOf(file *ast.File, wanted func(*ast.Ident) bool) string {
	var text string
	for _, decl := range file.Decls {
		ast.PreorderStack(decl, nil, func(node ast.Node, stack []ast.Node) bool {
			if ident, ok := node.(*ast.Ident); ok && text == "" && wanted(ident) {
				text = commentOn(stack)
			}
			return text == ""
		})
	}
	return strings.TrimSpace(text)
}

// commentOn takes the nodes around a declared name, innermost last.
func commentOn(stack []ast.Node) string {
	var group *ast.CommentGroup
	if len(stack) > 1 {
		if decl, ok := stack[len(stack)-2].(*ast.GenDecl); ok {
			group = decl.Doc
		}
	}
	switch node := stack[len(stack)-1].(type) {
	case *ast.FuncDecl:
		return node.Doc.Text()
	case *ast.Field:
		return cmp.Or(node.Doc.Text(), node.Comment.Text(), taggedDoc(node))
	case *ast.TypeSpec:
		return cmp.Or(node.Doc, node.Comment, group).Text()
	case *ast.ValueSpec:
		return cmp.Or(node.Doc, node.Comment, group).Text()
	}
	return ""
}

// taggedDoc reads the tag in which the library documents a setting.
func taggedDoc(field *ast.Field) string {
	if field.Tag == nil {
		return ""
	}
	tag, _ := strconv.Unquote(field.Tag.Value) // The parser has checked it.
	return reflect.StructTag(tag).Get("doc")
}
