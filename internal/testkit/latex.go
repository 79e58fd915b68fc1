package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

var misfit = regexp.MustCompile(`Overfull.*|Float too large.*`)

// LaTeX compiles body as an article with booktabs, and returns the warnings of what does not fit the page.
func LaTeX(t testing.TB, body string) (misfits []string) {
	t.Helper()
	if err := exec.Command("kpsewhich", "booktabs.sty").Run(); err != nil {
		Need(t, fmt.Errorf("pdflatex with booktabs is not installed: %w", err))
	}
	dir := t.TempDir()
	document := `\documentclass{article}\usepackage{booktabs}\begin{document}` + body + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "table.tex"), []byte(document), 0o600); err != nil {
		t.Fatal(err)
	}
	latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-draftmode", "table.tex")
	latex.Dir = dir
	out, err := latex.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return misfit.FindAllString(string(out), -1)
}
