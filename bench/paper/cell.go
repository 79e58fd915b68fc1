package paper

import (
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

// cell names one probe against one policy in one experiment.
type cell struct{ config, strategy, policy string }

func cellOf(r frames.Row) cell {
	return cell{r.String("config"), r.String("strategy"), r.String("policy")}
}

// alone returns the config that plays c and no other cell.
func (c cell) alone() (bench.Config, error) {
	for _, e := range experiments() {
		i, j := indexByName(e.Probes, c.strategy), indexByName(e.Policies, c.policy)
		if e.name == c.config && i >= 0 && j >= 0 {
			return e.WithProbes(e.Probes[i]).WithPolicies(e.Policies[j]), nil
		}
	}
	return bench.Config{}, fmt.Errorf("experiment %s has no cell %s against %s", c.config, c.strategy, c.policy)
}

func indexByName[T interface{ Name() string }](parts []T, name string) int {
	return slices.IndexFunc(parts, func(p T) bool { return p.Name() == name })
}

// measures are the paper's eight, and the counts behind its flag rates.
var measures = []bench.Measure{
	bench.GamingGap, bench.TimeToDetection, bench.TimeToDetectionBonferroni,
	bench.DetectionRate, bench.DetectionRateBonferroni, bench.CoveredExposure, bench.ExcludedExposure,
	bench.Audits, bench.Flags, bench.FlagsBonferroni,
}

// flagRates are all flags over all audits of a cell: ratios of means, not means.
var flagRates = []struct {
	name  string
	flags bench.Measure
}{{"flag_rate", bench.Flags}, {"flag_rate_bonferroni", bench.FlagsBonferroni}}

// summary returns one row, with every metric that the paper prints.
func (c cell) summary(ctx context.Context) (*frames.Frame, error) {
	cfg, err := c.alone()
	if err != nil {
		return nil, err
	}
	res, err := bench.Run(ctx, cfg)
	if err != nil {
		return nil, err
	}
	table := res.Summary(measures...).Chain().Derive("config", func(frames.Row) any { return c.config })
	for _, rate := range flagRates {
		table = table.Derive(rate.name, func(r frames.Row) any {
			return r.Float(rate.flags.String()) / r.Float(bench.Audits.String())
		})
	}
	return table.Frame()
}

// cellsOf returns our summary of each cell that values mention, in their order.
func cellsOf(ctx context.Context, values []printedValue) (*frames.Frame, error) {
	var parts []frames.Source
	seen := map[cell]bool{}
	for _, v := range values {
		if seen[v.cell] {
			continue
		}
		seen[v.cell] = true
		part, err := v.summary(ctx)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return new(frames.Frame).Chain().Concat(parts...).Frame()
}
