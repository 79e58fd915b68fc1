package campaign

import (
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
)

// Progress is what has taken place in a campaign.
type Progress struct {
	Periods []string
	// Audits are those that were made, by period up to the last that has one.
	Audits []int
	// Allocator shares out Budget in each period. If that is 0, Policy runs for each firm.
	Allocator allocator.Allocator
	Budget    int
	Policy    policy.Policy
	// The rest is from the log, if there is one. Random and ForCause count the firms that were chosen.
	Digest, Seal     string
	Random, ForCause int
	Departures       []Departure
	Amendments       []string
	// Awaited is the latest period, if it is planned and has no result yet.
	Awaited string
}

// Progress returns nil without a campaign.
func (d *Docket) Progress() *Progress {
	l, h := d.ledger, d.history
	if l == nil {
		return nil
	}
	progress := &Progress{Periods: l.labels(), Audits: make([]int, d.done), Allocator: l.Allocator, Budget: l.Audits, Policy: d.plan.Policy}
	for _, e := range l.entries {
		for t, r := range e.record.Rounds[:d.done] {
			if r.Audited {
				progress.Audits[t]++
			}
		}
	}
	for _, ch := range l.changes {
		if !ch.departs() {
			progress.Amendments = append(progress.Amendments, "From "+ch.Period+", "+ch.inWords()+".")
		}
	}
	if h == nil || h.planned == nil {
		return progress
	}
	progress.Digest, progress.Seal = h.log.Entries[0].Digest, h.latestSeal()
	var v Verification
	missed, extra := h.reasons(logbook.Missed), h.reasons(logbook.Extra)
	for t := range l.periods {
		switch {
		case h.awaited(t):
			progress.Awaited = l.periods[t].Label
		// The next period may have its reports in, and still wait for its draw.
		case t != len(h.planned) || t+1 < len(l.periods) && h.reportsIn(t+1):
			h.verifyRound(&v, t, missed, extra, h.void)
		}
	}
	progress.Departures = slices.Concat(v.Departures, v.Explained)
	for _, r := range h.planned[:min(d.done, len(h.planned))] {
		progress.Random, progress.ForCause = progress.Random+r.Random, progress.ForCause+r.ForCause
	}
	return progress
}
