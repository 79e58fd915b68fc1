package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/workbench"
)

func init() { register(newLabCommand) }

func newLabCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lab [DIR]",
		Short: "Open the notebooks in JupyterLab, setting up what is missing",
		Long: `Open JupyterLab on DIR. A folder without notebooks gets copies of the shipped ones.

DIR is by default the current folder if that is empty or has notebooks, and
otherwise its folder "notebooks". The first run installs Jupyter in your cache
folder, which needs Python 3.10 or later and the network.`,
		Args: cobra.MaximumNArgs(1),
	}
	choice := kernelFlag(cmd)
	port := cmd.Flags().Uint16("port", 8888, "first port to try")
	noBrowser := cmd.Flags().Bool("no-browser", false, "only print the address")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, log := cmd.Context(), cmd.ErrOrStderr()
		kernel, err := workbench.ChooseKernel(*choice)
		if err != nil {
			return err
		}
		dir := labFolder(args)
		files, err := shipped.Notebooks()
		if err != nil {
			return failed(err)
		}
		copied, err := workbench.Furnish(ctx, dir, files)
		if err != nil {
			return fmt.Errorf("cannot use %s for notebooks: %w", dir, err)
		}
		if copied > 0 {
			fmt.Fprintln(log, "Copied the notebooks to", dir)
		}
		bench, err := workbench.Open(ctx, kernel, log)
		if err != nil {
			return failed(err)
		}
		defer bench.Close()
		options := workbench.LabOptions{Dir: dir, Port: int(*port), Browser: !*noBrowser, Trusted: files}
		return failed(bench.Lab(ctx, options, cmd.OutOrStdout()))
	}
	return cmd
}

func kernelFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("kernel", "auto", "gonb, builtin, or auto: GoNB if it is installed")
}

// labFolder keeps the copies from being strewn among the user's other files.
func labFolder(args []string) string {
	if len(args) > 0 {
		return args[0]
	}
	entries, _ := os.ReadDir(".") // Furnish reports a folder that cannot be read.
	dir := "."
	for _, entry := range entries {
		if shipped.IsNotebook(entry.Name()) {
			return "."
		}
		if !strings.HasPrefix(entry.Name(), ".") {
			dir = "notebooks"
		}
	}
	return dir
}
