package workbench

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/auditgame/auditgame/internal/testkit"
)

// doubles stand in for the modules that setup installs. They are our own, and share only the names.
var doubles = map[string]map[string]string{
	"github.com/janpfeifer/gonb@v0.11.4": {"main.go": emptyProgram},
	"golang.org/x/tools@v0.53.0":         {"cmd/goimports/main.go": emptyProgram},
	"golang.org/x/tools/gopls@v0.23.0":   {"main.go": emptyProgram},
	"github.com/go-gota/gota@v0.12.0": {
		"series/series.go": `package series
type Type string
type Series struct{ Name string }
func New(values interface{}, t Type, name string) Series { return Series{name} }`,
		"dataframe/dataframe.go": `package dataframe
import "github.com/go-gota/gota/series"
type DataFrame struct{ Columns []series.Series }
func New(columns ...series.Series) DataFrame { return DataFrame{columns} }`,
	},
}

const emptyProgram = "package main\nfunc main() {}"

// proxyOf writes a module proxy with the doubles whose names have the given part.
func proxyOf(t *testing.T, part string) string {
	root := t.TempDir()
	for name, files := range doubles {
		if !strings.Contains(name, part) {
			continue
		}
		path, version, _ := strings.Cut(name, "@")
		var archive bytes.Buffer
		writer, goMod := zip.NewWriter(&archive), "module "+path+"\ngo 1.20\n"
		tree := fstest.MapFS{name + "/go.mod": {Data: []byte(goMod)}}
		for file, text := range files {
			tree[name+"/"+file] = &fstest.MapFile{Data: []byte(text)}
		}
		for file, content := range tree {
			entry, err := writer.Create(file)
			check(t, err)
			_, err = entry.Write(content.Data)
			check(t, err)
		}
		check(t, writer.Close())
		dir := filepath.Join(root, path, "@v")
		check(t, os.MkdirAll(dir, 0o777))
		for file, text := range map[string]string{
			"list": version, version + ".mod": goMod, version + ".zip": archive.String(),
			version + ".info": fmt.Sprintf(`{"Version":%q}`, version),
		} {
			check(t, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666))
		}
	}
	return "file://" + filepath.ToSlash(root)
}

// isolated returns settings under which nothing reaches a registry, or the user's own module cache.
func isolated(t *testing.T) []string {
	modules := t.TempDir()
	t.Cleanup(func() {
		clean := exec.Command("go", "clean", "-modcache")
		clean.Env = append(os.Environ(), "GOMODCACHE="+modules)
		check(t, clean.Run())
	})
	return []string{
		"GOMODCACHE=" + modules, "GOPROXY=off", "GOSUMDB=off", "GONOPROXY=none", "GOPRIVATE=", "GOFLAGS=",
		"AUDITGAME_CACHE=" + t.TempDir(), "JUPYTER_DATA_DIR=" + t.TempDir(),
	}
}

func setup(t *testing.T, env []string, args ...string) *exec.Cmd {
	cmd := exec.Command(program(t), append([]string{"setup"}, args...)...)
	cmd.Env = append(os.Environ(), env...)
	return cmd
}

func TestSetupInstallsGoNBOrChangesNothing(t *testing.T) {
	t.Parallel()
	env := isolated(t)
	expect(t, setup(t, env, "--gonb", "--gota"), 1, "installing gonb failed", "GOPROXY=off forbids", "gota: not set up")
	expect(t, setup(t, append(env, "GOPROXY="+proxyOf(t, "gonb")), "--gonb"), 1, "nothing has changed")
	expect(t, setup(t, append(env, "GOPROXY="+proxyOf(t, "")), "--gonb"), 0, "Kernel: GoNB")
	expect(t, setup(t, env, "--gonb"), 0, "Kernel: GoNB")
}

// registeredClient runs the README's cell and some more lines on the registered kernel.
func registeredClient(t *testing.T, env []string, more string) *exec.Cmd {
	_, cell, _ := strings.Cut(read(t, "../../../../../README.md"), "```go\n")
	cell, _, _ = strings.Cut(cell, "```")
	client := exec.Command(open(t, kernels(t)["builtin"]).python, "-c", read(t, "testdata/registered.py"))
	client.Dir, client.Env = t.TempDir(), append(os.Environ(), env...)
	client.Stdin = strings.NewReader("%reset\n" + cell + more)
	return client
}

func TestTheRegisteredKernelRunsTheReadme(t *testing.T) {
	t.Parallel()
	env := []string{"GOPROXY=off", "JUPYTER_DATA_DIR=" + t.TempDir()}
	expect(t, setup(t, env, "--register"), 0, "kernel.json")
	expect(t, registeredClient(t, env, "fmt.Println(res.Probes())"), 0, "[late drift]", "status: ok")
	expect(t, setup(t, env, "--unregister"), 0, "not added")
}

func TestTheRegisteredKernelHasGota(t *testing.T) {
	testkit.Long(t) // The double needs a module cache of its own, so every dependency is compiled again.
	t.Parallel()
	modules, err := exec.Command("go", "env", "GOMODCACHE").Output()
	check(t, err)
	downloads := filepath.Join(strings.TrimSpace(string(modules)), "cache", "download")
	env := isolated(t)
	online := append(slices.Clone(env), "GOPROXY="+proxyOf(t, "gota")+",file://"+filepath.ToSlash(downloads))
	expect(t, setup(t, online, "--gota", "--register"), 0, "gota: importable", "kernel.json")
	client := registeredClient(t, env, "var df dataframe.DataFrame = gota.DataFrame(res)\nfmt.Println(df)")
	expect(t, client, 0, "late drift", "{policy}", "status: ok")
}

func TestSetupLeavesSomeoneElsesKernel(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	path := filepath.Join(data, "kernels", "auditgame", "kernel.json")
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	check(t, os.WriteFile(path, []byte("{}"), 0o666))
	for _, flag := range []string{"--register", "--unregister"} {
		expect(t, setup(t, append(isolated(t), "JUPYTER_DATA_DIR="+data), flag), 1, "someone else's")
	}
	if read(t, path) != "{}" {
		t.Error("it was changed")
	}
}
