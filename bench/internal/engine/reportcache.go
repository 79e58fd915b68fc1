package engine

import (
	"math/bits"

	"github.com/auditgame/auditgame/bench/probe"
)

// reportCache spares calls to a probe that keeps no state and only asks whether it
// expects an audit now. Such a probe has two reports for a round, however many
// policies it meets, so each is worked out once.
type reportCache struct{ ifExpected, ifNot cachedReports }

type cachedReports struct {
	reported, n []float64 // laid out as a history
	known       []uint64  // by round, the lanes that have a report
}

func newReportCache(horizon, lanes int) reportCache {
	empty := func() cachedReports {
		return cachedReports{
			reported: make([]float64, horizon*lanes),
			n:        make([]float64, horizon*lanes),
			known:    make([]uint64, horizon),
		}
	}
	return reportCache{empty(), empty()}
}

func (c *reportCache) forget() {
	clear(c.ifExpected.known)
	clear(c.ifNot.known)
}

// collectCached is collect for a probe whose reports may be in the cache.
func (r *reporter) collectCached(probes []probe.Probe, t int, row *row) {
	all := firstLanes(len(row.truth))
	expected := r.side.ExpectsNow()
	r.collectFrom(&r.cache.ifNot, all&^expected, probes, t, row)
	r.collectFrom(&r.cache.ifExpected, all&expected, probes, t, row)
}

// collectFrom fills in some lanes of a row: from the cache, or else by asking the probe.
func (r *reporter) collectFrom(cache *cachedReports, lanes uint64, probes []probe.Probe, t int, row *row) {
	start := t * r.side.History.Stride
	reported, n := cache.reported[start:], cache.n[start:]
	known, missing := lanes&cache.known[t], lanes&^cache.known[t]
	copyLanes(known, row.reported, reported)
	copyLanes(known, row.n, n)
	if missing == 0 {
		return
	}

	// Only the marks of this round's calls say whether their reports can be kept.
	marks := &r.side.FirmMarks
	sawAuditorBefore := marks.SawAuditor
	marks.SawAuditor, marks.SawOwnPast = false, false
	r.collectLanes(missing, probes, t, row)
	if !marks.SawAuditor && !marks.SawOwnPast {
		copyLanes(missing, reported, row.reported)
		copyLanes(missing, n, row.n)
		cache.known[t] |= missing
	}
	marks.SawAuditor = marks.SawAuditor || sawAuditorBefore
}

func (r *reporter) collectLanes(lanes uint64, probes []probe.Probe, t int, row *row) {
	if lanes == firstLanes(len(row.truth)) {
		r.collect(probes, t, row)
		return
	}
	for rest := lanes; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		row.reported[lane], row.n[lane] = reportOf(probes[lane], r.rounds[lane], t, row.truth[lane])
	}
}
