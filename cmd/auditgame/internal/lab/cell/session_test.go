package cell_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
)

// step is a cell, and either its whole output or pieces of its error.
type step struct {
	code, output string
	failure      []string
}

func prints(code, output string) step          { return step{code: code, output: output} }
func defines(code string) step                 { return step{code: code} }
func fails(code string, pieces ...string) step { return step{code: code, failure: pieces} }

func newSession(t testing.TB) (*cell.Session, string) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "a folder")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	s, err := cell.NewSession(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s, dir
}

func play(t *testing.T, s *cell.Session, steps ...step) {
	t.Helper()
	for _, step := range steps {
		output, err := s.Text(t.Context(), step.code)
		if step.failure == nil && (err != nil || output != step.output) {
			t.Fatalf("%s\ngave %q, %v; want %q", step.code, output, err, step.output)
		}
		for _, piece := range step.failure {
			if err == nil || !strings.Contains(err.Error(), piece) {
				t.Fatalf("%s\ngave %q, %v; want an error with %q", step.code, output, err, piece)
			}
		}
	}
}

var scripts = map[string][]step{
	"an error passed to Show fails the cell": {
		prints("%%\nnotebooks.Show(strconv.Atoi(\"7\"))", "7\n"),
		fails("%%\nnotebooks.Show(strconv.Atoi(\"x\"))", "invalid syntax", "cell[2]:2 | notebooks.Show("),
		defines("func read(s string) int {\n\treturn notebooks.Must(strconv.Atoi(s))\n}"),
		fails("%%\nread(\"7\")\nread(\"y\")", "Error: strconv.Atoi: parsing \"y\"", "cell[3]:2 |", "cell[4]:3 |"),
		fails("%%\nos.Exit(3)", "Exit: exit status 3"), // Not the reason of the cell before.
	},
	"a kept value lasts from cell to cell": {
		defines("%%\nnotebooks.Keep(\"a/b\", []int{1})\nnotebooks.Keep(\"a/b\", []int{2, 3})"),
		prints("%%\nfmt.Print(notebooks.Kept[[]int](\"a/b\"))", "[2 3]"),
		fails("%%\nnotebooks.Kept[[]int](\"A/b\")", `nothing is kept as "A/b"`, `["a/b"]`, "cell[3]:2"),
	},
	"redefinition": {
		defines("func f() int { return 1 }\nvar a, b = 2, 3\nvar (\n\tc = f()\n\td = 5\n)"),
		prints("func f() int { return 10 }\nvar a = \"new\"\nfunc d() {}\n%%\nfmt.Println(f(), a, b, c)", "10 new 3 10\n"),
		prints("func main() { fmt.Print(b) }", "3"),
		defines("var e = 1 // The main of the cell before is not kept."),
		fails("%reset\n%%\nfmt.Println(b)", "undefined: b"),
	},
	"constant groups": {
		defines("const (\n\tA = iota * 10\n\tB\n\tC\n)"),
		prints("const B = \"b\"\n%%\nfmt.Println(A, B, C)", "0 b 20\n"),
		prints("const (\n\tC = iota\n\tA\n)\n%%\nfmt.Println(A, B, C)", "1 b 0\n"),
	},
	"generics and methods": {
		defines("type Box[T any] struct{ v T }\nfunc (b *Box[T]) Get() T { return b.v }\ntype N int\nfunc (N) Get() int { return 1 }"),
		prints("func (N) Get() int { return 2 }\n%%\nfmt.Println((&Box[string]{\"x\"}).Get(), N(0).Get())", "x 2\n"),
		prints("type N string\n%%\nfmt.Println(N(\"\").Get())", "2\n"),
		prints("func N() int { return 3 }\n%%\nfmt.Println(N())", "3\n"),
	},
	"blank declarations run once": {
		prints("var _, _ = fmt.Print(\"x\")", "x"),
		prints("var _, _ = fmt.Print(\"x\")", "x"),
	},
	"imports": {
		defines("import (\n\tm \"math\"\n\t\"math/rand/v2\"\n\t\"os\"\n)"),
		prints("%%\nfmt.Printf(\"%v %T\", m.Sqrt(4), rand.Uint64)\n_ = rand.N(3)", "2 func() uint64"),
		prints("%%\nstrings := struct{ n int }{4}\nfmt.Print(strings.n, utf8.RuneLen('δ'))", "4 2"),
		prints("%%\nfmt.Printf(\"%T %T\", draw.CircleGlyph{}, plotter.XY{})", "draw.CircleGlyph plotter.XY"),
		prints("%%\nfmt.Printf(\"%T %v\", draw.Src, stat.Mean([]float64{1, 2}, nil))", "draw.Op 1.5"),
		fails("%%\nframes.Nwe()", "undefined: frames.Nwe"),
	},
	"failures name the line": {
		defines("func at(i int) int {\n\treturn []int{7}[i]\n}"),
		fails("func at(i int) string { return \"\" }\n\n%env A b\n%%\n\tx := 1", "CompileError: cell[2]:5:2: declared and not used: x", "cell[2]:5 | x := 1"),
		fails("var kept = 1\n%%\nat(0)\nat(3)", "Panic: runtime error: index out of range", "cell[1]:2 | return []int{7}[i]", "cell[3]:4 | at(3)"),
		prints("%%\nfmt.Print(kept)", "1"),
		fails("\nfmt.Println(1)", "cell[5]:2:1", "below a line of %%"),
		fails("%%\nif true {", "cell[6]:2"),
		fails("%%\nos.Exit(3)", "exit status 3"),
		fails("%%\n%%", "cell[8]:2", "only one"),
		fails("func at() {}\nfunc at() {}", "cell[9]:2:6: at redeclared"),
		prints("%%\nfmt.Print(at(0))", "7"),
	},
	"magics": {
		prints("%env WORDS \"two words\"\n%env N=1\n%%\nfmt.Print(os.Getenv(\"WORDS\"), os.Getenv(\"N\"))", "two words1"),
		prints("var v string\n%goflags \"-ldflags=-s -w -X main.v=set\"\n%%\nfmt.Print(v)", "set"),
		prints("%goflags \"\"\n%%\nfmt.Print(v)", ""),
		prints("const s = `\n%%\n!x`\n/*\n%no\n*/\n%%\nfmt.Print(s)", "\n%%\n!x"),
		fails("\n%wasm", "cell[5]:2", "GoNB has"),
		fails("%env", "%env NAME value"),
	},
	"a name from below %% is explained": {
		defines("%%\nres, policy := 1, 2\nif inner := res + policy; inner > 0 {\n}"),
		fails("%%\nprintln(res)", "res was declared below %% at cell[1]:2", `notebooks.Keep("res", res)`),
		fails("%%\nprintln(policy.Rounds)", "policy was declared below %%"),
		fails("%%\nmust(inner)", "undefined: inner\nWrite notebooks.Must in place of must.\n  cell[4]:2"),
	},
	"a miscounted result is explained": {
		fails("%%\nn := strconv.Atoi(\"1\")", "notebooks.Must(CALL)"),
		fails("%%\nprintln(1, strconv.Atoi(\"1\"))", "notebooks.Must(CALL)"),
		fails("%%\nnotebooks.Must(os.Chdir(\".\"))", "notebooks.Show(CALL)"),
		fails("%%\nnotebooks.Must(frames.Chain{})", "CHAIN.Frame()"),
		fails("%%\nnotebooks.Save(\"a.json\", frames.Chain{})", "CHAIN.Frame()"),
	},
	"a probe's panic names its line": {
		defines("var p = probe.Func(\"p\", func(r probe.Round) probe.Report {\n" +
			"\treturn r.Honest().WithN([]int{500, 0}[r.T+len(os.Args)-1])\n})"),
		fails("%% skips two\nnotebooks.Show(bench.Run(context.Background(), bench.Default().WithProbes(p)))",
			"index out of range", "\n  raised at cell[1]:2\n", "cell[1]:2 | return", "cell[2]:2 | notebooks.Show("),
		// Here the engine refuses a report, so no line of the probe is to blame.
		fails("%%\nnotebooks.Show(bench.Replay(bench.Default(), p, policy.Periodic{}, 0))", "100 to 1000\n"),
	},
	"what would be dropped is refused": {
		fails("import _ \"embed\"\n\n//go:embed go.mod\nvar s string", "cell[1]:3: //go:embed has no effect", "os.ReadFile"),
		fails("//go:debug panicnil=1\nvar v = 1", "//go:debug has no effect"),
		fails("// int one() { return 1; }\nimport \"C\"", `above import "C" has no effect`),
		prints("//export the table\n//go:noinline\nfunc flag() int { return 1 }\n%%\nfmt.Print(flag())", "1"),
	},
	"listing and removing": {
		prints("%ls", "Nothing is declared.\n"),
		defines("import m \"math\"\ntype T int\nfunc (T) M() {}\nvar _, b, a = 0, 1, 2\nvar _ = 3\nconst C = 1"),
		prints("%ls", "import  m\nconst   C\ntype    T\nvar     _ a b\nfunc    T~M\n"),
		prints("%rm T m _ a z", "removed T\nremoved m\nremoved _\nremoved a\nz is not declared; %ls lists what is\n"),
		prints("%list\n%%\nfmt.Print(b)", "const   C\nvar     b\n1"),
	},
	"a failed Save is never silent": {
		prints("%%\nplotting.NewFigure().Save(\"a.gif\")", "not saved: cannot save a figure as \"a.gif\": "+
			"end the name in .pdf, .svg or .png\n  at cell[1]:2\n"),
	},
	"rich outputs keep their place among printed text": {
		prints("%%\nfor i := range 3 {\n\tfmt.Print(i)\n\tnotebooks.Show(\"shown\")\n}\nos.Exit(0)", "0shown\n1shown\n2shown\n"),
	},
	"text survives being cut into pieces": {
		prints("%%\nfmt.Print(strings.Repeat(\"δ≥\", 50000), \"\\xff.\")", strings.Repeat("δ≥", 50000)+"\uFFFD."),
	},
}

func TestCells(t *testing.T) {
	for name, steps := range scripts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, _ := newSession(t)
			play(t, s, steps...)
		})
	}
}

func TestARestartForgetsWhatWasKept(t *testing.T) {
	s, _ := newSession(t)
	play(t, s, defines("%%\nnotebooks.Keep(\"n\", 1)"))
	if err := s.Restart(); err != nil {
		t.Fatal(err)
	}
	play(t, s, fails("%%\nnotebooks.Kept[int](\"n\")", "nothing is kept"))
}

func TestAnEditedLocalModuleIsCompiledAgain(t *testing.T) {
	t.Parallel()
	s, dir := newSession(t)
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("go.mod", "module example.com/mine\n")
	write("mine.go", "package mine\nconst N = 1\n")
	play(t, s, defines(fmt.Sprintf("!*go work use %q", dir)), prints("%%\nfmt.Print(mine.N)", "1"))
	write("mine.go", "package mine\nconst N = 2\n")
	play(t, s, prints("%%\nfmt.Print(mine.N)", "2"))
}

func TestOnlyOtherModulesAreFetched(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	registry := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path, "example.com") || strings.Contains(r.URL.Path, "auditgame") {
			requests.Add(1)
		}
		http.NotFound(w, r)
	}))
	defer registry.Close()
	const absent = "import _ \"example.com/absent\""
	s, _ := newSession(t)
	play(t, s, prints("%%\nfmt.Print(1)", "1"), defines("%env GOSUMDB off\n%env GOPROXY "+registry.URL),
		fails("import _ \"github.com/auditgame/auditgame/bnech\"", "cell[3]:1", "bnech"))
	if requests.Load() > 0 {
		t.Fatal("the registry was asked for our own module")
	}
	play(t, s, fails(absent, "example.com/absent"))
	if requests.Swap(0) == 0 {
		t.Fatal("the registry was not asked for a missing module")
	}
	play(t, s, fails("%noautoget\n"+absent, "example.com/absent"))
	if requests.Load() > 0 {
		t.Fatal("the registry was asked after noautoget")
	}
}

func TestOutputIsStreamedAndACellCanBeInterrupted(t *testing.T) {
	t.Parallel()
	s, _ := newSession(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	err := s.Run(ctx, 1, "var v = 1\n%%\nfmt.Print(v)\ntime.Sleep(time.Hour)", func(cell.Output) { interrupt() })
	if err == nil || !strings.HasPrefix(err.Error(), "Interrupted") {
		t.Fatalf("got %v", err)
	}
	play(t, s, prints("%%\nfmt.Print(v)", "1"))
}

// likeGonbui claims GoNB's gob name and writes its own stream to the same pipe.
const likeGonbui = `
type CommValue struct {
	Address string
	Request bool
	Value   any
}
type DisplayData struct{ Data, Metadata map[string]any }

func init() { gob.RegisterName("github.com/janpfeifer/gonb/gonbui/protocol.CommValue", CommValue{}) }

%%
notebooks.Show("ours")
out, _ := os.OpenFile(os.Getenv("GONB_PIPE"), os.O_WRONLY, 0)
back, _ := os.Open(os.Getenv("GONB_PIPE_BACK"))
theirs := gob.NewEncoder(out)
theirs.Encode(DisplayData{Data: map[string]any{"text/plain": "theirs"}})
theirs.Encode(DisplayData{Data: map[string]any{"gonb/comm_value": CommValue{Address: "#gonbui/sync", Value: 7}}})
var ack CommValue
gob.NewDecoder(back).Decode(&ack)
notebooks.Show(ack)`

func TestShowSharesThePipesWithGonbui(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a Windows pipe takes one writer, and gonbui does not run there")
	}
	t.Parallel()
	s, _ := newSession(t)
	play(t, s, prints(likeGonbui, "ours\ntheirs\n{#gonbui/sync_ack false 7}\n"))
}

func TestGoSettingsThatSuitNoWorkspace(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "env") // As "go env -w" writes it.
	if err := os.WriteFile(saved, []byte("GOFLAGS=-mod=mod -tags=mine\nGO111MODULE=off\nGOOS=plan9\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOENV", saved)
	t.Setenv("GOFLAGS", "")
	s, _ := newSession(t)
	play(t, s, prints("%%\nfmt.Print(strings.Fields(os.Getenv(\"GOFLAGS\")))", "[-mod=readonly -tags=mine]"))
}
