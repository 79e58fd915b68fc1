package cli

import (
	"os"
	"testing"
)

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
