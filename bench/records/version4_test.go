package records_test

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

// Both campaigns have the key example.key, which is all zeros.
const (
	version4 = "../../testdata/v4/"
	learning = version4 + "learning/"
)

func TestVersion4FilesOpenWhole(t *testing.T) {
	openWhole(t, version4, map[string]saved{
		"frame": new(frames.Frame), "learning/panel": new(records.Panel), "learning/designed": new(bench.Designed),
		"learning/selection": new(records.Selection), "learning/verification": new(records.Verification),
	})
}

func TestAVersion4PopulationKeepsItsTrials(t *testing.T) {
	result := must(bench.RunPopulation(t.Context(), must(bench.ReadConfig(version4+"population.yaml"))))
	stored := must(frames.ReadCSV(bytes.NewReader(must(os.ReadFile(version4 + "population.csv")))))
	for _, column := range []string{"listed", "overstatement"} {
		got, want := must(result.Table().Floats(column)), must(stored.Floats(column))
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s: got %v, want %v", column, got, want)
		}
	}
}

// The log was made on x86-64. CI runs this without fused multiply-add too.
func TestAVersion4CampaignStillVerifies(t *testing.T) {
	digest := strings.TrimSpace(string(must(os.ReadFile(version4 + "published.txt"))))
	cfg, key := must(bench.ReadConfig(version4+"campaign.yaml")), must(records.ReadKey(version4+"example.key"))
	firms := must(records.ReadHistoryBy(records.File{Path: version4 + "record.csv"}, records.HistoryColumns{}, "firm"))
	v := must(records.Verify(t.Context(), firms, cfg, key, digest, records.NextOptions{}))
	if !v.Passed() || !slices.Equal(kindsOf(v.Explained), []string{"changed", "extra", "extra", "extra", "missed"}) {
		t.Errorf("got\n%s", v.Table())
	}
	if departures, passed := inPython(t, cfg.Campaign.Log, digest); !passed || !slices.Equal(departures, inLog(v)) {
		t.Errorf("Python finds %q", departures)
	}
}

func TestAVersion4CampaignThatLearnsItsErrorStillVerifies(t *testing.T) {
	cfg, key := must(bench.ReadConfig(learning+"campaign.yaml")), must(records.ReadKey(version4+"example.key"))
	firms := must(records.ReadHistoryBy(records.File{Path: learning + "record.csv"}.Under(cfg)))
	digest := records.ReadDigest(learning+"digest.txt", cfg)
	v := must(records.Verify(t.Context(), firms, cfg, key, digest, records.NextOptions{}))
	if !v.Passed() || !slices.Equal(kindsOf(v.Explained), []string{"changed", "void"}) {
		t.Errorf("got\n%s", v)
	}
	if departures, passed := inPython(t, cfg.Campaign.Log, digest); !passed || !slices.Equal(departures, inLog(v)) {
		t.Errorf("Python finds %q", departures)
	}
	var stored records.Panel
	openWhole(t, learning, map[string]saved{"panel": &stored})
	if panel := must(records.AuditWithoutPower(t.Context(), firms, cfg)); !slices.Equal(listedIn(panel), listedIn(&stored)) {
		t.Errorf("got\n%s", panel)
	}
	pages := must(records.NewDocuments(firms, &stored, records.DocumentOptions{Config: &cfg}))
	if report := must(pages.Report()).HTML(); !strings.Contains(report, "The sector") {
		t.Errorf("the stored panel's report has no sector:\n%s", report)
	}
}

// Ties are where processors could part ways. CI runs this without fused multiply-add too.
func TestEveryProcessorDrawsTheSameFirms(t *testing.T) {
	bySurprise := allocator.Func("by surprise", func(p allocator.Period) []float64 {
		return p.Share(func(f allocator.Firm) float64 {
			if report, isIn := f.Report(); isIn && report.Surprise > 1 {
				return 3
			}
			return 1
		})
	})
	var seals []string
	for _, allot := range []allocator.Allocator{allocator.MostSuspect{}, allocator.ForCause{}, bySurprise} {
		for seed := range uint64(8) {
			o := newOffice(t, 60, 15, seed)
			o.cfg.Campaign.Allocator, o.cfg.Campaign.Tails, o.cfg.Env.LastingSD = allot, 5, 0.01
			var drawn *records.Selection
			for year := range 12 {
				o.report()
				for i, f := range o.firms {
					f.truth, f.latest().Reported = 0.5, float64(48+(i*i+year*i+int(seed))%9)/100
				}
				drawn = must(o.next(records.NextOptions{}))
				for _, choice := range drawn.Firms {
					if choice.Audit {
						o.firm(choice.Firm).audit()
					}
				}
			}
			seals = append(seals, drawn.Seal)
		}
	}
	testkit.Golden(t, version4+"seals.txt", strings.Join(seals, "\n")+"\n")
}
