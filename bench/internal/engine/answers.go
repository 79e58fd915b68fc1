package engine

import (
	"math/bits"

	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// answers spares calls to a probe that keeps no state and only asks whether it
// expects an audit now. Such a probe has two reports for a round, however many
// policies it meets, so each is worked out once.
type answers struct {
	// By answer, no and then yes: the reports laid out as a sheet, and by round the
	// lanes that have one.
	reported, n [2][]float64
	known       [2][]uint64
}

func newAnswers(horizon, lanes int) (a answers) {
	for i := range a.known {
		a.reported[i], a.n[i], a.known[i] = make([]float64, horizon*lanes), make([]float64, horizon*lanes), make([]uint64, horizon)
	}
	return a
}

func (a *answers) forget() {
	clear(a.known[0])
	clear(a.known[1])
}

// recall is collect through the desk's answers.
func (d *desk) recall(f *firm, metric, t int, row *row) {
	side, a := &d.side, &d.answers
	all, at := ^uint64(0)>>(rng.Lanes-len(row.truth)), t*side.Sheet.Stride
	expected := side.AskNow()
	for answer, lanes := range [2]uint64{all &^ expected, all & expected} {
		reported, n, known := a.reported[answer][at:], a.n[answer][at:], &a.known[answer][t]
		copyLanes(lanes&*known, all, row.reported, reported, row.n, n)
		missing := lanes &^ *known
		sawEarlier := side.SawOpponent
		side.SawOpponent, side.Personal = false, false
		if missing == all {
			collect(f.copies[metric], d.rounds, t, row)
		}
		for rest := missing; rest != 0 && missing != all; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			row.reported[lane], row.n[lane] = reportOf(f.copies[metric][lane], d.rounds[lane], t, row.truth[lane])
		}
		if !side.SawOpponent && !side.Personal {
			copyLanes(missing, all, reported, row.reported, n, row.n)
			*known |= missing
		}
		side.SawOpponent = side.SawOpponent || sawEarlier
	}
}

// copyLanes copies some lanes of two rows.
func copyLanes(lanes, all uint64, a, fromA, b, fromB []float64) {
	count := bits.Len64(all)
	a, fromA, b, fromB = a[:count], fromA[:count], b[:count], fromB[:count]
	if lanes == all {
		copy(a, fromA)
		copy(b, fromB)
		return
	}
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros64(lanes)
		a[lane], b[lane] = fromA[lane], fromB[lane]
	}
}
