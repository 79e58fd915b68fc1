package shipped

import (
	"path"
	"strings"
)

// StartNotebook is the one that a new user sees first.
const StartNotebook = "00-start.ipynb"

// Notebooks returns the notebooks and the data files that they read.
func Notebooks() ([]File, error) {
	return collect("notebooks", func(name string) bool {
		return IsNotebook(name) && path.Dir(name) == "." || strings.HasPrefix(name, "data/")
	})
}

// IsNotebook reports whether name is that of a notebook.
func IsNotebook(name string) bool { return path.Ext(name) == ".ipynb" }

// RunsByDefault reports whether name is a shipped notebook that needs nothing
// but the library.
func RunsByDefault(name string) bool {
	return IsNotebook(name) && !strings.Contains(path.Base(name), "gota")
}
