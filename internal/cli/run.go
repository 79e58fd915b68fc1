package cli

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newRunCommand) }

// experimentFlags are the flags of every command that reads a config.
type experimentFlags struct {
	cmd            *cobra.Command
	config         string
	seeds, workers int
}

func addExperimentFlags(cmd *cobra.Command) *experimentFlags {
	f := &experimentFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.config, "config", "", "the experiment, as a YAML file (required)")
	cmd.Flags().IntVar(&f.seeds, "seeds", 0, "use seeds 0 to N-1 in place of the config's")
	cmd.Flags().IntVar(&f.workers, "workers", 0, "seeds played at once (default: one for each processor)")
	return f
}

func (f *experimentFlags) read() (bench.Config, error) {
	if f.config == "" {
		return bench.Config{}, errors.New("--config is required; a file that holds just {} runs the paper's default")
	}
	cfg, err := bench.ReadConfig(f.config)
	if err != nil {
		return cfg, err
	}
	if cfg.Workers = f.workers; f.cmd.Flags().Changed("seeds") {
		cfg = cfg.WithSeeds(f.seeds)
	}
	if err := cfg.Check(); err != nil {
		return cfg, fmt.Errorf("--%w", err)
	}
	return cfg, nil
}

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "run --config FILE",
		Short:   "Run one experiment: summary.csv, sweep.json and figures",
		Example: "  auditgame run --config configs/default.yaml --seeds 100000",
		Args:    cobra.NoArgs,
	}
	flags, out := addExperimentFlags(cmd), outFlag(cmd)
	trajectories := cmd.Flags().Uint("trajectories", 30, "seeds whose rounds are saved in sweep.json")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := flags.read()
		if err != nil {
			return err
		}
		if err := atomicfile.CheckFolder(*out); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		res, err := bench.Run(cmd.Context(), cfg)
		if err != nil {
			return err
		}
		wanted := int(min(*trajectories, uint(cfg.Seeds.Len())))
		res = res.WithTrajectories(wanted)
		if kept := len(res.TrajectorySeeds()); kept < wanted {
			cmd.PrintErrf("sweep.json has room for the trajectories of %d seeds, not %d\n", kept, wanted)
		}
		files, err := resultFigures(cmd, res, *out)
		if err != nil {
			return failed(err)
		}
		files = append(files,
			atomicfile.File{Path: filepath.Join(*out, "summary.csv"), Write: res.Summary().WriteCSV},
			atomicfile.File{Path: filepath.Join(*out, "sweep.json"), Write: res.WriteJSON})
		if err := atomicfile.WriteAll(cmd.Context(), files...); err != nil {
			return failed(err)
		}
		cmd.PrintErrln("wrote summary.csv, sweep.json and figures to", *out)
		return failed(res.Table().WriteText(cmd.OutOrStdout()))
	}
	return cmd
}
