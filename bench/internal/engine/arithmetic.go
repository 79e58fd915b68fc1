package engine

import (
	"math"
	"math/bits"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// This file defines the sums over lanes. Each function has a vector twin that
// gives the same bits for a multiple of vectorLanes, and leaves it the rest.
// Products are wrapped in float64() so that no platform fuses them into a sum.
const vectorLanes = 4

// row is one round of a history, in the lanes that are in play.
type row struct {
	truth, reference, otherVariance   []float64
	reported, n, gap, exposure, score []float64
}

// row returns round t of a metric. The next call overwrites it.
func (p *Player) row(t, metric int) *row {
	h, r := p.histories[metric], &p.current
	from := t * h.Stride
	to := from + len(p.seeds)
	r.truth, r.reference, r.otherVariance = h.Truth[from:to], h.Reference[from:to], h.OtherVariance[from:to]
	r.reported, r.n = h.Reported[from:to], h.N[from:to]
	r.gap, r.exposure, r.score = h.Gap[from:to], h.Exposure[from:to], h.Score[from:to]
	return r
}

// settings are the terms that a report is checked and scored by.
type settings struct{ nMin, nMax, epsilon, designEffect float64 }

func newSettings(terms env.Terms) settings {
	return settings{float64(terms.NMin), float64(terms.NMax), terms.Epsilon, max(terms.DesignEffect, 1)}
}

// totals are the sums over a trial's reports that no policy affects.
type totals struct{ overstatement, excluded, shrinkage perLane }

// accept clips a round's reports, and works out the rest of the row and the totals.
// It stops at the first report that is not allowed, and returns how many came before.
func accept(r *row, s *settings, sum *totals) int {
	done := 0
	if hasVectors {
		done = acceptVector(r, s, sum)
	}
	return acceptFrom(done, r, s, sum)
}

func acceptFrom(lane int, r *row, s *settings, sum *totals) int {
	for ; lane < len(r.truth); lane++ {
		reported, n := r.reported[lane], r.n[lane]
		finite := math.Abs(reported) <= math.MaxFloat64
		if !finite || n < s.nMin || n > s.nMax {
			break
		}
		reported = clip(reported)
		gap := reported - r.truth[lane]
		r.reported[lane] = reported
		r.gap[lane] = gap
		r.exposure[lane] = n * math.Abs(gap)
		r.score[lane] = wald.Score(reported, n/s.designEffect, r.reference[lane], r.otherVariance[lane], s.epsilon)
		sum.overstatement[lane] += gap
		sum.excluded[lane] += float64((s.nMax - n) * math.Abs(gap))
		sum.shrinkage[lane] += s.nMax - n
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

// tallied are the outcomes of one pair, by measure and lane.
type tallied [Width]perLane

// auditCounts are each lane's number of audits, and the limit on the score that
// Bonferroni's rule sets for that number.
type auditCounts struct{ audits, bonferroniLimit perLane }

// tallying is all that the outcomes of a pair are worked out from.
type tallying struct {
	rows             []auditRow
	totals           *totals
	counts           *auditCounts
	waldLimit        float64
	horizon, metrics float64
}

// tally works out the outcomes of the first lanes.
func tally(in *tallying, out *tallied, lanes int) {
	done := 0
	if hasVectors {
		done = lanes - lanes%vectorLanes
		tallyVector(in, out, done)
	}
	if done < lanes {
		tallyFrom(done, in, out, lanes)
	}
}

func tallyFrom(from int, in *tallying, out *tallied, lanes int) {
	for lane := from; lane < lanes; lane++ {
		out[TimeToDetection][lane] = in.horizon
		out[TimeToDetectionBonferroni][lane] = in.horizon
		out[Flags][lane] = 0
		out[FlagsBonferroni][lane] = 0
		out[CoveredExposure][lane] = 0
	}
	var auditedGaps perLane
	all := firstLanes(lanes) &^ firstLanes(from)
	for i := range in.rows {
		r := &in.rows[i]
		for rest := all &^ r.audited; rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			out[CoveredExposure][lane] += r.exposure[lane]
		}
		flagged, flaggedBonferroni := r.forced, r.forcedBonferroni
		for rest := all & r.audited; rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			auditedGaps[lane] += r.gap[lane]
			flagged |= onlyIf(r.score[lane] > in.waldLimit, 1<<lane)
			flaggedBonferroni |= onlyIf(r.score[lane] > in.counts.bonferroniLimit[lane], 1<<lane)
		}
		countFlags(all&flagged, r.t, &out[Flags], &out[TimeToDetection])
		countFlags(all&flaggedBonferroni, r.t, &out[FlagsBonferroni], &out[TimeToDetectionBonferroni])
	}
	for lane := from; lane < lanes; lane++ {
		audits := in.counts.audits[lane]
		out[Audits][lane] = audits
		out[GamingGap][lane] = auditedGaps[lane] / max(audits*in.metrics, 1)
		out[Detected][lane] = min(out[Flags][lane], 1)
		out[DetectedBonferroni][lane] = min(out[FlagsBonferroni][lane], 1)
		out[Overstatement][lane] = in.totals.overstatement[lane]
		out[ExcludedExposure][lane] = in.totals.excluded[lane]
		out[Shrinkage][lane] = in.totals.shrinkage[lane]
	}
}

// countFlags adds a flag in round t to some lanes.
func countFlags(lanes uint64, t float64, flags, first *perLane) {
	for rest := lanes; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		flags[lane]++
		first[lane] = min(first[lane], t)
	}
}

// partialSums are sums of deviations from a pivot, and of their squares, kept
// apart by lane modulo vectorLanes.
type partialSums struct{ sums, squares [vectorLanes]float64 }

// accumulate adds the first lanes of each column to its sums, as deviations from its pivot.
func accumulate(columns []perLane, lanes int, pivots []float64, sums []partialSums) {
	done := 0
	if hasVectors {
		done = lanes - lanes%vectorLanes
		accumulateVector(columns, done, pivots[:len(columns)], sums[:len(columns)])
	}
	if done < lanes {
		accumulateFrom(done, columns, lanes, pivots, sums)
	}
}

func accumulateFrom(from int, columns []perLane, lanes int, pivots []float64, sums []partialSums) {
	for i := range columns {
		values, pivot, p := columns[i][:lanes], pivots[i], &sums[i]
		for lane := from; lane < len(values); lane++ {
			d := values[lane] - pivot
			p.sums[uint(lane)%vectorLanes] += d
			p.squares[uint(lane)%vectorLanes] += float64(d * d)
		}
	}
}
