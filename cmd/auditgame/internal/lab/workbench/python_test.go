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
		t.Fatal("installed a package that is not there")
	}
	contains(t, err.Error(), "jupyter-core==0.0.1", "does not offer that package")
	if strings.Contains(err.Error(), "network") {
		t.Errorf("the network is blamed: %v", err)
	}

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

func TestAdviceFitsTheCause(t *testing.T) {
	for _, c := range []struct {
		table        []advice
		output, want string
	}{
		{pipAdvice, "Retrying after connection broken by 'NewConnectionError'\nNo matching distribution", "network"},
		{pipAdvice, "Retrying after ReadTimeoutError\nFailed building wheel for cffi", "compiler"},
		{pipAdvice, "OSError: [Errno 28] No space left on device", "disk"},
		{goAdvice, "Get \"https://proxy.example\": dial tcp: lookup proxy.example: no such host", "network"},
		{goAdvice, "module lookup disabled by GOPROXY=off", "GOPROXY"},
		{goAdvice, "go: go.work requires go >= 1.26.0 (running go 1.24.1; GOTOOLCHAIN=local)", "newer Go"},
		{goAdvice, "go: parsing $GOFLAGS: unknown flag -x1", ""},
	} {
		got := advise(c.output, c.table)
		if !strings.Contains(got, c.want) || strings.Contains(got, "network") != (c.want == "network") {
			t.Errorf("%s\ngave %q, want %q", c.output, got, c.want)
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
