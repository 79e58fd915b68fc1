package cell

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/auditgame/auditgame/internal/cellpipe"
	"github.com/auditgame/auditgame/internal/incell"
)

// execute runs a cell's binary and relays its streams and rich outputs.
func (s *Session) execute(ctx context.Context, binary string, args []string, emit func(Output)) error {
	pipes, err := newDisplayPipes(s.workspace.dir)
	if err != nil {
		return err
	}
	defer pipes.close()
	streams, err := newStreams(func(o Output) {
		if o.Stream == "stderr" {
			o.Text = s.workspace.shorten(o.Text)
		}
		emit(o)
	})
	if err != nil {
		return err
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	served := make(chan error)
	go func() {
		err := cellpipe.Serve(pipes.out, pipes.back, func(data cellpipe.Bundle, displayID string) {
			streams.flush() // What was printed first is shown first.
			emit(Output{Data: data, DisplayID: displayID})
		})
		if err != nil {
			stop() // The process would wait for ever for its acknowledgement.
		}
		served <- err
	}()

	failurePath := filepath.Join(s.workspace.dir, "failure.txt")
	defer os.Remove(failurePath)
	cmd := exec.CommandContext(running, binary, args...)
	cmd.Dir = s.dir
	cmd.Env = append(s.environ(), cellpipe.EnvOut+"="+pipes.outPath, cellpipe.EnvBack+"="+pipes.backPath,
		incell.EnvFailure+"="+failurePath)
	err = streams.run(cmd)
	pipes.hangUp()
	serveErr := <-served
	streams.close()
	if serveErr != nil {
		return fmt.Errorf("the built-in kernel cannot read this cell's output (widgets need GoNB): %w", serveErr)
	}
	if err == nil {
		return nil
	}
	if report, err := os.ReadFile(failurePath); err == nil {
		return reportedError(string(report))
	}
	return exitError(err, string(streams.stderr.tail))
}
