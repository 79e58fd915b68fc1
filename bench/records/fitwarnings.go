package records

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// negligibleStep is what rounding in floating point can leave of no step at all.
const negligibleStep = 1e-14

func (e *Fitted) trendWarning() option.Text {
	switch se := e.Sigma / math.Sqrt(float64(e.Rounds-1)); {
	case math.Abs(e.Trend) > max(2*se, negligibleStep):
		return option.Textf("The series has a trend of %+.2g a period (standard error %.2g), "+
			"which the paper's walk lacks; "+
			"use %s, resample or replay.", e.Trend, se, option.Truth.Is("trend"))
	case e.Sigma < negligibleStep:
		return option.Textf("The series never moves, so a delayed report looks honest; its values may be too coarsely rounded.")
	}
	return option.Text{}
}

// boundWarning judges a rare event by its own steps and its number of cases, since
// it is always near 0.
func (e *Fitted) boundWarning() option.Text {
	const fewCases = 10
	room := min(slices.Min(e.values), 1-slices.Max(e.values))
	near := room <= max(0.05, 2*e.Sigma)
	if e.scale() < 1 {
		near = room <= 2*e.Sigma*math.Sqrt(float64(e.Rounds)) || room*float64(e.simulatedSize()) < fewCases
	}
	if !near {
		return option.Text{}
	}
	return option.Textf("The series comes near 0 or 1 (within %s), where simulated paths are clipped and the Wald band "+
		"is unsound; use %s, and the wilson or exact rule.", rounding.Digits(room, 2), option.Truth.Is("replay"))
}

func (e *Fitted) lengthWarning() option.Text {
	if e.Rounds >= 10 {
		return option.Text{}
	}
	// The steps' sum of squares is chi-squared if they are normal and independent.
	freedom := float64(e.Rounds - 2)
	bound := func(p float64) float64 { return e.Sigma * math.Sqrt(freedom/(2*mathext.GammaIncRegInv(freedom/2, p))) }
	return option.Textf("With so few periods (%d), sigma could be anywhere from %.2g to %.2g (95%% interval); "+
		"try more than one value.", e.Rounds, bound(0.975), bound(0.025))
}

func (e *Fitted) sizeWarning() option.Text {
	if e.Size == 0 {
		return option.Text{}
	}
	variance := wald.Variance(stat.Mean(e.values, nil), e.Size)
	switch noise := math.Sqrt(2 * variance); {
	case e.Sigma > 0 && noise > e.Sigma/math.Sqrt2:
		return option.Textf("At a size of %d, sampling noise alone would give steps of about %.2g, "+
			"so sigma overstates how far the truth moves.", e.Size, noise)
	case wald.Z*math.Sqrt(variance) < judge.NegligibleBand*e.scale():
		return option.Textf("At a size of %d the Wald band all but vanishes, and mere rounding is flagged; "+
			"set detection_epsilon in the config, or env.reference_n to the audit's own sample size.", e.Size)
	}
	return option.Text{}
}

func (e *Fitted) scaleWarning() option.Text {
	if e.scale() == 1 {
		return option.Text{}
	}
	warning := option.Textf("The paper's bias of %v would dwarf this series, so the config's probes add %s",
		paperBias, rounding.Exact(e.scaled(paperBias)))
	if e.Size == 0 {
		warning = option.Textf("%s, and it assumes a size of %d; set env.n_max to the real one", warning, e.simulatedSize())
	}
	return option.Textf("%s.", warning)
}
