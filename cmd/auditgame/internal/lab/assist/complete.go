package assist

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Candidate is a name that could stand at the cursor.
type Candidate struct {
	Name      string
	Kind      string // In Jupyter's words: function, class, module, property, instance or keyword.
	Signature string
}

// Complete lists the names that start with prefix and could replace the
// identifier at the cursor. Case is ignored if it would leave none. importable
// names the packages that need no import.
func (c *Cursor) Complete(prefix string, importable []string) []Candidate {
	all := c.candidates(importable)
	matches := func(fold func(string) string) []Candidate {
		return slices.DeleteFunc(slices.Clone(all), func(candidate Candidate) bool {
			return !strings.HasPrefix(fold(candidate.Name), fold(prefix))
		})
	}
	found := matches(strings.Clone)
	if len(found) == 0 {
		found = matches(strings.ToLower)
	}
	// Of two with one name, the earlier shadows the later.
	slices.SortStableFunc(found, func(a, b Candidate) int { return cmp.Compare(a.Name, b.Name) })
	return slices.CompactFunc(found, func(a, b Candidate) bool { return a.Name == b.Name })
}

func (c *Cursor) candidates(importable []string) []Candidate {
	ident, around := c.name()
	if ident == nil {
		return nil
	}
	if selector, ok := around[0].(*ast.SelectorExpr); ok && selector.Sel == ident {
		return c.offer(c.selectable(selector.X))
	}
	fields, mustBeField := c.unsetFields(ident, around)
	if mustBeField {
		return c.offer(fields)
	}
	found := c.offer(append(fields, c.inScope(ident)...))
	for _, name := range importable {
		found = append(found, Candidate{Name: name, Kind: "module"})
	}
	for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
		found = append(found, Candidate{Name: keyword.String(), Kind: "keyword"})
	}
	return found
}

// selectable returns what may follow left and a dot.
func (c *Cursor) selectable(left ast.Expr) []types.Object {
	ident, _ := left.(*ast.Ident)
	imported, isPackage := c.info.Uses[ident].(*types.PkgName)
	if !isPackage {
		return c.members(cmp.Or[types.Type](c.info.TypeOf(left), types.Typ[types.Invalid]))
	}
	var found []types.Object
	scope := imported.Imported().Scope()
	for _, name := range scope.Names() {
		if token.IsExported(name) {
			found = append(found, scope.Lookup(name))
		}
	}
	return found
}

// unsetFields returns the fields that ident could name as a key of a struct
// literal, and whether nothing else can stand there.
func (c *Cursor) unsetFields(ident *ast.Ident, around []ast.Node) (fields []types.Object, only bool) {
	if pair, ok := around[0].(*ast.KeyValueExpr); ok && pair.Key == ident {
		around = around[1:]
	}
	literal, ok := around[0].(*ast.CompositeLit)
	if !ok || literal.Type == ident || structOf(c.info.TypeOf(literal)) == nil {
		return nil, false
	}
	set := map[string]bool{}
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			set[types.ExprString(pair.Key)] = true
		}
	}
	for field := range structOf(c.info.TypeOf(literal)).Fields() {
		if c.visible(field) && !set[field.Name()] {
			fields = append(fields, field)
			only = only || field.Pkg() != c.main // Another package's struct may gain fields, so it needs keys.
		}
	}
	return fields, only || len(set) > 0
}

// inScope returns the declared names that ident could refer to.
func (c *Cursor) inScope(ident *ast.Ident) []types.Object {
	var found []types.Object
	innermost := c.main.Scope().Innermost(ident.Pos())
	for scope := innermost; scope != nil; scope = scope.Parent() {
		for _, name := range scope.Names() {
			_, object := innermost.LookupParent(name, ident.Pos())
			if object != nil && object.Pos() != ident.Pos() && name != "main" && !strings.HasPrefix(name, "_") {
				found = append(found, object)
			}
		}
	}
	return found
}

func (c *Cursor) offer(objects []types.Object) []Candidate {
	found := make([]Candidate, len(objects))
	for i, object := range objects {
		found[i] = Candidate{Name: object.Name(), Kind: kindOf(object), Signature: c.signature(object)}
	}
	return found
}

func kindOf(object types.Object) string {
	switch object := object.(type) {
	case *types.Func, *types.Builtin:
		return "function"
	case *types.TypeName:
		return "class"
	case *types.PkgName:
		return "module"
	case *types.Var:
		if object.IsField() {
			return "property"
		}
	}
	return "instance"
}
