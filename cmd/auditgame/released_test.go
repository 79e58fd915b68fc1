package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files are notebooks of the first release, less their outputs. They are never rewritten.
func TestReleasedNotebooksKeepRunning(t *testing.T) {
	for _, name := range []string{"06-your-own-probe.ipynb", "08-real-data.ipynb"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := string(refresh(t, need(os.ReadFile(filepath.Join("testdata", "released-notebooks", name)))))
			if !strings.Contains(run, "image/svg+xml") || !strings.Contains(run, "<table") {
				t.Error("the notebook did not show both a figure and a table")
			}
		})
	}
}
