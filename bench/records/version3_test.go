package records_test

import (
	"encoding"
	"os"
	"path/filepath"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/testkit"
)

const version3 = "../../testdata/v3/"

type saved interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// openWhole reads each value from the JSON file of its name, and holds what it writes to that file.
func openWhole(t *testing.T, folder string, values map[string]saved) {
	for name, value := range values {
		stored := must(os.ReadFile(folder + name + ".json"))
		if err := value.UnmarshalBinary(stored); err != nil {
			t.Fatal(name, err)
		}
		testkit.SameJSON(t, must(value.MarshalBinary()), stored)
	}
}

func TestVersion3FilesOpenWhole(t *testing.T) {
	openWhole(t, version3, map[string]saved{
		"selection": new(records.Selection), "verification": new(records.Verification), "panel": new(records.Panel),
		"findings": new(records.Findings), "calibration": new(bench.Calibration), "leaderboard": new(bench.Standings),
		"designed": new(bench.Designed),
	})
	must(bench.RunPopulation(t.Context(), must(bench.ReadConfig(version3+"population.yaml"))))
}

func TestAVersion3CampaignStillVerifies(t *testing.T) {
	var published records.Selection
	if err := published.UnmarshalBinary(must(os.ReadFile(version3 + "selection.json"))); err != nil {
		t.Fatal(err)
	}
	cfg, key := must(bench.ReadConfig(version3+"campaign.yaml")), must(records.ReadKey(version3+"example.key"))
	firms := must(records.ReadHistoryBy(records.File{Path: version3 + "record.csv"}, records.HistoryColumns{}, "firm"))
	verification := must(records.Verify(t.Context(), firms, cfg, key, published.Digest, records.NextOptions{}))
	chosen := must(records.Next(t.Context(), firms, cfg, key, records.NextOptions{}))
	if !verification.Passed() || chosenOf(chosen) != chosenOf(&published) {
		t.Errorf("got\n%s\n%s", verification.Table(), chosen.Table())
	}
}

// The digest is the one that the third release gave.
func TestAProgramThatStartsACampaignKeepsItsDigest(t *testing.T) {
	firms := must(records.ReadHistoryBy(records.File{Path: "../../notebooks/data/panel.csv"}, records.HistoryColumns{}, "firm"))
	panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
	cfg, roster, err := records.StartCampaign(firms, panel, filepath.Join(t.TempDir(), "roster.csv"))
	if err != nil || roster.Save(cfg.Campaign.Roster) != nil {
		t.Fatal(err)
	}
	const published = "f743df87c820760d36b8d48c816a63c424f5cefbcc0b36be06ba5963e2e7b3af"
	if digest := must(records.Digest(cfg, zeroKey(t), records.NextOptions{})); digest != published {
		t.Errorf("got %s", digest)
	}
}
