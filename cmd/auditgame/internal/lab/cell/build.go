package cell

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

const (
	sourceName = "main.go"
	binaryName = "cell.exe" // Windows needs the suffix and the others do not mind it.
	// noSymbols shortens linking. Panics still name their lines.
	noSymbols = "-ldflags=-s -w"
	// noDebugData leaves out of each package what the linker would read only to drop it.
	// Every go command that compiles for a cell takes it, so that they share their work.
	noDebugData = "-gcflags=all=-dwarf=false"
)

type buildSettings struct {
	flags     []string // Set by %goflags.
	noAutoGet bool
}

// build compiles the definitions and main into the workspace's binary.
func (s *Session) build(ctx context.Context, d definitions, main string, emit func(Output)) (program, error) {
	w := s.workspace
	packages, err := w.packages(ctx, s.environ())
	if err != nil {
		return program{}, err
	}
	p, err := assemble(d, main, packages)
	if err != nil {
		return program{}, err
	}
	if err := os.WriteFile(filepath.Join(w.dir, sourceName), []byte(p.source), 0o666); err != nil {
		return program{}, err
	}
	err = s.compile(ctx, p)
	missing := missingPackages(err)
	if refusal := leftToSetup(missing); refusal != nil {
		return program{}, refusal
	}
	if len(missing) > 0 && !s.settings.noAutoGet {
		emit(Output{Stream: "stderr", Text: "go get " + strings.Join(missing, " ") + "\n"})
		w.forget()
		if _, err = w.tool(ctx, s.environ(), "go", append([]string{"get"}, missing...)...); err == nil {
			err = s.compile(ctx, p)
		}
	}
	return p, err
}

func (s *Session) compile(ctx context.Context, p program) error {
	usual := len(s.settings.flags) == 0 || slices.Equal(s.settings.flags, []string{noSymbols})
	if usual && s.workspace.buildDirectly(ctx, s.environ(), p.imports) == nil {
		return nil
	}
	s.workspace.forgetEditable()
	build := []string{"build", "-buildvcs=false", noSymbols, noDebugData}
	args := slices.Concat(build, s.settings.flags, []string{"-o", binaryName})
	_, err := s.workspace.tool(ctx, s.environ(), "go", args...)
	return err
}

var missingPattern = regexp.MustCompile(`no required module provides package ([^\s;:]+)`)

// missingPackages lists what a failed build lacked and a registry may have. The
// library is not published, so a misspelt package of ours is never asked for.
func missingPackages(err error) []string {
	if err == nil {
		return nil
	}
	var missing []string
	for _, match := range missingPattern.FindAllStringSubmatch(err.Error(), -1) {
		if !strings.HasPrefix(match[1], shipped.Module) {
			missing = append(missing, match[1])
		}
	}
	return missing
}

// Warm compiles every package of the library that a cell can import, as the built-in
// kernel or as GoNB will ask for it.
func (s *Session) Warm(ctx context.Context, forGoNB bool) error {
	packages, err := s.workspace.packages(ctx, s.environ())
	if err != nil {
		return err
	}
	args := []string{"build"}
	if !forGoNB {
		args = append(args, noDebugData)
	}
	for _, p := range packages.packages {
		if strings.HasPrefix(p.ImportPath, shipped.Module+"/") {
			args = append(args, p.ImportPath)
		}
	}
	_, err = s.workspace.tool(ctx, s.environ(), "go", args...)
	return err
}
