package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
)

func init() { register(newDesignCommand) }

func newDesignCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "design --config FILE",
		Short: "Find the policy with the smallest worst case for a budget",
		Long: `design searches chances of an audit and rules, and the config's own policies, for the lowest
upper bound on the worst case, within a mean number of audits and a false-alarm limit. It checks
its choice on fresh seeds, and writes it in words and as a config.`,
		Example: "  auditgame design --config configs/design.yaml\n" +
			"  auditgame design --config configs/default.yaml --audits 3 --false-alarms 0.01",
		Args: noBareConfig,
	}
	flags := addExperimentFlags(cmd)
	cmd.Flags().Lookup("seeds").Usage = "fresh seeds that check the chosen policy (default: up to 100,000)"
	var opts bench.DesignOptions
	addRiskFlag(cmd, &opts.Risk)
	cmd.Flags().Lookup("risk").Usage = "the detection rate that the firm accepts " +
		"beyond that of reporting the exact truth"
	cmd.Flags().BoolVar(&opts.Quick, "quick", false, "search on fewer seeds, for a first look")
	audits := cmd.Flags().Float64("audits", 0,
		"mean audits of an honest firm (default: design.audits in the config, else 4)")
	falseAlarms := cmd.Flags().Float64("false-alarms", 0,
		"share of trials that may flag an honest firm (default: design.false_alarms, else 0.05)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := flags.read()
		if err != nil {
			return err
		}
		cfg.Budget = cmp.Or(cfg.Budget, &bench.Budget{})
		if cmd.Flags().Changed("audits") {
			cfg.Budget.Audits = audits
		}
		if cmd.Flags().Changed("false-alarms") {
			cfg.Budget.FalseAlarms = falseAlarms
		}
		opts.Seeds = flags.seeds
		designed, err := bench.Design(cmd.Context(), cfg, opts)
		if err != nil {
			return err
		}
		figure, err := designed.Figure()
		if err != nil {
			return failed(err)
		}
		if cfg.Campaign != nil && cfg.Campaign.Version == 2 {
			cmd.PrintErrln("designed.yaml runs a policy for each firm, with no log or fixed budget, and takes honest error as normal and known.")
		}
		found := findings{dir: *flags.out}
		found.addTable("frontier.csv", designed.Candidates(), true)
		found.addTable("design.csv", designed.Table(), false)
		found.addText("design.txt", designed.String())
		found.addConfig("designed.yaml", designed.Config())
		return found.deliver(cmd, figureFiles(*flags.out, "frontier", figure))
	}
	return cmd
}
