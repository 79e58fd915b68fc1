package cell

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
)

// slowCall matches the library's calls that can take seconds.
var slowCall = regexp.MustCompile(
	`^(bench\.(Run|Sweep|Trials|Attack|Design|Leaderboard|Calibrate|Compare)|records\.AuditPanel)`)

// traps warns of two things that compile, and then do not do what a notebook's user expects:
// every cell is a new program, whose variables above %% start afresh.
func (s *Session) traps(cell parts) (warnings []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "", "package main\n"+cell.declarations+"\n"+cell.main, 0)
	if err != nil {
		return nil
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.GenDecl:
			warnings = append(warnings, s.noteVariables(decl)...)
		case *ast.FuncDecl:
			if decl.Name.Name == "main" && decl.Body != nil {
				warnings = append(warnings, s.lostAssignments(decl)...)
			}
		}
	}
	return warnings
}

func (s *Session) noteVariables(decl *ast.GenDecl) (warnings []string) {
	for _, spec := range decl.Specs {
		values, is := spec.(*ast.ValueSpec)
		if !is || decl.Tok != token.VAR {
			continue
		}
		for _, name := range values.Names {
			s.variables[name.Name] = true
		}
		if call := slowCallIn(values); call != "" {
			warnings = append(warnings, fmt.Sprintf("Every later cell will run %s again, as %s is declared above %%%%. "+
				"Compute it below %%%%, and store it with notebooks.Keep(%[2]q, …).", call, values.Names[0].Name))
		}
	}
	return warnings
}

func slowCallIn(node ast.Node) (name string) {
	ast.Inspect(node, func(node ast.Node) bool {
		if call, is := node.(*ast.CallExpr); is && slowCall.MatchString(types.ExprString(call.Fun)) {
			name = cmp.Or(name, slowCall.FindString(types.ExprString(call.Fun)))
		}
		_, runsLater := node.(*ast.FuncLit)
		return !runsLater
	})
	return name
}

func (s *Session) lostAssignments(main *ast.FuncDecl) (warnings []string) {
	shadowed := map[string]bool{}
	for _, statement := range main.Body.List {
		for _, ident := range declaredBy(statement) {
			shadowed[ident.Name] = true
		}
		assignment, is := statement.(*ast.AssignStmt)
		if !is || assignment.Tok == token.DEFINE {
			continue
		}
		for _, left := range assignment.Lhs {
			if ident, is := left.(*ast.Ident); is && s.variables[ident.Name] && !shadowed[ident.Name] {
				shadowed[ident.Name] = true // One warning is enough.
				warnings = append(
					warnings,
					fmt.Sprintf("The new value of %s ends with this cell, and the next starts from its "+
						"declaration again. To pass it on, call notebooks.Keep(%[1]q, %[1]s).", ident.Name),
				)
			}
		}
	}
	return warnings
}
