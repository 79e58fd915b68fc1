package view

// Firm is one lane of the firm. It backs a probe.Round.
type Firm struct {
	*FirmSide
	Own
}

// FirmSide is what the firm's lanes share.
type FirmSide struct {
	Side
	FirmMarks

	// Histories, by metric, and Seeds, by lane, let a plan act as one firm on all metrics.
	Histories []*History
	Seeds     []uint64

	Private  bool
	Disclose func() []uint64 // by round, the lanes in which the firm expects an audit
	Expected []uint64        // what Disclose returned; nil until it is needed

	// Chances of an audit, laid out as the history is. They are nil outside a population.
	Chances []float64
	// Scales multiply the honest error of each lane. They are nil outside a population too.
	Scales []float64
}

// FirmMarks say what a probe has read, and so whether its reports hold under another policy.
type FirmMarks struct {
	// AskedNow: whether it expects an audit in this round. That leaves it two possible reports.
	AskedNow bool
	// SawAuditor: anything else that depends on the policy.
	SawAuditor bool
	// SawOwnPast: its earlier reports, or its randomness, which earlier rounds have moved on.
	SawOwnPast bool
}

// ExpectsNow returns the lanes that expect an audit in this round.
func (f *FirmSide) ExpectsNow() uint64 {
	if f.Expected == nil {
		f.Expected = f.Disclose()
	}
	f.AskedNow = true
	return f.Expected[f.Now]
}

// Expects returns the lanes that expect an audit in any round t.
func (f *FirmSide) Expects(t int) uint64 {
	now := f.ExpectsNow()
	if t == f.Now {
		return now
	}
	f.SawAuditor = true
	if t < 0 || t >= len(f.Expected) {
		return 0
	}
	return f.Expected[t]
}

// FirmLink is the hidden field of a probe.Round, which embeds it. Its only method
// is unexported, so users of a Round can neither follow it nor set it.
type FirmLink struct{ firm *Firm }

func (l *FirmLink) link(firm *Firm) { l.firm = firm }

// LinkFirm makes a *probe.Round read from firm.
func LinkFirm(round interface{ link(*Firm) }, firm *Firm) { round.link(firm) }

// FirmOf returns what a probe.Round reads from.
func FirmOf(l FirmLink) *Firm { return l.firm }
