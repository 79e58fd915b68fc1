package cli

import (
	"context"
	"errors"
	"testing"

	"github.com/spf13/cobra"
)

func TestAnInterruptedCommandDoesNotWaitForItsWork(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	cmd := stoppable(&cobra.Command{RunE: func(*cobra.Command, []string) error {
		interrupt()
		<-t.Context().Done() // It would go on until the test is over.
		return nil
	}})
	cmd.SetContext(ctx)
	if err := cmd.RunE(cmd, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
