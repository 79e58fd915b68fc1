package campaign

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Start is records.Panel.StartCampaign. The campaign has its roster's path and its reading.
func Start(firms record.File, panel *judge.Panel, judged judge.PanelOptions, c bench.Campaign) (bench.Config, *frames.Frame, error) {
	firms = firms.Observed(panel.Better)
	past, audits, err := begin(firms, &c, record.Round.Compared)
	if err != nil {
		return bench.Config{}, nil, err
	}
	carried := judge.Carry(firms, judged, panel.List())
	world := env.Default()
	world.Better, world.M0, world.DesignEffect = panel.Better, rounding.Near(panel.Level, 3), panel.DesignEffect
	world.ExtraSD, world.LastingSD, world.Sigma = carried.ExtraSD, carried.LastingSD, rounding.Near(past.sigma(world.M0), 2)
	setSizes(&world, audits, leeway)
	c.Version, c.FDR, c.Tails, c.Audits = 2, panel.FDR, carried.Tails, past.budget(audits)
	cfg := bench.ForCampaign(world, c)
	cfg.Epsilon = panel.Epsilon
	return cfg, past.auditedRoster(panel, world.Sigma, carried.Scales), cfg.Check()
}

// StartVersion1 is records.StartCampaign. A published digest may rest on what it returns.
func StartVersion1(firms record.File, panel *judge.Panel, c bench.Campaign) (bench.Config, *frames.Frame, error) {
	past, audits, err := begin(firms, &c, record.Round.Compared)
	if err != nil {
		return bench.Config{}, nil, err
	}
	c.FDR, c.Audits = panel.FDR, past.budget(audits)
	cfg := bench.Default().WithBetter(panel.Better).WithProbes(probe.HonestNoisy{}).WithPolicies(policy.Periodic{})
	cfg.Epsilon, cfg.Env.M0, cfg.Env.DesignEffect = panel.Epsilon, rounding.Near(panel.Level, 3), panel.DesignEffect
	cfg.Env.ExtraSD, cfg.Env.LastingSD = rounding.Near(panel.ExtraSD, 3), rounding.Near(panel.LastingSD, 3)
	setSizes(&cfg.Env, audits, 1)
	cfg.Campaign, cfg.Budget = &c, &bench.Budget{HonestN: cfg.Env.NMin}
	roster, err := past.auditedRoster(panel, 0, nil).Chain().Select("firm", "weight", "earlier_gap", "earlier_audits").Frame()
	return cfg, roster, cmp.Or(err, cfg.Check())
}

// StartUnaudited is records.Screening.StartCampaign.
func StartUnaudited(firms record.File, better env.Better, weights map[string]int, c bench.Campaign) (bench.Config, *frames.Frame, error) {
	past, reports, err := begin(firms, &c, isUsable)
	if err != nil {
		return bench.Config{}, nil, err
	}
	world := env.Default()
	world.Better, world.M0 = better, rounding.Near(record.TypicalShare(lists.Map(reports, func(r record.Round) float64 { return r.Reported })), 3)
	setSizes(&world, reports, leeway)
	var wholeError float64
	world.Sigma, world.ExtraSD, wholeError = past.guessErrors()
	// A few dozen audits cannot rule out heavy tails, or about so much lasting error, and the list will allow for both.
	c.Tails, world.LastingSD = 3, min(rounding.Near(0.55*wholeError, 2), honest.LargestExtra)
	const firmsPerAudit, auditsToLearnFrom, shortest = 5, 40, 3
	c.Version, c.FDR, c.Audits = 2, oversight.DefaultFDR, max(len(firms.Firms)/firmsPerAudit, min(len(firms.Firms), 4))
	c.Learning = max(shortest, (auditsToLearnFrom+c.Audits-1)/c.Audits)
	world.Horizon += c.Learning
	cfg := bench.ForCampaign(world, c)
	return cfg, past.unauditedRoster(weights), cfg.Check()
}

func isUsable(r record.Round) bool { return !r.Unreported() && !r.Impossible() }

// begin gives a campaign its calendar, and returns the past with its rounds that pass the test.
func begin(firms record.File, c *bench.Campaign, test func(record.Round) bool) (_ past, rounds []record.Round, _ error) {
	if err := firms.CheckNames(); err != nil {
		return past{}, nil, err
	}
	labels := map[string]int{}
	for _, firm := range lists.Filter(firms.Firms, func(firm record.Firm) bool { return firm.Err == nil }) {
		for _, r := range firm.Rounds {
			labels[r.Period]++
		}
		rounds = append(rounds, lists.Filter(firm.Rounds, test)...)
	}
	if len(firms.Firms) > 2 && slices.Max(append(slices.Collect(maps.Values(labels)), 0)) > 2 { // One firm's slip must not move the calendar.
		maps.DeleteFunc(labels, func(_ string, firms int) bool { return firms == 1 })
	}
	sorted := slices.Sorted(maps.Keys(labels))
	if c.Start, c.Every = followingPeriod(sorted); c.Every == "" || rounds == nil {
		return past{}, nil, errors.New("the records keep to no calendar that a campaign could go on with")
	}
	return newPast(firms, sorted, c.Every), rounds, nil
}

// followingPeriod returns the period after the last, and the step. Both are empty if there is no calendar.
func followingPeriod(labels []string) (next, every string) {
	periods, fault := period.Parse(labels, "")
	if fault != nil {
		return "", ""
	}
	sorted := slices.Compact(slices.SortedFunc(slices.Values(periods), period.Compare))
	calendar := period.Calendar(sorted, tabular.MaxPeriods)
	if calendar == nil {
		return "", ""
	}
	// Records that are kept in every second year go on so.
	stride := len(calendar) - 2
	for _, p := range sorted[1:] {
		for place := slices.Index(calendar, p); place > 0; {
			stride, place = place, stride%place
		}
	}
	if len(sorted) < 3 {
		stride = 1
	}
	every = period.StepOf(calendar[0], calendar[stride])
	following, err := period.Every(sorted[len(sorted)-1], every, 2)
	if err != nil {
		return "", ""
	}
	return following[1].Label, every
}

// leeway is how many times smaller than any so far an honest sample may be.
const leeway = 2

// setSizes allows the sizes of these rounds, and those that are so many times smaller. It takes the auditor's usual sample.
func setSizes(world *env.Env, audits []record.Round, smaller int) {
	sizes := lists.Filter(lists.Map(audits, func(r record.Round) int { return r.N }), func(n int) bool { return n > 0 })
	if len(sizes) > 0 {
		world.NMin, world.NMax = max(slices.Min(sizes)/smaller, 1), slices.Max(sizes)
	}
	sampled := lists.Filter(audits, func(r record.Round) bool { return r.ReferenceN > 0 })
	if len(sampled) > 0 {
		world.ReferenceN = record.MedianSize(lists.Map(sampled, func(r record.Round) float64 { return float64(r.ReferenceN) }))
	}
}
