package campaign

import (
	"errors"
	"maps"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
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

// Start is records.StartCampaign.
func Start(firms record.File, panel *judge.Panel, judged judge.PanelOptions, rosterPath string) (bench.Config, *frames.Frame, error) {
	if err := firms.CheckNames(); err != nil {
		return bench.Config{}, nil, err
	}
	var audits []record.Round
	labels := map[string]int{}
	for _, firm := range firms.Firms {
		if firm.Fault() != nil {
			continue
		}
		for _, r := range firm.Rounds {
			labels[r.Period]++
		}
		audits = append(audits, lists.Filter(firm.Rounds, record.Round.Compared)...)
	}
	if len(firms.Firms) > 2 && slices.Max(append(slices.Collect(maps.Values(labels)), 0)) > 2 { // One firm's slip must not move the calendar.
		maps.DeleteFunc(labels, func(_ string, firms int) bool { return firms == 1 })
	}
	start, every := followingPeriod(slices.Sorted(maps.Keys(labels)))
	if every == "" || audits == nil {
		return bench.Config{}, nil, errors.New("the records keep to no calendar that a campaign could go on with")
	}
	cfg := bench.Default().WithBetter(panel.Better).WithProbes(probe.HonestNoisy{}).WithPolicies(policy.Periodic{})
	cfg.Epsilon, cfg.Env.M0 = panel.Epsilon, rounding.Near(panel.Level, 3)
	firms = firms.Observed(panel.Better)
	carried := judge.Carry(firms, judged, panel.List())
	cfg.Env.ExtraSD, cfg.Env.LastingSD = rounding.Near(carried.ExtraSD, 3), rounding.Near(carried.LastingSD, 3)
	past := newPast(firms, slices.Collect(maps.Keys(labels)), every)
	cfg.Env.Sigma = rounding.Near(past.sigma(cfg.Env.M0), 2)
	cfg.Env.DesignEffect = panel.DesignEffect
	setSizes(&cfg.Env, audits)
	cfg.Budget = &bench.Budget{HonestN: cfg.Env.NMin} // Or a design would flag every firm below the largest.
	enrolled := past.roster(panel, cfg.Env.Sigma, carried.Scales)
	cfg.Campaign = &bench.Campaign{
		Version: 2, Start: start, Every: every, Roster: rosterPath, FDR: panel.FDR, Tails: carried.Tails,
		Audits: min(max(len(audits)/len(labels), 1), enrolled.Len()),
	}
	return cfg, enrolled, cfg.Check()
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

// setSizes allows half of the smallest size that was audited, and takes the auditor's usual sample.
func setSizes(world *env.Env, audits []record.Round) {
	sizes := lists.Filter(lists.Map(audits, func(r record.Round) int { return r.N }), func(n int) bool { return n > 0 })
	if len(sizes) > 0 {
		world.NMin, world.NMax = max(slices.Min(sizes)/2, 1), slices.Max(sizes)
	}
	sampled := lists.Filter(audits, func(r record.Round) bool { return r.ReferenceN > 0 })
	if len(sampled) > 0 {
		world.ReferenceN = record.MedianSize(lists.Map(sampled, func(r record.Round) float64 { return float64(r.ReferenceN) }))
	}
}
