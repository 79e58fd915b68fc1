package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/spf13/cobra"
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
		cmd.PrintErrln("wrote no campaign.yaml:", err)
		return nil
	}
	writing.RLock()
	defer writing.RUnlock()
	err = atomicfile.WriteAll(cmd.Context(),
		atomicfile.File{Path: configPath, Write: cfg.SavedAt(configPath).WriteYAML},
		atomicfile.File{Path: rosterPath, Write: roster.WriteCSV})
	if err == nil {
		cmd.PrintErrln("wrote campaign.yaml and roster.csv, to start the coming audits from")
	}
	return err
}

// auditsPerFirm turns a campaign's budget into that of a design, or returns nil if it has none.
func auditsPerFirm(cfg bench.Config, firms int) *float64 {
	if firms == 0 || cfg.Campaign.Audits == 0 {
		return nil
	}
	return new(rounding.Near(float64(cfg.Campaign.Audits*cfg.Env.Horizon)/float64(firms), 3))
}

// inFirms gives a design's figures for a whole roster.
func inFirms(designed *bench.Designed, firms, horizon int) string {
	if firms == 0 {
		return ""
	}
	return fmt.Sprintf("\nIf all %d firms of the roster are honest, about %.1f are flagged at some time, and there are "+
		"%.1f audits a period on average.\n",
		firms, designed.FalseAlarms.Mean*float64(firms), designed.Audits.Mean*float64(firms)/float64(horizon))
}
