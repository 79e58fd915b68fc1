package view

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/rule"
)

// History is the rounds of one metric. Each slice is indexed by t*Stride + lane.
type History struct {
	Stride int

	Truth, Reference []float64
	// OtherVariance is the part of an honest gap's variance that the report's size does not
	// change: that of the reference, and of the extra error.
	OtherVariance []float64

	Reported, N []float64
	Gap         []float64 // Reported - Truth
	Exposure    []float64 // N * |Gap|
	Score       []float64 // see wald.Score

	ReferenceN []int // nil but in a real record, whose audits differ in size
}

// NewHistory returns a history with nothing drawn yet. Reference is Truth unless it is sampled.
func NewHistory(terms env.Terms, lanes int) *History {
	column := func() []float64 { return make([]float64, terms.Horizon*lanes) }
	h := &History{
		Stride: lanes, Truth: column(), OtherVariance: column(),
		Reported: column(), N: column(), Gap: column(), Exposure: column(), Score: column(),
	}
	for i := range h.OtherVariance {
		h.OtherVariance[i] = terms.ExtraSD * terms.ExtraSD
	}
	h.Reference = h.Truth
	if terms.ReferenceN > 0 {
		h.Reference = column()
	}
	return h
}

// Find fills in what an audit of a lane's round t finds, but for Look and Looks.
// It writes in place because copying an Audit costs as much as a simple rule.
func (h *History) Find(audit *rule.Audit, terms *env.Terms, t, lane int) {
	i := t*h.Stride + lane
	audit.T = t
	audit.Reported, audit.N = h.Reported[i], int(h.N[i])
	audit.Reference, audit.ReferenceN = h.Reference[i], terms.ReferenceN
	if h.ReferenceN != nil {
		audit.ReferenceN = h.ReferenceN[i]
	}
	audit.Epsilon = terms.Epsilon
	audit.DesignEffect, audit.ExtraSD = terms.DesignEffect, terms.ExtraSD
}

// Round returns the truth of a lane's round t, and what was reported in it.
func (h *History) Round(t, lane int) (truth, reported, n float64) {
	i := t*h.Stride + lane
	return h.Truth[i], h.Reported[i], h.N[i]
}
