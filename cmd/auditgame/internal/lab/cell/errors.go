package cell

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/incell"
)

// Error says why a cell failed.
type Error struct {
	Name    string   // The kind of failure, such as "CompileError".
	Message string   // What happened. Places read cell[3]:5.
	Lines   []string // The lines of cells that it concerns, quoted.

	trace string // More text to look for places in.
}

func (e *Error) Error() string {
	return strings.Join(append([]string{e.Name + ": " + e.Message}, e.Lines...), "\n")
}

const (
	compileError    = "CompileError"
	mostQuotedLines = 6
)

var placePattern = regexp.MustCompile(`cell\[(\d+)\]:(\d+)`)

func cellName(number int) string { return fmt.Sprintf("cell[%d]", number) }

func place(number, line int) string { return fmt.Sprintf("%s:%d", cellName(number), line) }

// explain turns err into an *Error that quotes the lines it names.
func (s *Session) explain(ctx context.Context, err error) *Error {
	e, ok := errors.AsType[*Error](err)
	if !ok {
		e = &Error{Name: "Error", Message: err.Error()}
	}
	e.Message = s.workspace.shorten(strings.TrimSpace(e.Message))
	if e.Name == compileError {
		e.Message = strings.Join(append([]string{e.Message}, s.hints(ctx, e.Message)...), "\n")
	} else if hint := s.runHint(e); hint != "" {
		e.Message += "\n" + hint
	}
	for _, match := range placePattern.FindAllStringSubmatch(e.Message+"\n"+e.trace, -1) {
		text, found := s.lineAt(match)
		if !found || len(e.Lines) == mostQuotedLines {
			continue
		}
		if quote := "  " + match[0] + " | " + text; !slices.Contains(e.Lines, quote) {
			e.Lines = append(e.Lines, quote)
		}
	}
	return e
}

// placeOf reads a match of placePattern, whose groups are digits.
func placeOf(match []string) (number, line int) {
	number, _ = strconv.Atoi(match[1])
	line, _ = strconv.Atoi(match[2])
	return number, line
}

func (s *Session) lineAt(match []string) (text string, found bool) {
	number, line := placeOf(match)
	lines := strings.Split(s.sources[number], "\n")
	if line < 1 || line > len(lines) {
		return "", false
	}
	return strings.TrimSpace(lines[line-1]), true
}

var panicPattern = regexp.MustCompile(`(?m)^(?:panic|fatal error): (.*)$`)

// exitError describes a process that ended badly, from its standard error.
func exitError(err error, stderr string) *Error {
	if at := panicPattern.FindStringSubmatchIndex(stderr); at != nil {
		return &Error{Name: "Panic", Message: stderr[at[2]:at[3]], trace: stderr[at[1]:]}
	}
	return &Error{Name: "Exit", Message: err.Error()}
}

// reportedError describes a cell that stopped itself, as notebooks.Must does.
func reportedError(report string) *Error {
	message, places, _ := strings.Cut(report, incell.PlacePrefix)
	return &Error{Name: "Error", Message: message, trace: places}
}
