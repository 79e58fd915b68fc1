package honest

// Audit is a report beside what the auditor found, in a game where higher is better. The report
// may lie outside 0 to 1. A ReferenceN of 0 stands for an exact reference.
type Audit struct {
	Reported, Reference float64
	N, ReferenceN       int
}

// Gap is in the firm's favour.
func (a Audit) Gap() float64 { return a.Reported - a.Reference }

// Clipped returns a with a report from 0 to 1.
func (a Audit) Clipped() Audit {
	a.Reported = min(max(a.Reported, 0), 1)
	return a
}

// PerCase is the variance of one case that has this chance of counting.
func PerCase(share float64) float64 { return share * (1 - share) }

// GapVariance is the variance of an honest gap, from that of one case in each of the two samples.
// It leaves out lasting error, unless ExtraSD is [InOneAudit].
func (e Error) GapVariance(perCase float64, n int, perReferenceCase float64, referenceN int) float64 {
	variance := perCase/e.Cases(n) + float64(e.ExtraSD*e.ExtraSD)
	if referenceN > 0 {
		variance += perReferenceCase / float64(referenceN)
	}
	return variance
}
