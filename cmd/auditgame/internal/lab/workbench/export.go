package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/auditgame/auditgame/internal/atomicfile"
)

// savedFolder is where notebooks save files, relative to themselves.
const savedFolder = "results"

// page is a notebook that has run, as export.py reports it.
type page struct {
	Title   string `json:"title"`
	HTML    string `json:"html"`
	Failure string `json:"failure"` // Names the cell; empty if all ran.

	Name  string   `json:"-"`
	Saved []string `json:"-"` // What it wrote under savedFolder.
}

// PageName returns the name of a notebook's exported page.
func PageName(notebook string) string {
	return strings.TrimSuffix(filepath.Base(notebook), filepath.Ext(notebook)) + ".html"
}

// Export runs each notebook in its own folder, and writes to out its page, the
// files that it saved, and an index. It prints each page's path to stdout. A
// notebook that fails leaves its earlier page, and the others still run.
func (w *Workbench) Export(ctx context.Context, notebooks []string, out string, stdout io.Writer) error {
	var pages []page
	var failures []error
	for _, notebook := range notebooks {
		fmt.Fprintln(w.log, "Running", filepath.Base(notebook))
		p, err := w.exportOne(ctx, notebook, out)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", filepath.Base(notebook), err))
			continue
		}
		pages = append(pages, p)
		fmt.Fprintln(stdout, filepath.Join(out, p.Name))
	}
	if len(pages) > 0 {
		path := indexPath(out)
		err := atomicfile.Write(path, func(file io.Writer) error { return writeIndex(file, pages) })
		if failures = append(failures, err); err == nil {
			fmt.Fprintln(stdout, path)
		}
	}
	return errors.Join(failures...)
}

func (w *Workbench) exportOne(ctx context.Context, notebook, out string) (page, error) {
	p := page{Name: PageName(notebook)}
	saved := filepath.Join(filepath.Dir(notebook), savedFolder)
	before := modificationTimes(saved)

	report := filepath.Join(w.dir, "page.json")
	if output, err := w.jupyter(ctx, w.script("export.py"), notebook, report).CombinedOutput(); err != nil {
		return p, fmt.Errorf("nbconvert failed: %w\n%s", err, output)
	}
	data, err := os.ReadFile(report)
	if err != nil {
		return p, err
	}
	if err := json.Unmarshal(data, &p); err != nil {
		return p, err
	}
	if p.Failure != "" {
		return p, errors.New(p.Failure)
	}

	files := []atomicfile.File{atomicfile.Bytes(filepath.Join(out, p.Name), []byte(p.HTML))}
	after := modificationTimes(saved)
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if after[name].Equal(before[name]) {
			continue
		}
		data, err := os.ReadFile(filepath.Join(saved, name))
		if err != nil {
			return p, err
		}
		p.Saved = append(p.Saved, name)
		files = append(files, atomicfile.Bytes(filepath.Join(out, name), data))
	}
	return p, atomicfile.WriteAll(ctx, files...)
}

// modificationTimes lists the files under dir, which need not exist.
func modificationTimes(dir string) map[string]time.Time {
	times := map[string]time.Time{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			if info, err := entry.Info(); err == nil {
				times[name] = info.ModTime()
			}
		}
		return nil
	})
	return times
}
