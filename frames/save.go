package frames

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
)

// Save writes the frame in the format that the path's extension names: .csv,
// .json, .txt, .html, .md or .tex. It creates the folder if needed, and a
// failure leaves an earlier file whole. A LaTeX table takes its label from the
// file, so that a new title breaks no reference: main.tex has tab:main.
func (f *Frame) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	write, ok := map[string]func(io.Writer) error{
		".csv":  f.WriteCSV,
		".json": f.WriteJSON,
		".txt":  f.WriteText,
		".html": f.writePage,
		".md":   f.WriteMarkdown,
		".tex":  func(w io.Writer) error { return f.writeLaTeX(w, name) },
	}[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return fmt.Errorf("cannot save a table as %q: end the name in .csv, .json, .txt, .html, .md or .tex", path)
	}
	return atomicfile.Write(path, write)
}
