// Package cli is the auditgame command line. Each subcommand is one file that
// registers itself.
package cli

import (
	"context"
	"errors"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/progress"
)

// Exit codes.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

func init() { cobra.AddTemplateFunc("version", version) }

var commands []func() *cobra.Command

func register(newCommand func() *cobra.Command) {
	commands = append(commands, newCommand)
}

// failure is an error that is not the fault of the user's input: a check, a
// notebook or a write that failed.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func (f failure) For(r option.Reader) string { return option.Words(f.error, r) }

// failed makes err exit 1. Every other error is bad usage or input and exits 2.
func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

// Main runs one command line and returns its exit code.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "auditgame",
		Short:         "Stress-test compliance audits against firms that game them",
		Version:       "on request", // Hashing the source would slow every other command.
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	root.SetVersionTemplate("auditgame version {{version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetArgs(append([]string{}, args...))
	root.SetOut(plainText{stdout})
	root.SetErr(plainText{stderr})

	err := root.ExecuteContext(progress.WithDisplay(ctx, newProgressBar(stderr)))
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		root.PrintErrln("auditgame: interrupted")
		return exitInterrupted
	}
	root.PrintErrln("auditgame:", option.Words(err, option.Terminal))
	if errors.As(err, &failure{}) {
		return exitFailed
	}
	return exitBadInput
}

// version is the tag or commit that Go recorded at build time, where it knew one, and
// the fingerprint of the library's source, which go run has too.
func version() string {
	recorded := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		recorded = info.Main.Version
	}
	return recorded + ", source " + shipped.Fingerprint()
}

// madeWith ends every page.
func madeWith() string { return "Made with auditgame " + version() + "." }
