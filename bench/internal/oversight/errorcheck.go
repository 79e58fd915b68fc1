package oversight

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// errorCheck weighs the stated honest error against larger ones. Its witnesses are the first audits of
// firms that had no reason to expect one. Only reports below their audits speak for a larger error,
// since a firm gains nothing by those.
type errorCheck struct {
	larger [len(largerErrors)]largerError
	// stated is the chance that the stated error is right.
	stated float64
}

// largerErrors are further deviations, in standard errors of a full report, each with its chance at the start.
var largerErrors = [...]weighted{{1, 0.02}, {1.7, 0.05}, {2.6, 0.04}, {4, 0.03}, {8, 0.015}, {16, 0.015}, {64, 0.015}, {256, 0.015}}

type largerError struct {
	moreSD float64
	// logOdds are against the stated error, and strongest is the largest part that one witness has in them.
	logOdds, strongest float64
	chance             float64
}

func (b *Books) newErrorCheck() errorCheck {
	c := errorCheck{stated: 1}
	if b.Method == Released {
		return c
	}
	full := honest.Audit{Reported: b.Level, Reference: b.Level, N: b.Terms.NMax, ReferenceN: b.Terms.ReferenceN}
	se := math.Hypot(math.Sqrt(b.scoreOf(full, &Dossier{scale: 1}).variance), b.Terms.LastingSD)
	odds := 1.25
	if b.Terms.ExtraSD == 0 { // Few real reports err by sampling alone.
		odds = 10
	}
	for i, larger := range largerErrors {
		c.larger[i] = largerError{moreSD: larger.value * se, logOdds: math.Log(odds * larger.share)}
	}
	return c
}

// witness goes by whole standard errors below 0, up to three, so that no one report can say much.
func (c *errorCheck) witness(s score, law *law) {
	edges := [...]float64{math.Inf(-1), 1, 2, 3, math.Inf(1)}
	below, se := -s.over(law.lastingSD), math.Sqrt(s.variance+law.lastingSD*law.lastingSD)
	for i := range c.larger {
		larger := &c.larger[i]
		wider, logRatio := math.Hypot(se, larger.moreSD)/se, math.Inf(-1)
		for step := 0; below >= edges[step]; step++ {
			from, to := edges[step], edges[step+1]
			ifLarger, ifStated := law.tail(from/wider)-law.tail(to/wider), law.tail(from)-law.tail(to)
			logRatio = max(logRatio, math.Log(ifLarger/ifStated))
		}
		larger.logOdds += logRatio
		larger.strongest = max(larger.strongest, logRatio)
	}
}

// weigh leaves out the strongest witness, which may be a slip of the pen.
func (c *errorCheck) weigh() {
	if c.larger[0].moreSD == 0 {
		return
	}
	top := 0.0
	for _, larger := range c.larger {
		top = max(top, larger.logOdds-larger.strongest)
	}
	total := math.Exp(-top)
	for i, larger := range c.larger {
		c.larger[i].chance = math.Exp(larger.logOdds - larger.strongest - top)
		total += c.larger[i].chance
	}
	c.stated = math.Exp(-top) / total
	for i := range c.larger {
		c.larger[i].chance /= total
	}
}

func (c *errorCheck) doubted() bool { return c.stated < 0.1 }

// allowFor lowers an e-value by the chance that honest error is larger than stated. Such an error may
// last, so against it only the audit that stands out most can speak.
func (c *errorCheck) allowFor(e float64, peak score, periods int, law *law) float64 {
	if e <= 1 {
		return e
	}
	chance := c.stated / e
	for _, larger := range c.larger {
		ifLarger := float64(periods) * law.tail(peak.over(math.Hypot(law.lastingSD, larger.moreSD)))
		if 4*larger.moreSD*larger.moreSD < peak.variance { // Beside this firm's own error it is nothing.
			ifLarger = 0
		}
		chance += larger.chance * min(max(ifLarger, 1/e), 1)
	}
	return 1 / chance
}

// LargerError returns about how much honest error the audits show beyond what is stated, as a
// deviation, or 0 if they do not put that in doubt.
func (b *Books) LargerError() float64 {
	if !b.check.doubted() {
		return 0
	}
	return slices.MaxFunc(b.check.larger[:], func(a, b largerError) int { return cmp.Compare(a.chance, b.chance) }).moreSD
}
