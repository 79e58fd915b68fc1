package view

import "github.com/auditgame/auditgame/bench/internal/stats/rng"

// Auditor is one lane of the auditor. It backs a policy.Round.
type Auditor struct {
	*AuditorSide
	Own
}

// AuditorSide is what the auditor's lanes share.
type AuditorSide struct {
	Side
	AuditorMarks
	Draws       *Draws
	LargestGaps [rng.Lanes]float64
}

// AuditorMarks say what a policy has read, and so how widely its answers hold.
type AuditorMarks struct {
	// SawFirm: anything that depends on the reports. Without it a schedule holds for every probe.
	SawFirm bool
	// Drew: randomness. Without it the schedule against the quiet firm holds for every seed.
	Drew bool
	// SawLane: anything that may differ between lanes, but for LargestGaps, which the loop
	// compares itself. Without it the answer of one lane holds for all.
	SawLane bool
}

// AuditorLink is to a policy.Round what [FirmLink] is to a probe.Round.
type AuditorLink struct{ auditor *Auditor }

func (l *AuditorLink) link(auditor *Auditor) { l.auditor = auditor }

// LinkAuditor makes a *policy.Round read from auditor.
func LinkAuditor(round interface{ link(*Auditor) }, auditor *Auditor) { round.link(auditor) }

// AuditorOf returns what a policy.Round reads from.
func AuditorOf(l AuditorLink) *Auditor { return l.auditor }
