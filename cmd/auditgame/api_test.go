package main

import (
	"bytes"
	"flag"
	"fmt"
	"go/types"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/cli"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

const module = "github.com/auditgame/auditgame"

var update = flag.Bool("update", false, "add new API to testdata/api.txt, and rewrite the config schema and the notebooks' outputs")

// TestMain runs these tests of the whole product from the top of the repository.
func TestMain(m *testing.M) {
	if err := os.Chdir("../.."); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func need[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func command(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.Main(t.Context(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("%q exits %d: %s", args, code, &stderr)
	}
	return stdout.String()
}

// TestAPIStaysCompatible holds the Go API, the flags and the parts' parameters to
// testdata/api.txt. A line may be added to that file, but never changed or removed.
func TestAPIStaysCompatible(t *testing.T) {
	const path = "testdata/api.txt"
	pinned := strings.FieldsFunc(string(need(os.ReadFile(path))), func(r rune) bool { return r == '\n' || r == '\r' })
	current := slices.Concat(goFeatures(t), flagFeatures(t), partFeatures(t))
	for _, line := range pinned {
		if !slices.Contains(current, line) {
			t.Errorf("incompatible change; this is gone: %s", line)
		}
	}
	for _, line := range current {
		if slices.Contains(pinned, line) {
			continue
		}
		if pinned = append(pinned, line); !*update {
			t.Errorf("new, and to be kept for good (pin it with: go test ./cmd/auditgame -run API -update): %s", line)
		}
	}
	if slices.Sort(pinned); *update {
		if err := atomicfile.WriteAll(t.Context(), atomicfile.Bytes(path, []byte(strings.Join(pinned, "\n")+"\n"))); err != nil {
			t.Fatal(err)
		}
	}
}

func goFeatures(t *testing.T) (lines []string) {
	loaded := need(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "./bench/...", "./frames/...", "./plotting/...", "./notebooks/..."))
	if packages.PrintErrors(loaded) > 0 {
		t.Fatal("the packages do not load")
	}
	for _, p := range loaded {
		if strings.Contains(p.PkgPath, "/internal/") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				for _, feature := range objectFeatures(object) {
					lines = append(lines, strings.TrimPrefix(p.PkgPath, module+"/")+": "+feature)
				}
			}
		}
	}
	return lines
}

func objectFeatures(object types.Object) []string {
	name, typ := object.Name(), object.Type()
	switch o := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, typeText(typ), o.Val())}
	case *types.Var:
		return []string{"var " + name + " " + typeText(typ)}
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(typeText(typ), "func")}
	}
	lines := []string{"type " + name + " " + typeText(typ.Underlying())}
	if s, ok := typ.Underlying().(*types.Struct); ok {
		lines = []string{"type " + name + " struct"}
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				lines = append(lines, fmt.Sprintf("field %s.%s %s", name, f.Name(), typeText(f.Type())))
			}
		}
		if types.Comparable(typ) {
			lines = append(lines, "type "+name+" is comparable")
		}
	}
	for receiver, of := range map[string]types.Type{name: typ, "*" + name: types.NewPointer(typ)} {
		for m := range types.NewMethodSet(of).Methods() {
			onValue := types.NewMethodSet(typ).Lookup(m.Obj().Pkg(), m.Obj().Name()) != nil
			if m.Obj().Exported() && onValue == (receiver == name) && !types.IsInterface(typ) {
				lines = append(lines, fmt.Sprintf("method (%s) %s%s", receiver, m.Obj().Name(), strings.TrimPrefix(typeText(m.Type()), "func")))
			}
		}
	}
	return lines
}

// typeText leaves out the names of a function's parameters, which callers do not see.
func typeText(typ types.Type) string {
	signature, ok := typ.(*types.Signature)
	if !ok {
		return types.TypeString(typ, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple, variadic bool) string {
		var items []string
		for v := range tuple.Variables() {
			items = append(items, typeText(v.Type()))
		}
		if variadic {
			items[len(items)-1] = "..." + items[len(items)-1][len("[]"):]
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	text := "func"
	for p := range signature.TypeParams().TypeParams() {
		text += fmt.Sprintf("[%s %s]", p, typeText(p.Constraint()))
	}
	return text + list(signature.Params(), signature.Variadic()) + " " + list(signature.Results(), false)
}

func flagFeatures(t *testing.T) (lines []string) {
	_, commands, _ := strings.Cut(command(t, "--help"), "Available Commands:\n")
	commands, _, _ = strings.Cut(commands, "\n\n")
	flagLine := regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+)`)
	for line := range strings.Lines(commands) {
		name := strings.Fields(line)[0]
		_, flags, _ := strings.Cut(command(t, name, "--help"), "\nUsage:\n")
		for _, match := range flagLine.FindAllStringSubmatch(flags, -1) {
			lines = append(lines, "command: "+name+" "+match[1])
		}
	}
	return lines
}

func partFeatures(t *testing.T) (lines []string) {
	err := bench.List().Each(func(r frames.Row) {
		lines = append(lines, "config: "+strings.Join(strings.Fields(r.String("kind")+" "+r.String("name")+" "+r.String("parameter")+" "+r.String("default")), " "))
	})
	if err != nil {
		t.Fatal(err)
	}
	var keys func(prefix string, schema map[string]any)
	keys = func(prefix string, schema map[string]any) {
		properties, _ := schema["properties"].(map[string]any)
		for key, inner := range properties {
			lines = append(lines, "config: key "+prefix+key)
			keys(prefix+key+".", inner.(map[string]any))
		}
	}
	keys("", currentSchema(t).(map[string]any))
	return lines
}
