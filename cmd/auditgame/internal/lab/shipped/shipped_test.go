package shipped

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func goList(t *testing.T, dir string, args ...string) []string {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list"}, args...)...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "GOWORK=off"), t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(string(out))
}

func publicPackages(t *testing.T, dir string) []string {
	found := goList(t, dir, "-e", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	return slices.DeleteFunc(found, func(path string) bool { return path == Module || strings.Contains(path, "/internal/") })
}

func TestTheLibraryHasEveryPublicPackage(t *testing.T) {
	t.Setenv("AUDITGAME_CACHE", t.TempDir())
	library, err := Library()
	if err != nil {
		t.Fatal(err)
	}
	want := publicPackages(t, "../../../../..")
	if got := publicPackages(t, library); !slices.Equal(got, want) {
		t.Fatalf("unpacked %v, want %v; add the folder to source.go", got, want)
	}
	// Listing fails on a missing import or embedded file.
	if linked := goList(t, library, append([]string{"-deps"}, want...)...); slices.Contains(linked, Module) {
		t.Error("a public package links the embedded source")
	}
}

func TestCellsLinkNothingHeavy(t *testing.T) {
	linked := goList(t, "../../../../..", "-deps", "./notebooks", "./bench")
	for _, heavy := range []string{"net", "text/template", "github.com/spf13/cobra", "github.com/xuri/excelize/v2"} {
		if slices.Contains(linked, heavy) {
			t.Errorf("every cell would link %s", heavy)
		}
	}
}

func TestADamagedLibraryIsMended(t *testing.T) {
	t.Setenv("AUDITGAME_CACHE", t.TempDir())
	library, err := Library()
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(library, "notebooks", "show.go")
	if err := os.Truncate(path, 10); err != nil {
		t.Fatal(err)
	}
	again, err := Library()
	if source, _ := os.ReadFile(path); err != nil || again != library || !strings.Contains(string(source), "func Show") {
		t.Errorf("got %s, %v, with show.go:\n%s", again, err, source)
	}
}
