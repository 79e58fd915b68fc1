package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	trials, err := bench.Trials(ctx, cfg, measures...)
	if err != nil {
		return nil, err
	}
	if trials, err = withExposureByRound(cfg, trials); err != nil {
		return nil, err
	}
	var summaries []frames.Summary
	for _, m := range measures {
		name := m.String()
		summaries = append(summaries, frames.Reduce(name, "mean", compensatedMean).As(name), frames.StdErr(name).As(name+"_se"))
	}
	table, err := trials.GroupBy("strategy", "policy").Summarise(summaries...)
	if err != nil {
		return nil, err
	}
	table, err = table.Derive("config", func(frames.Row) any { return c.config })
	for _, rate := range flagRates {
		if err != nil {
			return nil, err
		}
		table, err = table.Derive(rate.name, func(r frames.Row) any {
			return r.Float(rate.flags.String()) / r.Float(bench.Audits.String())
		})
	}
	return table, err
}

// Two of the paper's means, 39.5 and 13.5, lie exactly halfway between whole numbers,
// so the last bit of a sum decides how they are printed. The trial loop orders its
// sums for speed. The next two functions add up as the definitions read instead.

func compensatedMean(values []float64) float64 {
	return floats.SumCompensated(values) / float64(len(values))
}

// withExposureByRound sums each trial's covered-surface exposure again, round by round.
func withExposureByRound(cfg bench.Config, trials *frames.Frame) (*frames.Frame, error) {
	var replayErr error
	trials, err := trials.Derive(bench.CoveredExposure.String(), func(r frames.Row) any {
		trial, err := bench.Replay(cfg, cfg.Probes[0], cfg.Policies[0], uint64(r.Int("seed")))
		if err != nil {
			replayErr = err
			return nil
		}
		exposure := 0.0
		for _, round := range trial.Rounds {
			if !round.Audited {
				exposure += float64(float64(round.N) * math.Abs(round.Gap())) // The conversion keeps arm64 from fusing.
			}
		}
		return exposure
	})
	return trials, cmp.Or(replayErr, err)
}

// cellsOf returns our summary of each cell that values mention, in their order.
func cellsOf(ctx context.Context, values []printedValue) (*frames.Frame, error) {
	var parts []*frames.Frame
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
	return frames.Concat(parts...)
}
