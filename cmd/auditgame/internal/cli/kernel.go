package cli

import (
	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/kernel"
)

func init() { register(newKernelCommand) }

func newKernelCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "kernel CONNECTION_FILE",
		Short:  "Run the built-in kernel; Jupyter starts it",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return failed(kernel.Serve(cmd.Context(), args[0], cmd.ErrOrStderr()))
		},
	}
}
