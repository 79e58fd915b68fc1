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
// failure leaves an earlier file whole.
func (f *Frame) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	write, ok := map[string]func(io.Writer) error{
		".csv":  f.WriteCSV,
		".json": f.WriteJSON,
		".txt":  f.WriteText,
		".html": f.writePage,
		".md":   f.WriteMarkdown,
		".tex":  f.WriteLaTeX,
	}[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return fmt.Errorf("cannot save a table as %q: end the name in .csv, .json, .txt, .html, .md or .tex", path)
	}
	return atomicfile.Write(path, write)
}
