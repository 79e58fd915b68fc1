package cli

import (
	"os"
	"testing"
)

func TestAFolderDoesNotHideAShippedNotebook(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("gota", 0o777); err != nil {
		t.Fatal(err)
	}
	if path, err := findNotebook("gota", []string{"gota.ipynb"}, ""); path != "gota.ipynb" || err != nil {
		t.Errorf("got %q, %v", path, err)
	}
}

func TestLabFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, step := range []struct{ add, want string }{{".hidden", "."}, {"README.md", "notebooks"}, {"mine.ipynb", "."}} {
		if err := os.WriteFile(step.add, nil, 0o666); err != nil {
			t.Fatal(err)
		}
		if got := labFolder(nil); got != step.want {
			t.Errorf("after adding %s: %q, want %q", step.add, got, step.want)
		}
	}
}
