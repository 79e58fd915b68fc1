package cell

import (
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

var undefinedPattern = regexp.MustCompile(`undefined: ([\pL\pN_]+)`)

const localHint = `%[1]s was declared below %%%% at %[2]s, so it ended with that cell.
To use a result later, call notebooks.Keep(%[1]q, %[1]s) there and notebooks.Kept[%[3]s](%[1]q) here.
To use a probe, a config or a function later, declare it above %%%%.`

// Notebooks of earlier releases define these two in their first cell.
var helperHints = map[string]string{
	"must": "Write notebooks.Must in place of must.",
	"ctx":  "Write context.Background() in place of ctx.",
	"gota": needsGota, "dataframe": needsGota,
}

// resultHints are for those who are new to calls that return an error.
var resultHints = []struct {
	pattern *regexp.Regexp
	hint    string
}{
	{regexp.MustCompile(`1 variable but \S+ returns 2 values|, error\)\) in single-value context`),
		"If a call returns a value and an error, notebooks.Must(CALL) gives the value."},
	{regexp.MustCompile(`notebooks\.Must\s+have \(error\)`),
		"This call returns only an error. To stop the cell on it, write notebooks.Show(CALL)."},
	{regexp.MustCompile(`notebooks\.Must\s+have \(frames\.Chain\)|frames\.Chain does not .*MarshalBinary`),
		"To get the table of a chain, write notebooks.Must(CHAIN.Frame())."},
	{regexp.MustCompile(`more than one character in rune literal|illegal rune literal`),
		`Text goes in double quotes, as in "policy".`},
	{regexp.MustCompile(`unexpected \.[ ,]|expected (statement|'}'), found '\.'`),
		"To go on in the next line, put the dot at the end of the line before."},
}

// hints says what to do about the common mistakes in a compiler's message.
func (s *Session) hints(ctx context.Context, message string) []string {
	var hints []string
	for _, mistake := range resultHints {
		if mistake.pattern.MatchString(message) {
			hints = append(hints, mistake.hint)
		}
	}
	for _, match := range undefinedPattern.FindAllStringSubmatch(message, -1) {
		name := match[1]
		hint := helperHints[name]
		if at, ok := s.locals[name]; ok {
			hint = fmt.Sprintf(localHint, name, place(at.cell, at.line), s.typeOf(ctx, name, at))
		}
		if hint != "" && !slices.Contains(hints, hint) {
			hints = append(hints, hint)
		}
	}
	return hints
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
