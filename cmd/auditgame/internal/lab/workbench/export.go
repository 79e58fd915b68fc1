package workbench

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

// Export says which notebooks become pages, and how.
type Export struct {
	Notebooks []string
	Shipped   string // the scratch folder that holds the shipped ones among them
	Out       results.Folder
	Footer    string // ends each page
	NoCode    bool
}

// page is an entry of the index.
type page struct {
	name, title string
	saved       []string // where the files that its notebook saved are, under Out
}

// report is what the Python side makes of one notebook.
type report struct {
	Title   string `json:"title"`
	HTML    string `json:"html"`
	Failure string `json:"failure"` // names the cell; empty if all ran
}

// PageName returns the name of a notebook's exported page.
func PageName(notebook string) string {
	return strings.TrimSuffix(filepath.Base(notebook), filepath.Ext(notebook)) + ".html"
}

// Export runs each notebook in its own folder, writes its page and the files that it
// saved, and adds it to the index. It prints each page's path to stdout. A notebook
// that fails leaves its earlier page, and the others still run.
func (w *Workbench) Export(ctx context.Context, e Export, stdout io.Writer) error {
	var failures []error
	index := ""
	for _, notebook := range e.Notebooks {
		fmt.Fprintln(w.log, "Running", filepath.Base(notebook))
		p, err := w.exportOne(ctx, e, notebook)
		if err == nil {
			fmt.Fprintln(stdout, filepath.Join(e.Out.Dir, p.name))
			index, err = addToIndex(ctx, e.Out, p)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", filepath.Base(notebook), err))
		}
	}
	if index != "" {
		fmt.Fprintln(stdout, index)
	}
	return errors.Join(failures...)
}

func (w *Workbench) exportOne(ctx context.Context, e Export, notebook string) (page, error) {
	p := page{name: PageName(notebook)}
	owner := e.ownerOf(notebook)
	taken := e.takenNames(owner, p.name)
	watch, err := watchSaves(filepath.Join(filepath.Dir(notebook), savedFolder), e.Out, taken)
	if err != nil {
		return p, err
	}
	made, runErr := w.runNotebook(ctx, e, notebook)
	saved, err := watch.collect()
	if err := errors.Join(runErr, err); err != nil {
		return p, err
	}

	var files []atomicfile.File
	places := map[string]string{}
	for _, file := range saved {
		place := file.name
		if taken.has(place) {
			place = strings.TrimSuffix(p.name, ".html") + ".files/" + file.name
			fmt.Fprintf(w.log, "%s is taken, so this notebook's is at %s\n", file.name, place)
		}
		places[file.name] = place
		p.saved = append(p.saved, place)
		files = append(files, atomicfile.Bytes(filepath.Join(e.Out.Dir, place), file.data))
	}
	p.title = made.Title
	text, dead := e.withoutDeadLinks(relink(made.HTML, places), p.saved)
	if dead != nil {
		fmt.Fprintf(w.log, "These links would lead nowhere, so they are plain text: %s\n", strings.Join(dead, ", "))
	}
	files = append(files, atomicfile.Bytes(filepath.Join(e.Out.Dir, p.name), []byte(text)))
	return p, e.Out.Write(ctx, results.Set{Owner: owner, Files: files})
}

// ownerOf tells apart notebooks of one name in different folders, so that one firm's
// page is never taken for an earlier version of another's.
func (e Export) ownerOf(notebook string) string {
	identity := "shipped " + filepath.Base(notebook)
	if filepath.Dir(notebook) != e.Shipped {
		out, _ := filepath.Abs(e.Out.Dir) // These fail only without a working folder.
		identity, _ = filepath.Abs(notebook)
		if relative, err := filepath.Rel(out, identity); err == nil {
			identity = filepath.ToSlash(relative)
		}
	}
	return fmt.Sprintf("export-%.8x", sha256.Sum256([]byte(identity)))
}

func (w *Workbench) runNotebook(ctx context.Context, e Export, notebook string) (report, error) {
	var made report
	path := filepath.Join(w.dir, "page.json")
	job, err := json.Marshal(map[string]any{"notebook": notebook, "report": path, "footer": e.Footer, "no_code": e.NoCode})
	if err != nil {
		return made, err
	}
	python := w.jupyter(ctx, w.script("export"))
	python.Stdin = bytes.NewReader(job)
	if output, err := python.CombinedOutput(); err != nil {
		return made, fmt.Errorf("making the page failed: %w\n%s", err, output)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return made, err
	}
	if err := json.Unmarshal(data, &made); err != nil {
		return made, err
	}
	if made.Failure != "" {
		return made, errors.New(made.Failure)
	}
	return made, nil
}
