package auditgame_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/auditgame/auditgame"

func need[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// layers are in the order that imports point. A path that ends in "/..." takes in
// the packages below it, but for those that are listed themselves.
var layers = [][]string{
	{"cmd/auditgame"},
	{"cmd/auditgame/internal/cli/..."},
	{"cmd/auditgame/internal/..."},
	{"."}, // embeds the source
	{"notebooks/..."},
	{"bench/paper/..."},
	{"bench/records/..."},
	{"bench/records/internal/document"},
	{"bench/records/internal/campaign"},
	{"bench/records/internal/judge"},
	{"bench/records/internal/record", "bench/records/internal/logbook"},
	{"bench/records/internal/note"},
	{"bench", "internal/page"},
	{"bench/internal/search/...", "bench/internal/roster"},
	{"bench/internal/tables"},
	{"bench/internal/engine/..."},

	// The model, with the helpers that its packages share.
	{"bench/lemma", "bench/internal/oversight", "bench/internal/draws"},
	{"bench/probe", "bench/policy", "bench/allocator"},
	{"bench/internal/engine/view", "bench/internal/plan"},
	{"bench/rule"},
	{"bench/internal/outline", "bench/internal/prose", "bench/internal/truth"},
	{"bench/env"},

	{"bench/internal/stats/..."},
	{"bench/internal/config/..."},
	{"plotting/..."},
	{"frames/..."},
	{"internal/..."},
}

// layerOf returns the layer and entry that fit a path of this module best, or -1.
func layerOf(path string) (layer int, entry string) {
	layer = -1
	longest := 0
	for i, entries := range layers {
		for _, e := range entries {
			root, isTree := strings.CutSuffix(e, "/...")
			fits := path == root || isTree && strings.HasPrefix(path, root+"/")
			if fits && len(root) > longest {
				layer, entry, longest = i, e, len(root)
			}
		}
	}
	return layer, entry
}

func inModule(importPath string) (path string, ok bool) {
	if importPath == module {
		return ".", true
	}
	return strings.CutPrefix(importPath, module+"/")
}

// importFault says why one package of this module may not import another, or is "".
func importFault(from, to string) string {
	fromLayer, fromEntry := layerOf(from)
	toLayer, toEntry := layerOf(to)
	engine, _ := layerOf("bench/internal/engine")
	shows := toEntry == "plotting/..." || toEntry == "frames/..."
	switch {
	case toLayer < fromLayer:
		return "which is above it"
	case toLayer == fromLayer && toEntry != fromEntry:
		return "which is beside it"
	case shows && fromLayer >= engine && strings.HasPrefix(from, "bench/"):
		return "but the model and the trial loop know nothing of tables and figures"
	}
	return ""
}

func TestImportsPointDown(t *testing.T) {
	config := &packages.Config{Mode: packages.NeedName | packages.NeedImports}
	for _, p := range need(packages.Load(config, "./...")) {
		from, _ := inModule(p.PkgPath)
		if layer, _ := layerOf(from); layer < 0 {
			t.Errorf("%s is in no layer; put it under its owner, or list it in layers", from)
		}
		for imported := range p.Imports {
			to, ours := inModule(imported)
			if fault := importFault(from, to); ours && fault != "" {
				t.Errorf("%s imports %s, %s", from, to, fault)
			}
		}
	}
}

func TestTheOrderRefusesWhatItShould(t *testing.T) {
	for _, pair := range [][2]string{
		{"internal/tabular", "frames"},
		{"frames", "plotting"},
		{"plotting", "bench/env"},
		{"bench/internal/stats/wald", "bench/rule"},
		{"bench/internal/engine", "bench/internal/search/attack"},
		{"bench/internal/search/calibration", "bench"},
		{"bench/probe", "bench/internal/engine"},
		{"bench/probe", "bench/policy"},
		{"bench/rule", "frames"},
		{"cmd/auditgame/internal/lab/cell", "cmd/auditgame/internal/cli"},
	} {
		if importFault(pair[0], pair[1]) == "" {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}

func TestCellsStayLight(t *testing.T) {
	config := &packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps}
	heavy := []string{"spf13/cobra", "excelize", "zmq4", "x/tools", "progressbar", "net/http"}
	for _, p := range need(packages.Load(config, "./bench/...", "./frames/...", "./plotting/...", "./notebooks/...")) {
		for used := range packages.Postorder([]*packages.Package{p}) {
			isHeavy := slices.ContainsFunc(heavy, func(name string) bool { return strings.Contains(used.PkgPath, name) })
			if isHeavy && p.Name != "xlsx" {
				t.Errorf("%s links %s into every cell", p.PkgPath, used.PkgPath)
			}
		}
	}
}
