package workbench

import (
	"context"
	"errors"
	"html"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

// savedFolder is where notebooks save files, relative to themselves.
const savedFolder = "results"

// names holds lower-case names, as some file systems ignore case.
type names map[string]bool

func (n names) add(name string)      { n[strings.ToLower(name)] = true }
func (n names) has(name string) bool { return n[strings.ToLower(name)] }

// takenNames returns the names under Out that a notebook's saved files must leave alone.
func (e Export) takenNames(owner, pageName string) names {
	taken := names{}
	taken.add(frontIndex)
	taken.add(lastingIndex)
	for _, notebook := range e.Notebooks {
		taken.add(PageName(notebook))
	}
	for name, owners := range e.Out.Owners() {
		if !slices.Contains(owners, owner) {
			taken.add(name)
		}
	}
	// Pages from the first release are in the index, but on no record.
	for _, p := range readIndex(e.Out.Dir) {
		if p.name != pageName {
			for _, name := range append(p.saved, p.name) {
				taken.add(name)
			}
		}
	}
	return taken
}

// saveWatch finds what a notebook saves. By default the notebook's results folder is
// also the export's, so a cell can write over an earlier page, its data or a file of the
// user's; those are held during the run, and put back after it.
type saveWatch struct {
	dir    string
	before map[string]time.Time
	held   map[string][]byte // by absolute path; nil where the name was taken but no file there
}

type savedFile struct {
	name string // slash-separated, under the results folder
	data []byte
}

func watchSaves(dir string, out results.Folder, taken names) (*saveWatch, error) {
	w := &saveWatch{dir: resolved(dir), before: modificationTimes(dir), held: map[string][]byte{}}
	outDir := resolved(out.Dir)
	for name := range taken {
		w.held[filepath.Join(outDir, name)] = nil
	}
	owners := out.Owners()
	for name := range w.before {
		path := filepath.Join(w.dir, name)
		inOut, err := filepath.Rel(outDir, path)
		if err != nil || !filepath.IsLocal(inOut) {
			continue
		}
		inOut = filepath.ToSlash(inOut)
		if !taken.has(inOut) && owners[inOut] == nil && !canHold(path) {
			continue
		}
		if w.held[path], err = os.ReadFile(path); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// canHold passes over a file of the user's that cannot be read, or would fill the memory.
func canHold(path string) bool {
	const largest = 100 << 20
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	info, err := file.Stat()
	return err == nil && info.Size() <= largest
}

// collect returns the files saved since the watch began, in name order.
func (w *saveWatch) collect() ([]savedFile, error) {
	var saved []savedFile
	var failures []error
	after := modificationTimes(w.dir)
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if after[name].Equal(w.before[name]) {
			continue
		}
		path := filepath.Join(w.dir, name)
		data, err := os.ReadFile(path)
		saved = append(saved, savedFile{name, data})
		failures = append(failures, err, w.putBack(path))
	}
	return saved, errors.Join(failures...)
}

func (w *saveWatch) putBack(path string) error {
	data, isHeld := w.held[path]
	switch {
	case !isHeld:
		return nil
	case data == nil:
		return os.Remove(path)
	}
	// This must happen even after Ctrl-C.
	return atomicfile.WriteAll(context.Background(), atomicfile.Bytes(path, data))
}

// resolved spells a folder in one way, whether or not it exists yet.
func resolved(dir string) string {
	dir, _ = filepath.Abs(dir) // This fails only without a working folder.
	if target, err := filepath.EvalSymlinks(dir); err == nil || dir == filepath.Dir(dir) {
		return target
	}
	return filepath.Join(resolved(filepath.Dir(dir)), filepath.Base(dir))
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

var savedLink = regexp.MustCompile(`href="(?:\./)?` + savedFolder + `/([^"#?]*)`)

// relink points a page's links to saved files at the places where those went.
func relink(text string, places map[string]string) string {
	return savedLink.ReplaceAllStringFunc(text, func(link string) string {
		name, _ := url.PathUnescape(html.UnescapeString(savedLink.FindStringSubmatch(link)[1]))
		if place, ok := places[name]; ok {
			return `href="` + address(place)
		}
		return link
	})
}
