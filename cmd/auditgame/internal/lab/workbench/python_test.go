//go:build unix

package workbench

import (
	"archive/zip"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestMissingToolsAreNamed(t *testing.T) {
	dir, path := newFolder(t), t.TempDir()
	lab := func(args ...string) *exec.Cmd {
		cmd := command(t, dir, append([]string{"lab"}, args...)...)
		cmd.Env = append(os.Environ(), "PATH="+path, "AUDITGAME_CACHE="+t.TempDir())
		return cmd
	}
	expect(t, lab("--kernel", "gonb"), 2, "gonb is not on PATH")
	expect(t, lab(), 1, "Go, which is not on PATH", "https://go.dev/dl/")
	goCommand, err := exec.LookPath("go")
	check(t, err)
	check(t, os.Symlink(goCommand, filepath.Join(path, "go")))
	expect(t, lab(), 1, "Kernel: built-in", "Python 3.10 or later", "https://www.python.org/")
}

func TestSetUpRecoversFromAFailedInstall(t *testing.T) {
	needJupyter(t)
	wheels := t.TempDir()
	t.Setenv("AUDITGAME_CACHE", newFolder(t))
	t.Setenv("PIP_NO_INDEX", "1")
	t.Setenv("PIP_FIND_LINKS", wheels)
	pins := []byte("jupyter-core==0.0.1\n")

	_, err := pythonWith(t.Context(), pins, io.Discard)
	if err == nil {
		t.Fatal("installed a package that cannot be reached")
	}
	contains(t, err.Error(), "jupyter-core==0.0.1", "Check the network")

	writeEmptyWheel(t, wheels)
	for _, want := range []bool{true, false} {
		var log strings.Builder
		_, err := pythonWith(t.Context(), pins, &log)
		check(t, err)
		if strings.Contains(log.String(), "installing") != want {
			t.Errorf("want installing to be %v:\n%s", want, &log)
		}
	}
}

func writeEmptyWheel(t *testing.T, dir string) {
	file, err := os.Create(filepath.Join(dir, "jupyter_core-0.0.1-py3-none-any.whl"))
	check(t, err)
	defer file.Close()
	wheel := zip.NewWriter(file)
	for name, content := range map[string]string{
		"jupyter_core.py":                       "",
		"jupyter_core-0.0.1.dist-info/METADATA": "Metadata-Version: 2.1\nName: jupyter_core\nVersion: 0.0.1\n",
		"jupyter_core-0.0.1.dist-info/WHEEL":    "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
		"jupyter_core-0.0.1.dist-info/RECORD":   "",
	} {
		entry, err := wheel.Create(name)
		check(t, err)
		_, err = io.WriteString(entry, content)
		check(t, err)
	}
	check(t, wheel.Close())
}
