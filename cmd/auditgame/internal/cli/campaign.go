package cli

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/option"
)

// offerCampaign writes a config and a roster to start from. It never replaces either, since
// a published digest may rest on them.
func offerCampaign(cmd *cobra.Command, dir string, firms *records.Groups[records.History], panel *records.Panel) error {
	configPath, rosterPath := filepath.Join(dir, "campaign.yaml"), filepath.Join(dir, "roster.csv")
	for _, path := range []string{configPath, rosterPath} {
		if _, err := os.Lstat(path); err == nil {
			cmd.PrintErrf("left %s as it is; remove campaign.yaml and roster.csv to get new ones\n", path)
			return nil
		}
	}
	cfg, roster, err := records.StartCampaign(firms, panel, rosterPath)
	if err != nil {
		cmd.PrintErrln("wrote no campaign.yaml:", option.Words(err, option.Terminal))
		return nil
	}
	writing.RLock()
	defer writing.RUnlock()
	err = atomicfile.WriteAll(cmd.Context(),
		atomicfile.File{Path: configPath, Write: cfg.SavedAt(configPath).WriteYAML},
		atomicfile.File{Path: rosterPath, Write: roster.WriteCSV})
	if err == nil {
		cmd.PrintErrln("wrote campaign.yaml and roster.csv, to start the coming audits from")
		for _, note := range roster.Notes() {
			cmd.PrintErrln(note)
		}
	}
	return err
}
