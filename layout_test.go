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

// The public packages, in the order that imports point. What is not named here
// under bench/ is the model, which comes last.
var layers = []string{"notebooks", "bench/paper", "bench/records", "bench", "plotting", "frames"}

func layerOf(path string) int {
	name := strings.TrimPrefix(path, module+"/")
	i := slices.IndexFunc(layers, func(layer string) bool {
		return name == layer || layer != "bench" && strings.HasPrefix(name, layer+"/")
	})
	if i < 0 {
		return len(layers)
	}
	return i
}

func TestImportsPointDownAndCellsStayLight(t *testing.T) {
	config := &packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps}
	heavy := []string{"spf13/cobra", "excelize", "zmq4", "x/tools", "progressbar", "net/http"}
	for _, p := range need(packages.Load(config, "./bench/...", "./frames/...", "./plotting/...", "./notebooks/...")) {
		for used := range packages.Postorder([]*packages.Package{p}) {
			public := strings.HasPrefix(used.PkgPath, module+"/") && !strings.Contains(used.PkgPath, "/internal/")
			if public && layerOf(used.PkgPath) < layerOf(p.PkgPath) {
				t.Errorf("%s depends on %s, which is above it", p.PkgPath, used.PkgPath)
			}
			isHeavy := slices.ContainsFunc(heavy, func(name string) bool { return strings.Contains(used.PkgPath, name) })
			if isHeavy && p.Name != "xlsx" {
				t.Errorf("%s links %s into every cell", p.PkgPath, used.PkgPath)
			}
		}
	}
}
