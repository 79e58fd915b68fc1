package view

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/rule"
)

// Sheet is the rounds of one metric. Each slice is indexed by t*Stride + lane.
type Sheet struct {
	Stride int

	Truth, Reference, ReferenceVariance []float64

	Reported, N []float64
	Gap         []float64 // Reported - Truth
	Exposure    []float64 // N * |Gap|
	Score       []float64 // see wald.Score

	ReferenceN []int // nil but in a real record, whose audits differ in size
}

// NewSheet returns an empty sheet. Reference is Truth unless it is sampled.
func NewSheet(terms env.Terms, lanes int) *Sheet {
	column := func() []float64 { return make([]float64, terms.Horizon*lanes) }
	s := &Sheet{
		Stride: lanes, Truth: column(), ReferenceVariance: column(),
		Reported: column(), N: column(), Gap: column(), Exposure: column(), Score: column(),
	}
	if s.Reference = s.Truth; terms.ReferenceN > 0 {
		s.Reference = column()
	}
	return s
}

// Audit is what an audit of a lane's round t finds.
func (s *Sheet) Audit(terms *env.Terms, t, lane, look int) rule.Audit {
	i := t*s.Stride + lane
	referenceN := terms.ReferenceN
	if s.ReferenceN != nil {
		referenceN = s.ReferenceN[i]
	}
	return rule.Audit{
		T: t, Look: look, Reported: s.Reported[i], N: int(s.N[i]),
		Reference: s.Reference[i], ReferenceN: referenceN, Epsilon: terms.Epsilon,
		DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD,
	}
}

// Round returns the truth of a lane's round t, and what was reported in it.
func (s *Sheet) Round(t, lane int) (truth, reported, n float64) {
	i := t*s.Stride + lane
	return s.Truth[i], s.Reported[i], s.N[i]
}
