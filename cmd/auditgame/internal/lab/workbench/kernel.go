package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Kernel is GoNB or the built-in kernel. Both register under the name gonb, so a
// notebook opens under either.
type Kernel struct {
	// PlainErrors asks for compile errors that a terminal can show, not HTML.
	PlainErrors bool

	program string
	isGoNB  bool
	tools   string // The folder of GoNB and its tools, if setup has installed them.
	reason  string // Why it is not GoNB.
}

// ChooseKernel reads the --kernel flag: auto, gonb or builtin.
func ChooseKernel(choice string) (Kernel, error) {
	switch choice {
	case "builtin":
		return builtin("")
	case "gonb":
		return findGoNB()
	case "auto":
		kernel, err := findGoNB()
		if err != nil {
			return builtin(err.Error())
		}
		return kernel, nil
	}
	return Kernel{}, suggest.Unknown("kernel", choice, []string{"auto", "gonb", "builtin"})
}

func builtin(reason string) (Kernel, error) {
	self, err := os.Executable()
	return Kernel{program: self, reason: reason}, err
}

func findGoNB() (Kernel, error) {
	if tools, installed := shipped.Extra("gonb"); installed {
		return Kernel{program: filepath.Join(tools, "gonb"), isGoNB: true, tools: tools}, nil
	}
	path, err := exec.LookPath("gonb")
	if err != nil {
		return Kernel{}, errors.New("gonb is not on PATH; auditgame setup --gonb installs it")
	}
	for _, tool := range []string{"goimports", "gopls"} {
		if _, err := exec.LookPath(tool); err != nil {
			return Kernel{}, fmt.Errorf("GoNB needs %s on PATH; auditgame setup --gonb installs both", tool)
		}
	}
	return Kernel{program: path, isGoNB: true}, nil
}

// path returns the setting under which GoNB finds its tools.
func (k Kernel) path() string {
	if k.tools == "" {
		return "PATH=" + os.Getenv("PATH")
	}
	return "PATH=" + k.tools + string(filepath.ListSeparator) + os.Getenv("PATH")
}

// goNBFlags make the library importable. By default GoNB would also log every step to the terminal.
func (k Kernel) goNBFlags(logDir string) ([]string, error) {
	modules, err := shipped.Modules()
	if err != nil {
		return nil, err
	}
	if strings.Contains(modules[0], ",") {
		return nil, fmt.Errorf("GoNB cannot use %s, which has a comma; set AUDITGAME_CACHE to another folder", modules[0])
	}
	return []string{
		"--go_work=" + strings.Join(modules, ","), fmt.Sprint("--raw_error=", k.PlainErrors),
		"--logtostderr=false", "--stderrthreshold=FATAL", "--log_file=" + filepath.Join(logDir, "gonb.log"),
	}, nil
}

// BecomeGoNB replaces this process by GoNB, if that is the kernel. Otherwise it returns nil.
func (k Kernel) BecomeGoNB(connectionFile string) error {
	if !k.isGoNB {
		return nil
	}
	cache, _ := shipped.CacheDir() // goNBFlags reports its fault.
	flags, err := k.goNBFlags(cache)
	if err != nil {
		return err
	}
	settings, err := cell.GoSettings()
	if err != nil {
		return err
	}
	// Unlike Exec itself, Environ keeps only the last setting of a name.
	environ := (&exec.Cmd{Env: slices.Concat(os.Environ(), settings, []string{k.path()})}).Environ()
	return syscall.Exec(k.program, append([]string{k.program, "--kernel", connectionFile}, flags...), environ)
}

func (k Kernel) String() string {
	switch {
	case k.isGoNB:
		return "GoNB (" + k.program + ")"
	case k.reason != "":
		return "built-in (" + k.reason + ")"
	}
	return "built-in"
}

// register writes the kernel's specification into a Jupyter data folder.
func (k Kernel) register(ctx context.Context, dataDir string) error {
	if k.isGoNB {
		return k.registerGoNB(ctx, dataDir)
	}
	spec, err := json.Marshal(kernelSpec{
		Argv: []string{k.program, "kernel", "{connection_file}"}, DisplayName: "Go (built-in)", Language: "go",
		InterruptMode: "message",
	})
	if err != nil {
		return err
	}
	return atomicfile.WriteAll(ctx, atomicfile.Bytes(specPath(dataDir, notebookKernel), spec))
}

func (k Kernel) registerGoNB(ctx context.Context, dataDir string) error {
	flags, err := k.goNBFlags(dataDir)
	if err != nil {
		return err
	}
	install := exec.CommandContext(ctx, k.program, append([]string{"--install"}, flags...)...)
	install.Env = append(os.Environ(), "JUPYTER_DATA_DIR="+dataDir, k.path())
	if out, err := install.CombinedOutput(); err != nil {
		return fmt.Errorf("registering GoNB failed; update it to v0.11.4 or later, or pass --kernel builtin: %w\n%s", err,
			out)
	}
	return nil
}
