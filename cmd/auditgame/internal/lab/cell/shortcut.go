package cell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// shortcut builds a cell by calling the compiler and the linker directly. Most
// of what "go build" adds to a warm cell is checking that its imports are
// unchanged, which is known when they all come from Go itself, the module cache
// and the unpacked library.
type shortcut struct {
	toolDir string // Empty when GOFLAGS asks for what only "go build" can do.
}

var (
	errNoShortcut = errors.New("this cell needs go build")
	harmlessFlags = regexp.MustCompile(`^(\s*-(buildvcs|mod|modcacherw|tags|p|count)(=\S*)?)*\s*$`)
)

func (w *workspace) newShortcut(ctx context.Context, env []string) (*shortcut, error) {
	out, err := w.tool(ctx, env, "go", "env", "GOTOOLDIR", "GOFLAGS")
	if err != nil {
		return nil, err
	}
	s := &shortcut{}
	if toolDir, flags, _ := strings.Cut(string(out), "\n"); harmlessFlags.MatchString(flags) {
		s.toolDir = toolDir
	}
	return s, nil
}

// buildDirectly leaves the binary where "go build" would. After an error the
// caller falls back on that.
func (w *workspace) buildDirectly(ctx context.Context, env, imports []string) (err error) {
	if w.shortcut == nil {
		if w.shortcut, err = w.newShortcut(ctx, env); err != nil {
			return err
		}
	}
	if w.shortcut.toolDir == "" {
		return errNoShortcut
	}
	config, err := w.importConfig(ctx, env, append([]string{"runtime"}, imports...))
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(w.dir, "importcfg"), config, 0o666); err != nil {
		return err
	}
	env = append(env, "GOGC=off") // Both tools are done before their garbage matters.
	_, err = w.tool(ctx, env, filepath.Join(w.shortcut.toolDir, "compile"),
		"-p=main", "-lang="+w.language, "-complete", "-dwarf=false",
		"-importcfg=importcfg", "-pack", "-o=main.a", sourceName)
	if err != nil {
		return err
	}
	_, err = w.tool(ctx, env, filepath.Join(w.shortcut.toolDir, "link"),
		"-s", "-w", "-importcfg=importcfg", "-o="+binaryName, "main.a")
	return err
}

// importConfig lists the compiled archives of imports and all that they import.
func (w *workspace) importConfig(ctx context.Context, env, imports []string) ([]byte, error) {
	if err := w.locate(ctx, env, imports); err != nil {
		return nil, err
	}
	var needed []string
	for _, path := range imports {
		needed = append(append(needed, path), w.archives[path].Deps...)
	}
	slices.Sort(needed)
	var config []byte
	for _, path := range slices.Compact(needed) {
		a := w.archives[path]
		if w.editable(a) || path == "runtime/cgo" {
			return nil, errNoShortcut
		}
		if a.Export != "" {
			config = fmt.Appendf(config, "packagefile %s=%s\n", path, a.Export)
		}
	}
	return config, nil
}
