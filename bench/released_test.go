package bench_test

import (
	"math"
	"testing"

	"github.com/auditgame/auditgame/bench"
)

// The totals are those of the first release, which used package math throughout.
// The stored results have too few seeds to notice a shortcut that changes a rare verdict.
func TestNoisyTrialsKeepTheirReleasedVerdicts(t *testing.T) {
	const seeds = 10_000
	cfg := need(bench.ParseConfig(`
strategies: [honest_noisy, {name: noisy, params: {probe: delay}}, {name: noisy, params: {probe: at_n}}]
policies: [{name: sequential, disclosure: private}, {name: responsive, rule: exact}]`))
	res := need(bench.Run(t.Context(), cfg.WithSeeds(seeds)))
	for _, want := range []struct {
		probe, policy       string
		audits, flags, time float64
	}{
		{"honest_noisy", "sequential", 39298, 345, 118815},
		{"honest_noisy", "responsive", 39205, 1750, 109637},
		{"noisy delay", "sequential", 65330, 29116, 84523},
		{"noisy delay", "responsive", 49174, 15731, 70147},
		{"noisy drift at n=100", "sequential", 70452, 24026, 91820},
		{"noisy drift at n=100", "responsive", 44484, 6567, 87499},
	} {
		total := func(m bench.Measure) float64 {
			return math.Round(seeds * need(res.Estimate(want.probe, want.policy, m)).Mean)
		}
		got := want
		got.audits, got.flags, got.time = total(bench.Audits), total(bench.Flags), total(bench.TimeToDetection)
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
