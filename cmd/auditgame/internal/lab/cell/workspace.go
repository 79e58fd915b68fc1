package cell

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/assist"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

// workspace is the temporary module that cells are compiled in, joined to the
// library by a go.work file.
type workspace struct {
	dir, library string
	language     string   // As the compiler's -lang flag spells it.
	overrides    []string // See goSettings.
	hasGota      bool

	index    *packageIndex
	shortcut *shortcut
	archives map[string]archive
	typed    *assist.Packages
}

func newWorkspace() (*workspace, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("cells are compiled with Go, which is not on PATH; install it from https://go.dev/dl/")
	}
	overrides, err := goSettings()
	if err != nil {
		return nil, err
	}
	modules, err := shipped.Modules()
	if err != nil {
		return nil, err
	}
	library := modules[0]
	libraryModule, err := readModFile(library)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "auditgame-cells-")
	if err != nil {
		return nil, err
	}
	// The go command compares real paths, and macOS reaches its temporary folder by a link.
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	goLine := "go " + libraryModule.Go.Version + "\n"
	work := goLine + "use .\n"
	for _, module := range modules {
		work += fmt.Sprintf("use %q\n", module)
	}
	err = errors.Join(
		os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module cell\n"+goLine), 0o666),
		os.WriteFile(filepath.Join(dir, "go.work"), []byte(work), 0o666))
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	language := version.Lang("go" + libraryModule.Go.Version)
	w := &workspace{dir: dir, library: library, language: language, overrides: overrides, hasGota: len(modules) > 1}
	w.forget()
	return w, nil
}

func readModFile(dir string) (*modfile.File, error) {
	path := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return modfile.ParseLax(path, data, nil)
}

// forget drops what was learnt about packages, after anything that may change them.
func (w *workspace) forget() {
	w.index, w.shortcut, w.typed = nil, nil, nil
	w.archives = map[string]archive{}
}

func (w *workspace) environ(env []string) []string {
	return append(env, "GOWORK="+filepath.Join(w.dir, "go.work"), "PWD="+w.dir)
}

// shorten removes this machine's folders from a message.
func (w *workspace) shorten(message string) string {
	return strings.NewReplacer(
		w.dir+string(filepath.Separator), "", filepath.ToSlash(w.dir)+"/", "", "./cell[", "cell[", `.\cell[`, "cell[",
		"# cell\n", "", filepath.ToSlash(w.library), "auditgame",
	).Replace(message)
}

// tool runs a program of the toolchain. Its error is what the program printed.
func (w *workspace) tool(ctx context.Context, env []string, name string, args ...string) ([]byte, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env = w.dir, append(w.environ(env), "GOTMPDIR="+w.dir)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := runTree(cmd); err != nil {
		return nil, &Error{Name: compileError, Message: cmp.Or(stdout.String()+stderr.String(), err.Error())}
	}
	return stdout.Bytes(), nil
}

// list decodes the output of "go list -json".
func list[T any](ctx context.Context, w *workspace, env []string, args ...string) ([]*T, error) {
	out, err := w.tool(ctx, env, "go", append([]string{"list"}, args...)...)
	if err != nil {
		return nil, err
	}
	var listed []*T
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		item := new(T)
		if err := decoder.Decode(item); err != nil {
			return nil, err
		}
		listed = append(listed, item)
	}
	return listed, nil
}

// packages indexes the standard library, the workspace, gonum, and the modules
// that cells have fetched.
func (w *workspace) packages(ctx context.Context, env []string) (*packageIndex, error) {
	if w.index != nil {
		return w.index, nil
	}
	cells, err := readModFile(w.dir)
	if err != nil {
		return nil, err
	}
	args := []string{"-e", "-find", "-json=Name,ImportPath,Dir,GoFiles,Standard", "std", "work", "gonum.org/v1/..."}
	if w.hasGota {
		args = append(args, gotaPath+"/...")
	}
	for _, required := range cells.Require {
		args = append(args, required.Mod.Path+"/...")
	}
	listed, err := list[goPackage](ctx, w, env, args...)
	if err != nil {
		return nil, err
	}
	w.index = newPackageIndex(listed)
	return w.index, nil
}
