package records_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/testkit"
)

func roundsOf(firms *records.Groups[records.History], name string) []records.Round {
	return firms.List[slices.IndexFunc(firms.List, func(f firmRecord) bool { return f.Name == name })].Data.Rounds
}

// TestRaisingReportsKeepsAFirmListed asks for the same p-value or less where the error is given. An
// estimated error moves with the firm's reports, so there the firm must have had half the rate to spare.
func TestRaisingReportsKeepsAFirmListed(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		firms := rapid.SampledFrom(errorLaws).Draw(t, "law").panel(rapid.Uint64().Draw(t, "seed"), 3)
		firms.List = firms.List[:rapid.SampledFrom([]int{8, 15, 30, 60}).Draw(t, "firms")]
		options := rapid.SampledFrom([]records.PanelOptions{
			{}, {ExtraSD: new(0.03)}, {LastingSD: new(0.01)}, {ExtraSD: new(0.03), LastingSD: new(0.01)},
		}).Draw(t, "options")
		given := options.ExtraSD != nil && options.LastingSD != nil
		for _, before := range must(records.AuditPanel(t.Context(), firms, options)).Firms {
			if !before.Listed || !given && before.Q > 0.025 {
				continue
			}
			rounds := roundsOf(firms, before.Firm)
			original := slices.Clone(rounds)
			for i := range rounds {
				most := rapid.SampledFrom([]float64{0, 0, 0.05, 0.3, 1, 100}).Draw(t, "most")
				rounds[i].Reported += most * float64(rapid.IntRange(1, 10).Draw(t, "tenths")) / 10
			}
			after := standingOf(must(records.AuditPanel(t.Context(), firms, options)), before.Firm)
			if !after.Listed || given && after.P > before.P*(1+1e-9) {
				t.Fatalf("%+v became %+v", before, after)
			}
			copy(rounds, original)
		}
	})
}

func verdictOn(t *testing.T, name string) *records.Panel {
	t.Helper()
	return panelOf(t, records.File{Path: "testdata/verdicts/" + name}, records.HistoryColumns{}, "firm")
}

func TestTwoPeaksDoNotClearAFirm(t *testing.T) {
	panel := verdictOn(t, "two-peaks.csv")
	if !slices.Equal(listedIn(panel), []string{"F00"}) || standingOf(panel, "F00").Rank != 1 {
		t.Errorf("got\n%s", panel.Summary())
	}
}

func TestOneLowReportIsNamedAndClearsNobody(t *testing.T) {
	panel := verdictOn(t, "one-low-report.csv")
	if !slices.Equal(listedIn(panel), []string{"Rowan"}) || warningOn(panel.Warnings, "Rowan, in 2023Q1") == "" {
		t.Errorf("got\n%s", panel.Summary())
	}
}

func TestManyCheatsDoNotHideEachOther(t *testing.T) {
	listed := listedIn(verdictOn(t, "half-cheat-one-audit.csv"))
	if len(listed) < 24 || slices.Max(listed) > "Firm26" {
		t.Errorf("got %v", listed)
	}
}

func TestAFirmCannotWidenASmallPanelsErrorToEscape(t *testing.T) {
	firms := usualWorld.with(func(w *world) { w.firms, w.overstating, w.audits, w.gap = 4, 1, 3, 0.15 }).draw(1)
	for range 10 {
		panel := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
		if !standingOf(panel, "0").Listed {
			t.Fatalf("got\n%s", panel.Summary())
		}
		firms[0].Data.Rounds[0].Reported += 0.1
	}
}
