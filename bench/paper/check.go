package paper

import (
	"context"
	"math"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

// mostStandardErrors is how far a statistical value may lie from the long run.
const mostStandardErrors = 3

var missing = math.NaN()

// Check sets our value beside each one that the paper prints. The column verdict is
// "match" or "mismatch", by the rule that the column match names:
//
//   - digits: ours, on the paper's seeds, rounds to the printed value, and ours_se
//     to the printed standard error if there is one.
//   - statistical, where the paper's random stream is unknown: the printed value
//     lies within three standard errors of long_run, our mean over 20,000 seeds.
//     The unit, standard_error, is that of a mean over the paper's 30 or 200 seeds,
//     and distance counts them. Nothing is allowed for the rounding of the value,
//     and there is no floor under a small unit.
//
// The printed standard error of a statistical row must pass a test too. It is itself
// an estimate, often of one digit, so some number that rounds to it must lie within
// three of its own standard errors of standard_error; se_distance counts those.
//
// The other columns are table, config, strategy, policy, metric, paper and paper_se.
func Check(ctx context.Context) (*frames.Frame, error) {
	values, err := printedValues()
	if err != nil {
		return nil, err
	}
	return check(ctx, values)
}

func check(ctx context.Context, values []printedValue) (*frames.Frame, error) {
	ours, err := ourEstimates(ctx, values)
	if err != nil {
		return nil, err
	}
	var rows [][]any
	long := longRuns{}
	for _, v := range values {
		estimate, known := ours[v.cell][v.metric]
		if !known {
			estimate = bench.Estimate{Mean: missing, SE: missing}
		}
		judged := v.judgeDigits(estimate)
		if known && v.match == "statistical" {
			run, err := long.of(ctx, v.cell, v.metric)
			if err != nil {
				return nil, err
			}
			judged = v.judgeStatistically(run)
		}
		verdict := "mismatch"
		if judged.matches {
			verdict = "match"
		}
		rows = append(rows, []any{
			v.table, v.config, v.strategy, v.policy, v.metric, v.match, v.value.float(), v.se.float(),
			estimate.Mean, estimate.SE, judged.mean, judged.se, judged.distance, judged.seDistance, verdict,
		})
	}
	return tableOfProbes([]string{
		"table", "config", "strategy", "policy", "metric", "match", "paper", "paper_se", "ours", "ours_se",
		"long_run", "standard_error", "distance", "se_distance", "verdict",
	}, rows)
}

// ourEstimates returns each metric of each cell that values mention, on the paper's seeds.
func ourEstimates(ctx context.Context, values []printedValue) (map[cell]map[string]bench.Estimate, error) {
	cells, err := cellsOf(ctx, values)
	if err != nil {
		return nil, err
	}
	ours := map[cell]map[string]bench.Estimate{}
	return ours, cells.Each(func(r frames.Row) {
		metrics := map[string]bench.Estimate{}
		for _, m := range measures {
			metrics[m.String()] = bench.Estimate{Mean: r.Float(m.String()), SE: r.Float(m.String() + "_se")}
		}
		for _, rate := range flagRates {
			metrics[rate.name] = bench.Estimate{Mean: r.Float(rate.name), SE: missing}
		}
		ours[cellOf(r)] = metrics
	})
}

type judgement struct {
	longRun
	distance, seDistance float64
	matches              bool
}

func (v printedValue) judgeDigits(ours bench.Estimate) judgement {
	matches := v.value.isRoundingOf(ours.Mean) && (v.se == "" || v.se.isRoundingOf(ours.SE))
	return judgement{longRun{missing, missing, missing}, missing, missing, matches}
}

func (v printedValue) judgeStatistically(run longRun) judgement {
	j := judgement{longRun: run, distance: inUnits(v.value.float()-run.mean, run.se), seDistance: missing}
	j.matches = math.Abs(j.distance) <= mostStandardErrors
	if v.se != "" {
		half := math.Pow10(-v.se.decimals()) / 2
		nearest := min(max(run.se, v.se.float()-half), v.se.float()+half)
		j.seDistance = inUnits(nearest-run.se, run.seSE)
		j.matches = j.matches && math.Abs(j.seDistance) <= mostStandardErrors
	}
	return j
}

// inUnits divides, so that with a unit of 0 only a difference of 0 is near.
func inUnits(difference, unit float64) float64 {
	if difference == 0 {
		return 0
	}
	return difference / unit
}
