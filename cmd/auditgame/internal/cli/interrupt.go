package cli

import (
	"sync"

	"github.com/spf13/cobra"
)

// writing is held while a command writes its results.
var writing sync.RWMutex

// stoppable makes a command return as soon as it is interrupted, even in the middle of reading or
// judging a large file. It waits only for a write, which has files to clear away. What is left
// running writes nothing, since a write first looks for the interruption.
func stoppable(cmd *cobra.Command) *cobra.Command {
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		done := make(chan error, 1)
		go func() { done <- run(cmd, args) }()
		select {
		case err := <-done:
			return err
		case <-cmd.Context().Done():
			writing.Lock()
			defer writing.Unlock()
			return cmd.Context().Err()
		}
	}
	return cmd
}
