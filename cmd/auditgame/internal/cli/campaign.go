package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/option"
)

// offerCampaign writes a config and a roster to start from. It never replaces either, since
// a published digest may rest on them.
func offerCampaign(cmd *cobra.Command, dir string, start func(roster string) (bench.Config, *frames.Frame, error)) error {
	configPath, rosterPath := filepath.Join(dir, "campaign.yaml"), filepath.Join(dir, "roster.csv")
	for _, path := range []string{configPath, rosterPath} {
		if _, err := os.Lstat(path); err == nil {
			cmd.PrintErrf("left %s as it is; remove campaign.yaml and roster.csv to get new ones\n", path)
			return nil
		}
	}
	cfg, roster, err := start(rosterPath)
	if err != nil {
		cmd.PrintErrln("wrote no campaign.yaml:", option.Words(err, option.Terminal))
		return nil
	}
	writing.RLock()
	err = atomicfile.WriteAll(cmd.Context(),
		atomicfile.File{Path: configPath, Write: cfg.SavedAt(configPath).WriteYAML},
		atomicfile.File{Path: rosterPath, Write: roster.WriteCSV})
	writing.RUnlock()
	if err != nil {
		return err
	}
	said := append([]string{"wrote campaign.yaml and roster.csv, to start the coming audits from."}, roster.Notes()...)
	if power, err := bench.CampaignPower(cmd.Context(), cfg); err == nil {
		said = slices.Insert(said, 1, power.String())
	}
	cmd.PrintErrln(strings.Join(said, " "))
	return cmd.Context().Err()
}
