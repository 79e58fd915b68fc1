// Package incell lets a program that is a notebook cell report a failure, with
// the lines of the cells that led to it.
package incell

import (
	"fmt"
	"os"
	"runtime"
	"strings"
)

// The environment of a cell. Both kernels set all but EnvFailure.
const (
	// EnvPipe names the pipe that takes rich outputs.
	EnvPipe = "GONB_PIPE"
	// EnvScratch names a folder that lasts until the kernel stops.
	EnvScratch = "GONB_TMP_DIR"
	// EnvFailure names a file from which the built-in kernel reads why a cell failed.
	EnvFailure = "AUDITGAME_CELL_FAILURE"
)

// KeptFolder holds the kept results, inside the scratch folder.
const KeptFolder = ".kept"

// PlacePrefix starts each line of a report that names a line of a cell.
const PlacePrefix = "\n  at "

// Running reports whether a kernel is running this process.
func Running() bool { return os.Getenv(EnvPipe) != "" }

// Fail ends the cell with err's message. A cell is a process of its own, so it exits.
func Fail(err error) {
	report := err.Error() + places()
	if os.WriteFile(os.Getenv(EnvFailure), []byte(report), 0o666) != nil {
		fmt.Fprintln(os.Stderr, "error:", report)
	}
	os.Exit(1)
}

// ReportUnsaved is deferred by whatever saves a file for a user. In a cell, where
// the result of a call is easily dropped, it prints a failure. The cell goes on,
// since it may handle the error itself.
func ReportUnsaved(err *error) {
	if *err != nil && Running() {
		fmt.Fprintf(os.Stderr, "not saved: %v%s\n", *err, places())
	}
}

// PanicPlace is for a deferred call in the function named catcher. In a cell, it
// says which line of the cells' code raised the panic, if catcher called that code.
func PanicPlace(catcher string) string {
	if !Running() {
		return ""
	}
	for _, frame := range stack() {
		if strings.HasSuffix(frame.Function, "."+catcher) {
			break
		}
		if inCell(frame) {
			// On a line of its own: GoNB crashes on a place that follows text with colons.
			return fmt.Sprintf("\n  raised at %s:%d", frame.File, frame.Line)
		}
	}
	return ""
}

// places lists the calls made by the cells' own code, innermost first. Each
// kernel turns a file and line into a cell and line.
func places() string {
	var lines strings.Builder
	for _, frame := range stack() {
		if inCell(frame) {
			fmt.Fprintf(&lines, "%s%s:%d", PlacePrefix, frame.File, frame.Line)
		}
	}
	return lines.String()
}

func inCell(frame runtime.Frame) bool { return strings.HasPrefix(frame.Function, "main.") }

// stack returns the calls that led here, innermost first.
func stack() []runtime.Frame {
	const deepest = 32
	callers := make([]uintptr, deepest)
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers)])
	var calls []runtime.Frame
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		calls = append(calls, frame)
	}
	return calls
}
