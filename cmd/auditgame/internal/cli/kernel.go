package cli

import (
	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/kernel"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/workbench"
)

func init() { register(newKernelCommand) }

func newKernelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:    "kernel CONNECTION_FILE",
		Short:  "Run a kernel; Jupyter starts it",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
	}
	choice := cmd.Flags().String("kernel", "builtin", "gonb, builtin, or auto: GoNB if it is installed")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		chosen, err := workbench.ChooseKernel(*choice)
		if err != nil {
			return err
		}
		if err := chosen.BecomeGoNB(args[0]); err != nil {
			return failed(err)
		}
		return failed(kernel.Serve(cmd.Context(), args[0], cmd.ErrOrStderr()))
	}
	return cmd
}
