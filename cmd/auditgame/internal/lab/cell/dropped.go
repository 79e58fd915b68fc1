package cell

import (
	"context"
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

// actionCall matches the calls that are made for what they do.
var actionCall = regexp.MustCompile(`^(notebooks\.(Show|Keep)|fmt\.[PF])|\.(Save|Write)\w*$`)

// bareCalls returns the statements of main that may drop a value.
func bareCalls(file *ast.File) (calls []*ast.CallExpr, last *ast.CallExpr) {
	for _, decl := range file.Decls {
		main, is := decl.(*ast.FuncDecl)
		if !is || main.Name.Name != "main" || main.Body == nil {
			continue
		}
		for _, statement := range main.Body.List {
			last = bareCall(statement)
			if last != nil {
				calls = append(calls, last)
			}
		}
	}
	return calls, last
}

func bareCall(statement ast.Stmt) *ast.CallExpr {
	expression, is := statement.(*ast.ExprStmt)
	if !is {
		return nil
	}
	call, is := expression.X.(*ast.CallExpr)
	if !is {
		return nil
	}
	if callee := types.ExprString(call.Fun); callee == flagAlias+".Parse" || actionCall.MatchString(callee) {
		return nil
	}
	return call
}

// dropped warns of results that R or Python would have shown or stored. That takes types,
// so it runs beside the cell, and only for a cell with such a statement.
func (s *Session) dropped(ctx context.Context, p program) (warnings []string) {
	w := s.workspace
	if calls, _ := bareCalls(p.file); calls == nil || w.locate(ctx, s.environ(), p.imports) != nil {
		return nil
	}
	file, info := w.types().Check(p.source)
	if file == nil {
		return nil
	}
	calls, last := bareCalls(file)
	for _, call := range calls {
		if warning := droppedBy(call, call == last, info); warning != "" {
			at := w.types().Position(call.Pos())
			warnings = append(warnings, fmt.Sprintf("%s:%d: %s", at.Filename, at.Line, warning))
		}
	}
	return warnings
}

var copyingCall = regexp.MustCompile(`\.With\w*$`)

func droppedBy(call *ast.CallExpr, isLast bool, info *types.Info) string {
	callee := types.ExprString(call.Fun)
	prints := (callee == "print" || callee == "println") && info.Types[call.Fun].IsBuiltin()
	if prints && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return !isBasic(info.TypeOf(arg)) }) {
		return callee + " gives only an address. Write notebooks.Show(VALUE)."
	}
	result := info.TypeOf(call)
	several, isTuple := result.(*types.Tuple)
	if isTuple && several.Len() > 0 {
		result = several.At(0).Type()
	}
	kind, isOurs := strings.CutPrefix(strings.TrimPrefix(types.TypeString(result, nil), "*"), shipped.Module+"/")
	switch {
	case isLast && (isOurs || !isTuple && kind != "error"):
		return "Nothing is shown unless you ask. Write notebooks.Show(…) around this."
	case isOurs && (kind == "frames.Frame" || kind == "frames.Chain" || copyingCall.MatchString(callee)):
		return "This changes nothing. Write name := before it, or notebooks.Show(…) around it."
	}
	return ""
}

func isBasic(t types.Type) bool {
	if t == nil {
		return true
	}
	_, is := t.Underlying().(*types.Basic)
	return is
}
