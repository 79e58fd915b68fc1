package engine

// The measures of one trial, as indices of an Outcome.
const (
	GamingGap = iota
	TimeToDetection
	TimeToDetectionBonferroni
	Detected
	DetectedBonferroni
	CoveredExposure
	ExcludedExposure
	Audits
	Flags
	FlagsBonferroni
	Overstatement
	Shrinkage

	// Width is the number of measures.
	Width
)

// Outcome is the measures of one trial.
type Outcome [Width]float64

// score judges the audits in s and measures the trial.
func (p *Player) score(a *auditor, s *seat, out *Outcome) {
	horizon, audits, metrics := p.terms.Horizon, len(s.Rounds), len(p.rounds)
	first, firstBonferroni, flags, flagsBonferroni := horizon, horizon, 0, 0
	gaps, seen, bonferroniLimit := 0.0, 0.0, p.bonferroni[audits]
	if a.waldLimit == 0 {
		a.resetRules.Reset()
		p.rulePlace.name, p.at = a.name, p.rulePlace
	}
	for m, rounds := range p.rounds {
		for look, t := range s.Rounds {
			r := &rounds[t]
			gaps += r.Reported - r.Truth
			seen += r.Exposure
			small := len(s.floors) > 0 && r.N < s.floors[look*metrics+m]
			flag := r.Score > a.waldLimit
			if a.waldLimit == 0 {
				audit := r.Audit(&p.terms, t, look)
				audit.Looks, p.ruleRound = audits, t
				flag = a.rules[m].Flag(audit)
			}
			if flag || small {
				first, flags = min(first, t), flags+1
			}
			if r.Score > bonferroniLimit || small {
				firstBonferroni, flagsBonferroni = min(firstBonferroni, t), flagsBonferroni+1
			}
			if p.flagged != nil {
				p.flagged[m][t] = flag || small
			}
		}
	}
	*out = Outcome{
		GamingGap:                 gaps / float64(max(audits*metrics, 1)),
		TimeToDetection:           float64(first),
		TimeToDetectionBonferroni: float64(firstBonferroni),
		Detected:                  float64(min(flags, 1)),
		DetectedBonferroni:        float64(min(flagsBonferroni, 1)),
		CoveredExposure:           p.totals.exposure - seen,
		ExcludedExposure:          p.totals.excluded,
		Audits:                    float64(audits),
		Flags:                     float64(flags),
		FlagsBonferroni:           float64(flagsBonferroni),
		Overstatement:             p.totals.overstatement,
		Shrinkage:                 p.totals.shrinkage,
	}
}
