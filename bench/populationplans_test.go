package bench_test

import (
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func shipped(allocators ...allocator.Allocator) bench.Config {
	cfg := need(bench.ReadConfig("../configs/population.yaml"))
	cfg.Population.Allocators = allocators
	return cfg.WithProbes(cfg.Probes[0])
}

func first(table *frames.Frame, column string) float64 { return need(table.Floats(column))[0] }

// A probe of three rules, in a separate NumPy program, gets 3.61.
func TestThePlannerBreaksTheFollowUpOfVersion1(t *testing.T) {
	testkit.Long(t)
	cfg := sketch(t)
	cfg.Population.Allocators = []allocator.Allocator{allocator.FollowUp{}}
	table := need(bench.AttackPopulation(t.Context(), cfg)).Table()
	if first(table, "overstatement") < 3.5 || first(table, "attackers_listed") > 0.5 {
		t.Errorf("got\n%s", table)
	}
}

func TestAuditsForCauseHoldThePlannerAndListSteadyCheats(t *testing.T) {
	testkit.Long(t)
	table := need(bench.AttackPopulation(t.Context(), shipped(allocator.ForCause{}))).Table()
	if first(table, "overstatement") > 1.6 || first(table, "listed") < 0.65 {
		t.Errorf("got\n%s", table)
	}
}

func TestYourOwnAllocatorSeesTheReports(t *testing.T) {
	bySurprise := allocator.Func("by surprise", func(p allocator.Period) []float64 {
		return p.Share(func(f allocator.Firm) float64 {
			if report, isIn := f.Report(); isIn && report.Surprise > 1.5 && !f.Listed {
				return 1000
			}
			return 1
		})
	})
	table := need(bench.RunPopulation(t.Context(), shipped(bySurprise, allocator.Lottery{}).WithSeeds(100))).Table()
	listed := need(table.Floats("listed"))
	if listed[0] < 1.5*listed[1] || first(table, "false_discoveries") > 0.05 {
		t.Errorf("got\n%s", table)
	}
}
