package assist

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// Describe returns the signature and doc of the name at the cursor or, failing
// that, of the call or literal that the cursor is in. It is empty if there is neither.
func (c *Cursor) Describe() string {
	object := c.subject()
	if object == nil {
		return ""
	}
	paragraphs := []string{c.signature(object), c.doc(object)}
	switch object.(type) {
	case *types.TypeName, *types.Var:
		paragraphs = append(paragraphs, c.listMembers(object.Type()))
	}
	paragraphs = slices.DeleteFunc(paragraphs, func(text string) bool { return text == "" })
	return strings.Join(paragraphs, "\n\n")
}

func (c *Cursor) subject() types.Object {
	for _, node := range c.path {
		var object types.Object
		switch node := node.(type) {
		case *ast.Ident:
			object = c.info.Uses[node]
			if object == nil {
				object = c.info.Defs[node]
			}
		case *ast.CallExpr:
			object = c.named(node.Fun)
		case *ast.CompositeLit:
			object = c.named(node.Type)
		case *ast.BlockStmt:
			return nil
		}
		if object != nil {
			return object
		}
	}
	return nil
}

// named returns what an expression such as bench.Run or Kept[T] refers to, or nil.
func (c *Cursor) named(expression ast.Expr) types.Object {
	switch expression := expression.(type) {
	case *ast.Ident:
		return c.info.Uses[expression]
	case *ast.SelectorExpr:
		return c.info.Uses[expression.Sel]
	case *ast.IndexExpr:
		return c.named(expression.X)
	case *ast.IndexListExpr:
		return c.named(expression.X)
	}
	return nil
}

// signature is one line. It leaves out a type's fields, which may be private.
func (c *Cursor) signature(object types.Object) string {
	if _, isType := object.(*types.TypeName); isType && object.Pkg() != nil {
		switch object.Type().Underlying().(type) {
		case *types.Struct:
			return "type " + types.TypeString(object.Type(), c.qualify) + " struct"
		case *types.Interface:
			return "type " + types.TypeString(object.Type(), c.qualify) + " interface"
		}
	}
	if constant, ok := object.(*types.Const); ok {
		return types.ObjectString(object, c.qualify) + " = " + constant.Val().String()
	}
	return types.ObjectString(object, c.qualify)
}

func (c *Cursor) listMembers(t types.Type) string {
	var list strings.Builder
	for _, member := range c.members(t) {
		shape := types.TypeString(member.Type(), c.qualify)
		if _, isMethod := member.(*types.Func); isMethod {
			fmt.Fprintf(&list, "  .%s%s\n", member.Name(), strings.TrimPrefix(shape, "func"))
			continue
		}
		fmt.Fprintf(&list, "  .%s %s\n", member.Name(), shape)
		for line := range strings.Lines(c.doc(member)) {
			fmt.Fprintf(&list, "      %s\n", strings.TrimSuffix(line, "\n"))
		}
	}
	return strings.TrimSuffix(list.String(), "\n")
}
