package oversight

import "math"

// Dossier is what the audits show of one firm. Where [Books.Alike] holds, a copy can be added to without harm to the original.
type Dossier struct {
	// Suspicion steers the allocator. It counts earlier findings, and audits however they were chosen.
	Suspicion float64

	joined  int
	size    int     // of its usual sample
	scale   float64 // of its honest error, over the stated one
	earlier float64 // the suspicion that it started with

	steady evidence // in version 1
	stakes stakes   // in version 2
	// most bounds the e-value until the next audit.
	most float64
	// peaks are the most that any audit stands out against each larger error, and leastVariance is that of the most precise.
	peaks         perError
	leastVariance float64
	// testimony is its part in the check of the stated error.
	testimony testimony

	forecast forecast
	listedAt float64
	listedIn int
}

// suspect is the suspicion from which a firm can expect an audit.
const suspect = 3

// In version 2 a clean past buys little, and a few clean audits outweigh an old finding.
const leastEarlier, mostEarlier = 0.5, 100

// NewDossier opens that of a firm which joins in period t.
func (b *Books) NewDossier(firm Entrant, t int) Dossier {
	d := Dossier{
		joined: max(t, b.Learning), size: firm.Size, scale: max(firm.Scale, 1), earlier: 1, most: 1, leastVariance: math.Inf(1),
		stakes: newStakes(), forecast: b.newForecast(firm, t),
	}
	var before evidence
	for _, found := range firm.Earlier {
		d.earlier = before.add(b.scoreOf(found, &d), b.Terms.LastingSD)
	}
	if firm.EarlierSE > 0 {
		before = evidence{}
		d.earlier = before.add(score{firm.EarlierGap - b.Terms.Epsilon, firm.EarlierSE * firm.EarlierSE}, 0)
	}
	if b.Method == Version2 {
		d.earlier = portable(min(max(d.earlier, leastEarlier), mostEarlier))
	}
	d.Suspicion = d.earlier
	return d
}

// portable drops the last digits, in which processors' exponentials differ, before a value can steer a draw.
func portable(x float64) float64 { return float64(float32(min(x, 1e30))) }

// Add takes an audit into a dossier.
func (b *Books) Add(d *Dossier, found Finding) {
	if found.T < b.Learning {
		d.forecast.learn(found, b)
		return
	}
	s := b.scoreOf(found.Audit, d)
	d.leastVariance = min(d.leastVariance, s.variance)
	for i, more := range b.check.moreSD {
		d.peaks[i] = max(d.peaks[i], s.excess/math.Sqrt(s.variance+more*more+b.Terms.LastingSD*b.Terms.LastingSD))
	}
	switch b.Method {
	case Version2:
		d.stakes.add(s, found.Chosen != AtRandom, b.law)
		d.most = d.stakes.eValue(0, b.law)
		d.Suspicion = portable(d.most * d.earlier)
		d.forecast.learn(found, b)
		return
	case Corrected:
		const lowest = -3 // A report far too low buys no more credit than this.
		s.excess = max(s.excess, lowest*math.Sqrt(s.variance))
	}
	d.most = d.steady.add(s, b.Terms.LastingSD)
	d.Suspicion = d.most * d.earlier
}

// EValueOf returns that of a dossier once so many periods of the campaign are over.
func (b *Books) EValueOf(d *Dossier, periods int) float64 {
	e := b.IfErrorIsAsStated(d, periods)
	if b.Method == Version2 || b.check.doubted {
		return b.check.allowFor(e, d, periods-d.joined, b.law)
	}
	return e
}

// IfErrorIsAsStated is [Books.EValueOf] before it allows for a larger error.
func (b *Books) IfErrorIsAsStated(d *Dossier, periods int) float64 {
	if b.Method == Version2 {
		return d.stakes.eValue(periods-d.joined, b.law)
	}
	return d.most
}
