// Package cell compiles and runs notebook cells with the Go toolchain. It knows
// nothing of Jupyter: text goes in, outputs come out.
//
// Declarations and imports persist from cell to cell and can be redefined. What
// follows a line of %% is the body of main. Each run is a fresh process.
package cell

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/auditgame/auditgame/internal/incell"
)

// Output is a piece of a stream or, when Stream is empty, a rich output.
type Output struct {
	Stream string // "stdout" or "stderr"
	Text   string

	Data      map[string]any // Content by MIME type.
	DisplayID string         // An output with an earlier one's ID replaces it.
}

// Session is the state that the cells of one notebook share. It runs one cell
// at a time.
type Session struct {
	dir       string
	workspace *workspace
	defined   definitions
	sources   map[int]string // Each cell by its number, to quote in errors.
	locals    locals
	variables map[string]bool // Those that are declared above %%.
	env       []string        // Set by %env.
	args      []string        // For the next program that runs.
	settings  buildSettings
}

// NewSession starts a session whose cells run in the folder dir and can import
// the library. The caller must call Close.
func NewSession(dir string) (*Session, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	w, err := newWorkspace()
	if err != nil {
		return nil, err
	}
	return &Session{dir: dir, workspace: w, sources: map[int]string{}, locals: locals{}, variables: map[string]bool{}}, nil
}

// Close removes the session's files.
func (s *Session) Close() error { return os.RemoveAll(s.workspace.dir) }

// Restart forgets what the cells have declared, set and kept. It is much quicker
// than a new session.
func (s *Session) Restart() error {
	if len(s.env) > 0 {
		s.workspace.forget()
	}
	*s = Session{
		dir:       s.dir,
		workspace: s.workspace,
		sources:   map[int]string{},
		locals:    locals{},
		variables: map[string]bool{},
	}
	return os.RemoveAll(filepath.Join(s.workspace.dir, incell.KeptFolder))
}

// Run runs a cell, which errors call cell[number], and passes its outputs to
// emit as they come, one at a time. A cell that fails or is cancelled returns
// an *Error. As under GoNB, its declarations are kept if they compiled.
func (s *Session) Run(ctx context.Context, number int, code string, emit func(Output)) error {
	var mu sync.Mutex
	s.sources[number] = code
	err := s.run(ctx, number, code, func(o Output) {
		mu.Lock()
		defer mu.Unlock()
		emit(o)
	})
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return &Error{Name: "Interrupted", Message: "the cell was stopped"}
	}
	return s.explain(ctx, err)
}

func (s *Session) run(ctx context.Context, number int, code string, emit func(Output)) error {
	parts, err := split(number, code)
	if err != nil {
		return err
	}
	for _, c := range parts.commands {
		if err := s.command(ctx, c, emit); err != nil {
			return err
		}
	}
	if strings.TrimSpace(parts.declarations) == "" && parts.main == "" {
		return nil
	}
	args := s.args
	s.args = nil
	defined, main, err := s.defined.with(number, parts)
	if err != nil {
		return err
	}
	built, err := s.build(ctx, defined, main, emit)
	if err != nil {
		return err
	}
	s.defined = defined
	s.locals.note(number, main)
	warn(s.traps(parts), emit)
	dropped := make(chan []string)
	go func() { dropped <- s.dropped(ctx, built) }()
	err = s.execute(ctx, filepath.Join(s.workspace.dir, binaryName), args, emit)
	if warnings := <-dropped; err == nil {
		warn(warnings, emit)
	}
	return err
}

func warn(warnings []string, emit func(Output)) {
	for _, warning := range warnings {
		emit(Output{Stream: "stderr", Text: warning + "\n"})
	}
}

// Text runs the next cell and returns its output as plain text, up to the
// failure if there is one.
func (s *Session) Text(ctx context.Context, code string) (string, error) {
	var transcript Transcript
	err := s.Run(ctx, len(s.sources)+1, code, transcript.Add)
	var text strings.Builder
	for _, o := range transcript.Outputs() {
		text.WriteString(o.Text)
		if plain, ok := o.Data["text/plain"]; ok {
			fmt.Fprintln(&text, plain)
		}
	}
	return text.String(), err
}

func (s *Session) environ() []string {
	folders := []string{"GONB_DIR=" + s.dir, incell.EnvScratch + "=" + s.workspace.dir}
	return slices.Concat(os.Environ(), s.workspace.overrides, folders, s.env)
}
