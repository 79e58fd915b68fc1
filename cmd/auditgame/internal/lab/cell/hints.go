package cell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

// locals says where each name was last declared in the body of a cell's main.
type locals map[string]local

type local struct{ cell, line, column int }

// note records the names that main declares outside any block.
func (l locals) note(number int, main string) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", "package main\n"+main, parser.SkipObjectResolution)
	if err != nil {
		return
	}
	for _, decl := range file.Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok || function.Body == nil {
			continue
		}
		for _, statement := range function.Body.List {
			for _, ident := range declaredBy(statement) {
				at := files.Position(ident.Pos())
				l[ident.Name] = local{number, at.Line, at.Column}
			}
		}
	}
}

func declaredBy(statement ast.Stmt) []*ast.Ident {
	var names []*ast.Ident
	ast.Inspect(statement, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.DeclStmt, *ast.GenDecl:
			return true
		case *ast.ValueSpec:
			names = append(names, node.Names...)
		case *ast.TypeSpec:
			names = append(names, node.Name)
		case *ast.AssignStmt:
			for _, left := range node.Lhs {
				if ident, ok := left.(*ast.Ident); ok && node.Tok == token.DEFINE {
					names = append(names, ident)
				}
			}
		}
		return false
	})
	return names
}

var undefinedPattern = regexp.MustCompile(`^undefined: ([\pL\pN_]+)`)

const localHint = `%[1]s was declared below %%%% at %[2]s, so it ended with that cell.
To use a result later, call notebooks.Keep(%[1]q, %[1]s) there and notebooks.Kept[%[3]s](%[1]q) here.
To use a probe, a config or a function later, declare it above %%%%.`

// errorPattern matches one error of the compiler, with its indented lines.
var errorPattern = regexp.MustCompile(placePattern.String() + `(?::\d+)?: (.*(?:\n\t.*)*)`)

// hints says what to do about the common mistakes in a compiler's message.
func (s *Session) hints(ctx context.Context, message string) []string {
	var hints []string
	for _, match := range errorPattern.FindAllStringSubmatch(message, -1) {
		line, _ := s.lineAt(match)
		hint := cmp.Or(slipHint(match[3], line), methodHint(match[3]), s.nameHint(ctx, match[3], line))
		if hint != "" && !slices.Contains(hints, hint) {
			hints = append(hints, hint)
		}
	}
	return hints
}

// nameHint is for a name that is undefined.
func (s *Session) nameHint(ctx context.Context, message, line string) string {
	match := undefinedPattern.FindStringSubmatch(message)
	if match == nil {
		return ""
	}
	name := match[1]
	has := func(pattern string) bool { return regexp.MustCompile(fmt.Sprintf(pattern, name)).MatchString(line) }
	if has(`^%s ?=`) && !has(`=.*\b%s\b`) {
		return strings.ReplaceAll(declare, "$1", name)
	}
	if at, ok := s.locals[name]; ok {
		return fmt.Sprintf(localHint, name, place(at.cell, at.line), s.typeOf(ctx, name, at))
	}
	switch hint := lookUp(functions, name); {
	case message != match[0]: // The package is there, and lacks a name.
		return ""
	case has(`\.(Select|Drop|Sort|GroupBy|Where|Distinct)\((?:[^()]*, ?)?-?%s[,)]`):
		return fmt.Sprintf("A column's name goes in double quotes: %q.", name)
	case has(`func ?\w*\((?:\w+, ?)*%s(?:, ?\w+)*\)`):
		return aFunc
	case has(`\b%s\(`):
		return cmp.Or(hint, verbHint(name))
	case has(`\b%s\.`) || name == "ctx" || name == "float" || name != strings.ToLower(name):
		return hint
	}
	return "" // A lone c or mean is a variable of the user's.
}

// runHint is for a cell that compiled and then failed.
func (s *Session) runHint(e *Error) string {
	if label := s.failedVariable(e.trace); label != "" {
		return fmt.Sprintf("Every cell computes var %s again, and will fail here. "+
			"Mend its declaration and run that, or run %%rm %[1]s.", label)
	}
	if e.Name == "Panic" && strings.Contains(e.Message, "index out of range") {
		return firstAndLast
	}
	return ""
}

// failedVariable names the variable whose declaration holds the outermost call of a trace, if any does.
func (s *Session) failedVariable(trace string) string {
	places := placePattern.FindAllStringSubmatch(trace, -1)
	if places == nil {
		return ""
	}
	number, line := placeOf(places[len(places)-1])
	for _, d := range s.defined.declarations {
		if d.kind != token.VAR || d.cell != number || line < d.line || line > d.lastLine {
			continue
		}
		// The later lines of a probe may fail on a worker, long after its declaration.
		if line == d.line || !strings.Contains(d.text, "func(") {
			return d.names[0].label()
		}
	}
	return ""
}

// typeOf returns the type of a variable of an earlier cell, or TYPE if that cannot be told.
func (s *Session) typeOf(ctx context.Context, name string, at local) string {
	lines := strings.SplitAfter(s.sources[at.cell], "\n")
	if at.line > len(lines) || at.column > len(lines[at.line-1]) {
		return "TYPE"
	}
	cursor := len(strings.Join(lines[:at.line-1], "")) + at.column
	described := s.Describe(ctx, s.sources[at.cell][:cursor], s.sources[at.cell][cursor:])
	first, _, _ := strings.Cut(described, "\n")
	if kind, isVariable := strings.CutPrefix(first, "var "+name+" "); isVariable {
		return kind
	}
	return "TYPE"
}

const (
	gotaPath  = "github.com/go-gota/gota"
	needsGota = "This needs gota. Run \"auditgame setup --gota\" once, and then restart the kernel."
)

// leftToSetup keeps a cell from fetching what only "auditgame setup" may.
func leftToSetup(missing []string) error {
	for _, path := range missing {
		switch {
		case strings.HasPrefix(path, gotaPath) || path == shipped.GotaModule:
			return &Error{Name: "Error", Message: needsGota}
		case strings.HasPrefix(path, "github.com/janpfeifer/gonb"):
			return errors.New("this needs GoNB; run \"auditgame setup --gonb\", and start the lab again")
		}
	}
	return nil
}
