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
	// Awaited is the latest period drawn, if its audits have no result yet. Due is the next, if it is sealed or its reports are in.
	Awaited, Due string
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
	drawn := h.drawn()
	due := len(drawn)
	if h.awaited(due - 1) {
		progress.Awaited = l.periods[due-1].Label
	}
	if h.awaited(due) || due < len(l.periods) && h.reportsIn(due) && (due+1 == len(l.periods) || !h.reportsIn(due+1)) {
		progress.Due = l.periods[due].Label
	}
	var v Verification
	missed, extra := h.reasons(logbook.Missed), h.reasons(logbook.Extra)
	for t := range l.periods {
		h.verifyRound(&v, t, missed, extra, h.void)
	}
	progress.Departures = slices.DeleteFunc(slices.Concat(v.Departures, v.Explained), func(d Departure) bool {
		stillToDo := d.Kind == NotAudited || d.Kind == PeriodPassed
		return stillToDo && (d.Period == progress.Awaited || d.Period == progress.Due)
	})
	for _, r := range drawn[:min(d.done, due)] {
		progress.Random, progress.ForCause = progress.Random+r.Random, progress.ForCause+r.ForCause
	}
	return progress
}
