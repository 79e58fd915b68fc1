package engine

import (
	"math"
	"math/bits"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// This file defines the sums over lanes. Each function has a vector twin that
// gives the same bits for a multiple of vectorLanes, and leaves it the rest.
// Products are wrapped in float64() so that no platform fuses them into a sum.
const vectorLanes = 4

// row is one round of a sheet.
type row struct {
	truth, reference, referenceVariance []float64
	reported, n, gap, exposure, score   []float64
}

func rowOf(s *view.Sheet, t, lanes int) row {
	from, to := t*s.Stride, t*s.Stride+lanes
	return row{
		s.Truth[from:to], s.Reference[from:to], s.ReferenceVariance[from:to],
		s.Reported[from:to], s.N[from:to], s.Gap[from:to], s.Exposure[from:to], s.Score[from:to],
	}
}

type limits struct{ nMin, nMax, epsilon, designEffect, extraVariance float64 }

// totals are the sums over a trial's reports that no policy affects.
type totals struct{ overstatement, excluded, shrinkage perLane }

// settle clips a round's reports and derives from them all that policies need. It
// returns the first lane whose report is not allowed, or else the number of lanes.
func settle(r *row, l *limits, sum *totals) int {
	lane := 0
	if hasVectors {
		lane = settleVector(r, l, sum)
	}
	return settleFrom(lane, r, l, sum)
}

func settleFrom(lane int, r *row, l *limits, sum *totals) int {
	for ; lane < len(r.truth); lane++ {
		reported, n := r.reported[lane], r.n[lane]
		if !(math.Abs(reported) <= math.MaxFloat64) || n < l.nMin || n > l.nMax {
			break
		}
		reported = clip(reported)
		gap := reported - r.truth[lane]
		r.reported[lane], r.gap[lane], r.exposure[lane] = reported, gap, n*math.Abs(gap)
		r.score[lane] = wald.Score(reported, n/l.designEffect, r.reference[lane], r.referenceVariance[lane]+l.extraVariance, l.epsilon)
		sum.overstatement[lane] += gap
		sum.excluded[lane] += float64((l.nMax - n) * math.Abs(gap))
		sum.shrinkage[lane] += l.nMax - n
	}
	return lane
}

// auditRow is a round of one metric as the auditor meets it.
type auditRow struct {
	gap, exposure, score []float64
	t                    float64
	// Sets of lanes: those audited, and of them those that are flagged whatever their
	// score, under the policy's own rule and under Bonferroni's.
	audited, forced, forcedBonferroni uint64
}

// cellOutcomes are the outcomes of one cell, by measure and lane.
type cellOutcomes [Width]perLane

func (c *cellOutcomes) copyLane(lane int, to *Outcome) {
	for m := range to {
		to[m] = c[m][lane]
	}
}

// auditCounts are each lane's number of audits, and the limit on the score that
// Bonferroni's rule sets for that number.
type auditCounts struct{ audits, bonferroniLimit perLane }

// tallying is all that the outcomes of a cell are worked out from.
type tallying struct {
	rows             []auditRow
	totals           *totals
	counts           *auditCounts
	waldLimit        float64
	horizon, metrics float64
}

// tally works out the outcomes of the first lanes.
func tally(in *tallying, out *cellOutcomes, lanes int) {
	done := 0
	if hasVectors {
		done = lanes &^ (vectorLanes - 1)
		tallyVector(in, out, done)
	}
	if done < lanes {
		tallyFrom(done, in, out, lanes)
	}
}

func tallyFrom(from int, in *tallying, out *cellOutcomes, lanes int) {
	var gaps perLane
	all := ^uint64(0) >> (len(gaps) - lanes) >> from << from
	for lane := from; lane < lanes; lane++ {
		out[TimeToDetection][lane], out[TimeToDetectionBonferroni][lane] = in.horizon, in.horizon
		out[Flags][lane], out[FlagsBonferroni][lane], out[CoveredExposure][lane] = 0, 0, 0
	}
	// note counts a flag without branching on it. Rows ascend, so the first one wins.
	note := func(flag bool, t float64, first, flags *float64) {
		*first -= float64(int(count(flag)&count(*flags == 0))) * (in.horizon - t)
		*flags += float64(int(count(flag)))
	}
	for i := range in.rows {
		r := &in.rows[i]
		for rest := all &^ r.audited; rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			out[CoveredExposure][lane] += r.exposure[lane]
		}
		for rest := all & r.audited; rest != 0; rest &= rest - 1 {
			lane, bit := bits.TrailingZeros64(rest), rest&-rest
			gaps[lane] += r.gap[lane]
			note(r.forced&bit != 0 || r.score[lane] > in.waldLimit, r.t, &out[TimeToDetection][lane], &out[Flags][lane])
			note(r.forcedBonferroni&bit != 0 || r.score[lane] > in.counts.bonferroniLimit[lane], r.t,
				&out[TimeToDetectionBonferroni][lane], &out[FlagsBonferroni][lane])
		}
	}
	for lane := from; lane < lanes; lane++ {
		out[GamingGap][lane] = gaps[lane] / max(in.counts.audits[lane]*in.metrics, 1)
		out[Detected][lane], out[DetectedBonferroni][lane] = min(out[Flags][lane], 1), min(out[FlagsBonferroni][lane], 1)
		out[Audits][lane], out[Overstatement][lane] = in.counts.audits[lane], in.totals.overstatement[lane]
		out[ExcludedExposure][lane], out[Shrinkage][lane] = in.totals.excluded[lane], in.totals.shrinkage[lane]
	}
}

// partialSums are sums of deviations from a pivot, and of their squares, kept
// apart by lane modulo vectorLanes.
type partialSums struct{ sums, squares [vectorLanes]float64 }

// accumulate adds values to p.
func accumulate(values []float64, pivot float64, p *partialSums) {
	done := 0
	if hasVectors {
		done = len(values) &^ (vectorLanes - 1)
		accumulateVector(values[:done], pivot, p)
	}
	accumulateFrom(done, values, pivot, p)
}

func accumulateFrom(lane int, values []float64, pivot float64, p *partialSums) {
	for ; lane < len(values); lane++ {
		d := values[lane] - pivot
		p.sums[uint(lane)%vectorLanes] += d
		p.squares[uint(lane)%vectorLanes] += float64(d * d)
	}
}
