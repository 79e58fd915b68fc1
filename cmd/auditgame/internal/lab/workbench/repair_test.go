//go:build unix

package workbench

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/testkit"
)

func setEnv(t *testing.T, env ...string) {
	for _, setting := range env {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
}

func TestSetupRepairsAnEmptyOrOlderGoNB(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	tools := filepath.Join(cache, "gonb")
	env := append(isolated(t), "AUDITGAME_CACHE="+cache, "GOARCH=s390x")
	online := append(slices.Clone(env), "GOPROXY="+proxyOf(t, ""))
	check(t, os.Mkdir(tools, 0o777))
	expect(t, setup(t, env, "--gonb"), 1, "nothing has changed")
	expect(t, setup(t, online, "--gonb"), 0, "Installing", "Kernel: GoNB")

	check(t, os.WriteFile(filepath.Join(tools, "gonb"), []byte(read(t, tools, "gopls")), 0o777)) // Another version.
	expect(t, setup(t, env, "--gonb"), 1, "nothing has changed", "setup --gonb updates it")
	expect(t, setup(t, online, "--gonb"), 0, "Installing")
	expect(t, setup(t, env, "--gonb"), 0, "Kernel: GoNB")
}

func TestGotaIsRepairedOrLeftOut(t *testing.T) {
	setEnv(t, append(isolated(t), "GOPROXY="+proxyOf(t, "gota"))...)
	dir, _ := shipped.Extra("gota")
	setUp := func(over string, wantWork bool) {
		t.Helper()
		worked := false
		check(t, install("gota", func(dir string) error {
			worked = true
			return writeGotaModule(t.Context(), dir)
		}))
		if _, installed := shipped.Extra("gota"); !installed || Outdated("gota") || worked != wantWork {
			t.Fatalf("over %s: installed %v, outdated %v, worked %v", over, installed, Outdated("gota"), worked)
		}
	}
	check(t, os.Mkdir(dir, 0o777))
	setUp("an empty folder", true)
	setUp("a good one", false)
	check(t, os.WriteFile(filepath.Join(dir, "gota.go"), []byte("package gota"), 0o666))
	setUp("an older one", true)

	check(t, exec.Command("go", "clean", "-modcache").Run())
	if modules, err := shipped.Modules(); len(modules) != 1 || err != nil {
		t.Errorf("without gota in the module cache, cells have %v, %v", modules, err)
	}
	session, err := cell.NewSession(t.TempDir())
	check(t, err)
	defer session.Close()
	text, err := session.Text(t.Context(), "%%\nfmt.Print(6 * 7)")
	check(t, err)
	contains(t, text, "42")
	if _, err = session.Text(t.Context(), "var df dataframe.DataFrame"); err == nil {
		t.Fatal("a cell has gota")
	}
	contains(t, err.Error(), "setup --gota")
	setUp("a cleared module cache", true)
}

var ourMark = map[string]any{"made_by": registeredName}

func TestPlainNbconvertFindsTheRegisteredKernel(t *testing.T) {
	python, err := pythonWith(t.Context(), requirements, io.Discard)
	testkit.Need(t, err)
	spec := kernelSpec{
		Argv: []string{program(t), "kernel", "{connection_file}"}, Language: "go", InterruptMode: "message",
		Metadata: ourMark,
	}
	setEnv(t, append(isolated(t), "JUPYTER_CONFIG_DIR="+t.TempDir())...)
	check(t, registerForNotebooks(t.Context(), spec, io.Discard))
	notebook := filepath.Join(t.TempDir(), "plain.ipynb")
	writeNotebook(t, notebook, "!expr 1200 + 34")
	expect(t, exec.Command(python, "-m", "nbconvert", "--execute", "--to=markdown", "--stdout", notebook), 0, "1234")
	check(t, Unregister())
	if exists(specPath(os.Getenv("JUPYTER_DATA_DIR"), "gonb")) {
		t.Error("it was left behind")
	}
}

func TestAnotherKernelNamedGoNBIsNeitherReplacedNorHidden(t *testing.T) {
	own, shared := t.TempDir(), t.TempDir()
	setEnv(t, "JUPYTER_DATA_DIR="+own, "JUPYTER_PATH="+shared)
	for _, dir := range []string{shared, own} {
		theirs := specPath(dir, "gonb")
		check(t, kernelSpec{DisplayName: "theirs"}.write(t.Context(), theirs))
		var log strings.Builder
		check(t, registerForNotebooks(t.Context(), kernelSpec{Metadata: ourMark}, &log))
		contains(t, log.String(), theirs, "kernel_name=auditgame")
		if dir == shared && exists(specPath(own, "gonb")) {
			t.Error("it was hidden")
		}
		check(t, Unregister())
		contains(t, read(t, theirs), "theirs")
		check(t, os.Remove(theirs))
	}
}
