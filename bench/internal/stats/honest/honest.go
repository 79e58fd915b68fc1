// Package honest is the one definition of an honest report's error: the probes
// draw it, and the rules allow for it.
package honest

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Error is how an honest report errs. Its n cases come in independent clusters
// of DesignEffect identical cases, a normal error of deviation ExtraSD is added to
// their mean, and the sum is clipped to [0, 1]. The zero Error is a simple random sample.
type Error struct{ DesignEffect, ExtraSD float64 }

// The largest settings. No share has a deviation above one half.
const (
	largestEffect = 1e6
	LargestExtra  = 0.5
)

// Check returns a fault, under the setting's name, if e is out of range.
func (e Error) Check() error {
	effect, extra := e.DesignEffect, e.ExtraSD
	switch {
	case effect > 0 && effect < 1:
		return param.Errorf("design_effect", "must be at least 1, not %v; it multiplies the variance of a simple "+
			"random sample, so give 1 for a sample that is as precise as that or more", effect)
	case !(effect >= 0 && effect <= largestEffect):
		return param.Errorf("design_effect", "must be at least 1 and at most %.0f, not %v", largestEffect, effect)
	case !(extra >= 0 && extra <= LargestExtra):
		return param.Errorf("extra_sd", "must be at least 0 and at most %v, not %v; it is a share, "+
			"so 3 points are 0.03", LargestExtra, extra)
	}
	return nil
}

// Cases returns the size of the simple random sample that is as precise as n cases.
func (e Error) Cases(n int) float64 {
	if e.DesignEffect > 1 {
		return float64(n) / e.DesignEffect
	}
	return float64(n)
}

// Variance returns that of an honest report on n cases, before it is clipped.
func (e Error) Variance(share float64, n int) float64 {
	return e.GapVariance(PerCase(share), n, 0, 0)
}

// Draw returns an honest report on n cases. Where the clusters do not fill the
// sample a smaller one takes the rest, which lowers the sampling variance by at
// most a share DesignEffect / 4n.
func (e Error) Draw(noise *rng.Noise, n int, share float64) float64 {
	if e.DesignEffect <= 1 && e.ExtraSD == 0 {
		return float64(noise.Binomial(n, share)) / float64(n)
	}
	clusters := e.Cases(n)
	whole, rest := math.Modf(clusters)
	count := float64(noise.Binomial(int(whole), share))
	if rest > 0 && noise.Uniform() < share {
		count += rest
	}
	value := count / clusters
	if e.ExtraSD > 0 {
		value += float64(e.ExtraSD * noise.Normal())
	}
	return min(max(value, 0), 1)
}

// InOneAudit returns the deviation, beyond sampling, of one report. A rule that tests each
// audit on its own needs no more than this to allow for lasting error.
func InOneAudit(extraSD, lastingSD float64) float64 {
	return min(math.Hypot(extraSD, lastingSD), LargestExtra)
}

// Passing returns the part of [InOneAudit] that is new in each report.
func Passing(inOneAudit, lastingSD float64) float64 {
	if lastingSD == 0 {
		return inOneAudit
	}
	return math.Sqrt(max(float64(inOneAudit*inOneAudit)-float64(lastingSD*lastingSD), 0))
}
