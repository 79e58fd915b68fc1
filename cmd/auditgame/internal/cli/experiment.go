package cli

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
)

// experimentFlags are the flags of every command that reads a config.
type experimentFlags struct {
	cmd            *cobra.Command
	config         string
	out            *string
	seeds, workers int
	env            *envFlags
}

func addExperimentFlags(cmd *cobra.Command) *experimentFlags {
	f := &experimentFlags{cmd: cmd, out: outFlag(cmd), env: addEnvFlags(cmd)}
	cmd.Flags().StringVar(&f.config, "config", "", "the experiment, as a YAML file (required)")
	cmd.Flags().IntVar(&f.seeds, "seeds", 0, "use seeds 0 to N-1 in place of the config's")
	cmd.Flags().IntVar(&f.workers, "workers", 0, "seeds played at once (default: one for each processor)")
	return f
}

// configWritten lets a command refuse to replace its own config before the work, not after.
var configWritten = map[string]string{"attack": "attack.yaml", "design": "designed.yaml"}

// read returns the checked config, once it is known that the results can be written.
func (f *experimentFlags) read() (bench.Config, error) {
	if f.config == "" {
		return bench.Config{}, errors.New("--config is required; a file that holds just {} runs the paper's default")
	}
	cfg, err := bench.ReadConfig(f.config)
	var unfit interface{ ForDesign() bench.Config }
	if f.cmd.Name() == "design" && errors.As(err, &unfit) {
		cfg, err = unfit.ForDesign(), nil
	}
	if err != nil {
		return cfg, err
	}
	if cfg, err = f.env.apply(cfg); err != nil {
		return cfg, err
	}
	if cfg.Workers = f.workers; f.cmd.Flags().Changed("seeds") {
		cfg = cfg.WithSeeds(f.seeds)
	}
	if err := cfg.Check(); err != nil {
		return cfg, fmt.Errorf("--%w", err)
	}
	if name, writesOne := configWritten[f.cmd.Name()]; writesOne {
		if err := resultsFolder(f.cmd).CheckInputs(filepath.Join(*f.out, name)); err != nil {
			return cfg, err
		}
	}
	return cfg, checkOut(*f.out)
}

func noBareConfig(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("%s takes no bare argument; write --config %s", cmd.Name(), args[0])
	}
	return nil
}
