package oversight

import (
	"math"
	"slices"
)

// A bet is on a bias of so many standard errors. In each period it stakes a share of its capital on
// the likelihood ratio of that bias, and keeps the rest. Each bet is a martingale for an honest firm.
type bet struct {
	bias, weight float64
	// atRandom is the stake on an audit that was drawn without a look at the report. The stake
	// otherwise is placed in every other period, and is lost if no audit is made. That price lets an
	// audit count however it was chosen.
	atRandom, otherwise float64
}

var bets = [...]bet{
	// On a steady bias, from random audits alone.
	{1, 0.08, 0.97, 0}, {2, 0.17, 0.97, 0}, {3, 0.15, 0.97, 0},
	// On a steady bias that often draws an audit for cause.
	{1.5, 0.1, 0.95, 0.35}, {2.5, 0.2, 0.95, 0.35}, {4, 0.05, 0.95, 0.35},
	// On a bias now and then.
	{2, 0.05, 0.5, 0.1}, {3.5, 0.05, 0.5, 0.1}, {6, 0.05, 0.5, 0.1}, {10, 0.05, 0.5, 0.1}, {16, 0.05, 0.5, 0.1},
}

// capital is that of each bet, before the stakes that were lost for want of an audit.
type capital [len(bets)]float64

// stakes weigh one firm's audits in version 2. Each rises with every gap, so cheating more clears nobody.
type stakes struct {
	audits int
	// plain is the capital if the firm's error is just as stated.
	plain capital
	// seen are the audits, kept only if firms differ in their errors.
	seen []stakedAudit
	// byKind is the capital for each kind of honest firm, or nil while plain is too small for that to matter.
	byKind []capital
}

type stakedAudit struct {
	score
	forCause bool
}

func newStakes() (s stakes) {
	for i, b := range bets {
		s.plain[i] = b.weight
	}
	return s
}

func (s *stakes) add(found score, forCause bool, law *law) {
	audit := stakedAudit{found, forCause}
	s.audits++
	s.plain.settle(audit, &law.kinds[0])
	if len(law.kinds) == 1 {
		return
	}
	s.seen = append(s.seen, audit)
	unsettled := s.seen[len(s.seen)-1:]
	if s.byKind == nil && s.plain.after(0) > suspect {
		s.byKind, unsettled = slices.Repeat([]capital{newStakes().plain}, len(law.kinds)), s.seen
	}
	for k := range s.byKind {
		for _, audit := range unsettled {
			s.byKind[k].settle(audit, &law.kinds[k])
		}
	}
}

func (c *capital) settle(audit stakedAudit, honest *kind) {
	const largest = 1e100
	z := (audit.excess - honest.offset) / math.Sqrt(audit.variance)
	for i := range bets {
		stake := bets[i].atRandom
		if audit.forCause {
			stake = bets[i].otherwise
		}
		if stake == 0 {
			continue
		}
		if c[i] *= 1 - stake + stake*honest.ratios[i].at(z); c[i] > largest {
			c[i] = largest
		}
	}
}

// after returns the whole capital, less the stakes of so many periods without an audit.
func (c *capital) after(unaudited int) (sum float64) {
	kept, keptOf := 1.0, 0.0
	for i := range bets {
		if b := &bets[i]; b.otherwise != keptOf && unaudited > 0 {
			kept, keptOf = power(1-b.otherwise, unaudited), b.otherwise
		}
		sum += c[i] * kept
	}
	return sum
}

func power(x float64, n int) float64 {
	result := 1.0
	for ; n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			result *= x
		}
	}
	return result
}

// eValue is the capital after so many periods. Where firms differ in their errors, its inverse bounds
// the chance of such audits for each kind of honest firm, and the e-value inverts the mean of those.
func (s *stakes) eValue(periods int, law *law) float64 {
	unaudited := periods - s.audits
	plain := s.plain.after(unaudited)
	if s.byKind == nil {
		return plain
	}
	chance := 0.0
	for k := range s.byKind {
		chance += law.kinds[k].share / max(s.byKind[k].after(unaudited), 1)
	}
	return min(plain, 1/chance)
}
