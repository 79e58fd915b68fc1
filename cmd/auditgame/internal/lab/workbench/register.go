package workbench

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

// kernelSpec is a kernel.json. Its metadata mark it as ours.
type kernelSpec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode"`
	Env           map[string]string `json:"env,omitempty"`
	Metadata      map[string]any    `json:"metadata,omitempty"`
}

const (
	registeredName = "auditgame"
	notebookKernel = "gonb" // The name that the notebooks ask for.
)

func specPath(dataDir, name string) string {
	return filepath.Join(dataDir, "kernels", name, "kernel.json")
}

// Registration returns where the user's Jupyter and VS Code look for our kernel, and whether it is there.
// It is an error if someone else's is.
func Registration() (path string, registered bool, err error) { return registration(registeredName) }

func registration(name string) (path string, registered bool, err error) {
	data, err := jupyterDataDir()
	if err != nil {
		return "", false, err
	}
	path = specPath(data, name)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return path, false, nil
	}
	if err != nil {
		return path, false, err
	}
	var spec kernelSpec
	if json.Unmarshal(text, &spec) != nil || spec.Metadata["made_by"] != registeredName {
		return path, false, fmt.Errorf("%s is someone else's kernel, and was left as it is", path)
	}
	return path, true, nil
}

func jupyterDataDir() (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	switch runtime.GOOS {
	case "windows":
		return filepath.Join(cmp.Or(os.Getenv("APPDATA"), home), "jupyter"), err
	case "darwin":
		return filepath.Join(home, "Library", "Jupyter"), err
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "jupyter"), err
}

// Register adds a kernel that starts GoNB if that is installed, and otherwise the built-in one.
// It compiles the library first, so that an editor's first cell waits for no download.
func Register(ctx context.Context, log io.Writer) error {
	path, _, err := Registration()
	if err != nil {
		return err
	}
	session, err := cell.NewSession(".")
	if err != nil {
		return err
	}
	defer session.Close()
	kernel, _ := ChooseKernel("auto") // Its only fault is met again below.
	if err := warm(ctx, session, kernel, log); err != nil {
		return err
	}
	cache, err := shipped.CacheDir()
	if err != nil {
		return err
	}
	program, err := lastingProgram(ctx, filepath.Dir(path))
	if err != nil {
		return err
	}
	spec := kernelSpec{
		Argv: []string{program, "kernel", "--kernel=auto", "{connection_file}"}, DisplayName: "Go (auditgame)",
		Language: "go", InterruptMode: "message", Metadata: map[string]any{"made_by": registeredName},
		Env: map[string]string{"AUDITGAME_CACHE": cache},
	}
	if goProgram, err := exec.LookPath("go"); err == nil { // An editor may not have the shell's PATH.
		spec.Env["PATH"] = "${PATH}" + string(filepath.ListSeparator) + filepath.Dir(goProgram)
	}
	if err := spec.write(ctx, path); err != nil {
		return err
	}
	return registerForNotebooks(ctx, spec, log)
}

// registerForNotebooks adds the kernel again under the name that the notebooks ask for,
// unless that would replace or hide another.
func registerForNotebooks(ctx context.Context, spec kernelSpec, log io.Writer) error {
	path, _, err := registration(notebookKernel)
	other := sharedKernel(notebookKernel, path)
	if err != nil {
		other = path
	}
	if other != "" {
		fmt.Fprintf(log, "The notebooks ask for the kernel %s, which is %s.\n", notebookKernel, other)
		fmt.Fprintf(log, "Choose %q in its place, or give nbconvert --ExecutePreprocessor.kernel_name=%s.\n",
			spec.DisplayName, registeredName)
		return unregisterForNotebooks()
	}
	spec.DisplayName = "Go (auditgame, as gonb)"
	return spec.write(ctx, path)
}

// sharedKernel returns a specification of that name, other than own, in Jupyter's further folders, or "".
func sharedKernel(name, own string) string {
	dirs := filepath.SplitList(os.Getenv("JUPYTER_PATH"))
	dirs = append(dirs, "/usr/local/share/jupyter", "/usr/share/jupyter")
	if shared := os.Getenv("PROGRAMDATA"); shared != "" {
		dirs = append(dirs, filepath.Join(shared, "jupyter"))
	}
	if jupyter, err := exec.LookPath("jupyter"); err == nil {
		dirs = append(dirs, filepath.Join(jupyter, "..", "..", "share", "jupyter"))
	}
	ownInfo, _ := os.Stat(own) // If there is none, no file is the same.
	for _, dir := range dirs {
		if info, err := os.Stat(specPath(dir, name)); err == nil && !os.SameFile(info, ownInfo) {
			return specPath(dir, name)
		}
	}
	return ""
}

func (spec kernelSpec) write(ctx context.Context, path string) error {
	text, err := json.MarshalIndent(spec, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.WriteAll(ctx, atomicfile.Bytes(path, text))
}

// lastingProgram returns this program's path or, under "go run", that of a copy in dir.
func lastingProgram(ctx context.Context, dir string) (string, error) {
	self, err := os.Executable()
	if err != nil || !strings.Contains(self, "go-build") {
		return self, err
	}
	copied, err := filepath.Abs(filepath.Join(dir, filepath.Base(self)))
	if err == nil {
		err = atomicfile.WriteAll(ctx, atomicfile.Copy(self, copied))
	}
	if err != nil {
		return "", err
	}
	return copied, os.Chmod(copied, 0o755)
}

// Unregister undoes [Register].
func Unregister() error {
	if err := unregisterForNotebooks(); err != nil {
		return err
	}
	path, registered, err := Registration()
	if !registered {
		return err
	}
	return os.RemoveAll(filepath.Dir(path))
}

func unregisterForNotebooks() error {
	path, registered, _ := registration(notebookKernel) // Someone else's is no fault.
	if !registered {
		return nil
	}
	return os.RemoveAll(filepath.Dir(path))
}
