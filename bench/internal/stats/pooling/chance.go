package pooling

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
)

// fewestToOutvote is how many audits it takes to tell which one of them is odd.
const fewestToOutvote = 3

// Chance is the p-value that lists a firm. With exact references, and below a half, it never
// rises with a report. Nor can one report, however low, hide what the others show.
func (m Model) Chance(audits []honest.Audit) float64 {
	chance := m.cappedChance(audits)
	if len(audits) < fewestToOutvote {
		return chance
	}
	// By Bonferroni's bound, all these second tests add a tenth to an honest firm's risk at most.
	// They are made however low the audit is, or to raise it could clear the firm.
	price := 10 * float64(len(audits))
	for i := range audits {
		chance = min(chance, price*m.cappedChance(slices.Concat(audits[:i], audits[i+1:])))
	}
	return chance
}

// cappedChance is the least p-value that these reports or any lower ones would get. Of all
// gaps with one mean, those cut at a common cap scatter least, so only the cap is searched.
func (m Model) cappedChance(audits []honest.Audit) float64 {
	m, s := m.resolved(audits)
	// The law is that of a firm of typical scatter, so that only the score depends on the gaps.
	own := meanError{passing: 1 / s.weights, exposure: 1, degrees: math.Inf(1)}
	typical, lastingDegrees := m.withLasting(own)
	score := (s.mean - m.Epsilon) / math.Sqrt(typical)
	if m.Tails > 0 {
		own.degrees = m.Tails + float64(len(audits)-1)
		score = m.highestScore(audits, own.degrees)
		own.degrees = max(own.degrees-1, m.Tails) // The cap is one more value fitted to the firm's gaps.
	}
	law := studentsT(jointDegrees(own.degrees, min(m.degrees(s), lastingDegrees)))
	return law.Survival(unskewed(score, m.third(audits, s)/math.Pow(typical, 1.5)))
}

// highestScore searches the cap by thirds, as the score has one peak.
func (m Model) highestScore(audits []honest.Audit, degrees float64) float64 {
	gaps, weights, least := lists.Map(audits, honest.Audit.Gap), lists.Map(audits, m.weight), m.samplingVariance(audits)
	score := func(limit float64) (score float64) {
		var s sums
		for i, gap := range gaps {
			s.add(min(gap, limit), weights[i])
		}
		factor := (m.Tails - 2 + s.squares) / degrees
		variance, _ := m.withLasting(meanError{passing: max(factor/s.weights, least), exposure: max(factor, 1)})
		return (s.mean - m.Epsilon) / math.Sqrt(variance)
	}
	low, high := slices.Min(gaps), slices.Max(gaps)
	uncapped := score(high)
	if uncapped <= 0 {
		return uncapped
	}
	for range 60 {
		third := (high - low) / 3
		if left := score(low + third); left <= 0 || left < score(high-third) {
			low += third
		} else {
			high -= third
		}
	}
	return max(uncapped, score(high))
}

// FarBelow returns the place of the lowest gap, and whether that is below 0 and four standard errors below the next.
func (m Model) FarBelow(audits []honest.Audit) (place int, far bool) {
	if len(audits) < fewestToOutvote {
		return 0, false
	}
	sorted := slices.SortedFunc(slices.Values(audits), func(a, b honest.Audit) int { return cmp.Compare(a.Gap(), b.Gap()) })
	lowest, next := sorted[0], sorted[1]
	reach := 4 * math.Sqrt(1/m.weight(lowest)+1/m.weight(next))
	return slices.Index(audits, lowest), lowest.Gap() < min(next.Gap()-reach, 0)
}
