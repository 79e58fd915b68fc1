package cell

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"strconv"
)

// slowCall matches the library's calls that can take seconds.
var slowCall = regexp.MustCompile(
	`^(bench\.(Run|Sweep|Trials|Attack|Design|Leaderboard|Calibrate|Compare)|records\.AuditPanel)`)

// traps warns of things that compile, and then do not do what a notebook's user expects.
// Above all, every cell is a new program, whose variables above %% start afresh.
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
	return append(warnings, wholeArithmetic(file)...)
}

// wholeArithmetic finds 1/2, which is 0, and 10^2, which is 8.
func wholeArithmetic(file *ast.File) (warnings []string) {
	for node := range ast.Preorder(file) {
		operation, is := node.(*ast.BinaryExpr)
		if !is {
			continue
		}
		x, y := decimal(operation.X), decimal(operation.Y)
		switch {
		case operation.Op == token.QUO && x > 0 && y > 0 && x%y != 0:
			warnings = append(warnings,
				fmt.Sprintf("%d/%d is %d, as both are whole numbers. For the fraction, write %[1]d.0/%[2]d.", x, y, x/y))
		case operation.Op == token.XOR && (y == 2 || y == 3 || x == 2 || x == 10):
			warnings = append(warnings, "^ works on bits. "+aPower)
		}
	}
	return warnings
}

// decimal returns the value of a whole number that is written out, or 0.
func decimal(x ast.Expr) int {
	literal, is := x.(*ast.BasicLit)
	if !is {
		return 0
	}
	n, _ := strconv.Atoi(literal.Value)
	return n
}

func (s *Session) noteVariables(decl *ast.GenDecl) (warnings []string) {
	for _, spec := range decl.Specs {
		values, is := spec.(*ast.ValueSpec)
		if !is || decl.Tok != token.VAR {
			continue
		}
		for _, name := range values.Names {
			s.variables[name.Name] = name.Name != "_"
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
