package oversight

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// errorCheck weighs the stated honest error against larger ones. Its witnesses are the random audits of
// firms that had no reason to expect one. Only reports below their audits speak for a larger error,
// since a firm gains nothing by those. Cheats can understate together, so the bulk of the audits must agree.
type errorCheck struct {
	moreSD perError
	// logOdds are against the stated error. strongest and second are the largest parts that one firm has in them.
	logOdds, strongest, second perError
	// byBulk are the log odds by the share of gaps that are small, if a tenth of the firms may report anything.
	byBulk perError
	// doubtedBelow is the chance of the stated error at which the audits have raised the odds against it tenfold.
	doubtedBelow float64
	doubted      bool
}

// largerErrors are further deviations, in standard errors of a full report, each with its odds at the start.
var largerErrors = [...]weighted{{0.8, 0.03}, {1.2, 0.05}, {1.7, 0.05}, {2.6, 0.05}, {4, 0.03}, {8, 0.02}, {32, 0.02}, {256, 0.02}}

type perError [len(largerErrors)]float64

// testimony is one firm's part in the two kinds of log odds.
type testimony struct{ byLow, byBulk perError }

func (b *Books) newErrorCheck() (c errorCheck) {
	full := honest.Audit{Reported: b.Level, Reference: b.Level, N: b.Terms.NMax, ReferenceN: b.Terms.ReferenceN}
	se := math.Hypot(math.Sqrt(b.scoreOf(full, &Dossier{scale: 1}).variance), b.Terms.LastingSD)
	distrust := 1.0
	if b.Terms.ExtraSD == 0 { // Few real reports err by sampling alone.
		distrust = 10
	}
	odds := 0.0
	for i, larger := range largerErrors {
		c.moreSD[i], c.logOdds[i] = larger.value*se, math.Log(distrust*larger.share)
		const headStart = 4 // The bulk is slower to speak.
		c.byBulk[i] = c.logOdds[i] + headStart
		odds += distrust * larger.share
	}
	c.doubtedBelow = 1 / (1 + 10*odds)
	return c
}

// witness adds an audit to the odds, and to its firm's part in them. It goes by a few steps
// below 0, so that no one report can say much. An audit that was likely has less weight, or a firm could
// draw audits on purpose and understate only then.
func (c *errorCheck) witness(s score, weight float64, part *testimony, law *law) {
	edges := [...]float64{math.Inf(-1), 1, 1.5, 2, 2.5, 3, math.Inf(1)}
	below, se := -s.over(law.lastingSD), math.Sqrt(s.variance+law.lastingSD*law.lastingSD)
	for i, more := range c.moreSD {
		wider, ratio := math.Sqrt(1+more*more/(se*se)), 0.0
		for step := 0; below >= edges[step]; step++ {
			from, to := edges[step], edges[step+1]
			ratio = max(ratio, (law.nearTail(from/wider)-law.nearTail(to/wider))/(law.nearTail(from)-law.nearTail(to)))
		}
		byLow := float64(weight * math.Log(ratio))
		c.logOdds[i] += byLow
		part.byLow[i] += byLow
		byBulk := float64(weight * math.Log(bulkRatio(below, wider, law)))
		c.byBulk[i] += byBulk
		part.byBulk[i] += byBulk
	}
}

// bulkRatio is the likelihood ratio of a wider error, by whether a gap of z standard errors is small.
func bulkRatio(z, wider float64, law *law) float64 {
	const small, honest = 1.25, 0.9
	ifStated := honest * (1 - 2*law.nearTail(small))
	ifWider := min(1-2*law.nearTail(small/wider), ifStated)
	if math.Abs(z) < small {
		return ifWider / ifStated
	}
	return (1 - ifWider) / (1 - ifStated)
}

// weigh ends a period.
func (c *errorCheck) weigh(dossiers []Dossier) {
	c.strongest, c.second = perError{}, perError{}
	for d := range dossiers {
		for i, part := range &dossiers[d].testimony.byLow {
			if part > c.second[i] {
				c.strongest[i], c.second[i] = max(c.strongest[i], part), min(c.strongest[i], part)
			}
		}
	}
	stated, _ := c.chancesWithout(&testimony{})
	c.doubted = stated < c.doubtedBelow
}

// chancesWithout returns those of the stated error and of each larger one. It leaves out one firm's own
// part, and cuts that of the strongest other firm, whose reports may be slips of the pen.
func (c *errorCheck) chancesWithout(own *testimony) (stated float64, larger perError) {
	const mostOfOne = 2
	top := 0.0
	for i := range larger {
		other := c.strongest[i]
		if own.byLow[i] == other {
			other = c.second[i]
		}
		larger[i] = min(c.logOdds[i]-own.byLow[i]-max(other-mostOfOne, 0), c.byBulk[i]-own.byBulk[i])
		top = max(top, larger[i])
	}
	stated = math.Exp(-top)
	total := stated
	for i := range larger {
		larger[i] = math.Exp(larger[i] - top)
		total += larger[i]
	}
	for i := range larger {
		larger[i] /= total
	}
	return stated / total, larger
}

// allowFor lowers a firm's e-value by the chance that honest error is larger than stated. Such an error
// may last, so against it only the audit that stands out most can speak.
func (c *errorCheck) allowFor(e float64, d *Dossier, periods int, law *law) float64 {
	if e <= 1 {
		return e
	}
	stated, larger := c.chancesWithout(&d.testimony)
	chance, looks := stated/e, float64(periods)
	if c.doubted { // The larger errors are then all that protects honest firms, and they are only roughly known.
		looks *= 10
	}
	for i, more := range c.moreSD {
		ifLarger := looks * law.tail(d.peaks[i])
		if 4*more*more < d.leastVariance { // Beside this firm's own error it is nothing.
			ifLarger = 0
		}
		chance += larger[i] * min(max(ifLarger, 1/e), 1)
	}
	return 1 / chance
}

// LargerError returns about how much honest error the audits show beyond what is stated, as a
// deviation, or 0 if they do not put that in doubt.
func (b *Books) LargerError() float64 {
	if !b.check.doubted {
		return 0
	}
	_, larger := b.check.chancesWithout(&testimony{})
	return b.check.moreSD[slices.Index(larger[:], slices.Max(larger[:]))]
}
