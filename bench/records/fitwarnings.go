package records

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// negligibleStep is what rounding in floating point can leave of no step at all.
const negligibleStep = 1e-14

func (e *Fitted) trendWarning() string {
	switch se := e.Sigma / math.Sqrt(float64(e.Rounds-1)); {
	case math.Abs(e.Trend) > max(2*se, negligibleStep):
		return fmt.Sprintf("The series has a trend of %+.2g a period (standard error %.2g), "+
			"which the paper's walk lacks; "+
			"use %s, resample or replay.", e.Trend, se, option.Truth.Is("trend"))
	case e.Sigma < negligibleStep:
		return "The series never moves, so a delayed report looks honest; its values may be too coarsely rounded."
	}
	return ""
}

// boundWarning judges a rare event by its own steps and its number of cases, since
// it is always near 0.
func (e *Fitted) boundWarning() string {
	const fewCases = 10
	room := min(slices.Min(e.values), 1-slices.Max(e.values))
	near := room <= max(0.05, 2*e.Sigma)
	if e.scale() < 1 {
		near = room <= 2*e.Sigma*math.Sqrt(float64(e.Rounds)) || room*float64(e.simulatedSize()) < fewCases
	}
	if !near {
		return ""
	}
	return fmt.Sprintf("The series comes near 0 or 1 (within %s), where simulated paths are clipped and the Wald band "+
		"is unsound; use %s, and the wilson or exact rule.", toDigits(room, 2), option.Truth.Is("replay"))
}

func (e *Fitted) lengthWarning() string {
	if e.Rounds >= 10 {
		return ""
	}
	// The steps' sum of squares is chi-squared if they are normal and independent.
	freedom := float64(e.Rounds - 2)
	bound := func(p float64) float64 { return e.Sigma * math.Sqrt(freedom/(2*mathext.GammaIncRegInv(freedom/2, p))) }
	return fmt.Sprintf("With so few periods (%d), sigma could be anywhere from %.2g to %.2g (95%% interval); "+
		"try more than one value.", e.Rounds, bound(0.975), bound(0.025))
}

func (e *Fitted) sizeWarning() string {
	if e.Size == 0 {
		return ""
	}
	variance := wald.Variance(stat.Mean(e.values, nil), e.Size)
	switch noise := math.Sqrt(2 * variance); {
	case e.Sigma > 0 && noise > e.Sigma/math.Sqrt2:
		return fmt.Sprintf("At a size of %d, sampling noise alone would give steps of about %.2g, "+
			"so sigma overstates how far the truth moves.", e.Size, noise)
	case wald.Z*math.Sqrt(variance) < negligibleBand*e.scale():
		return fmt.Sprintf("At a size of %d the Wald band all but vanishes, and mere rounding is flagged; "+
			"set detection_epsilon in the config, or env.reference_n to the audit's own sample size.", e.Size)
	}
	return ""
}

func (e *Fitted) scaleWarning() string {
	if e.scale() == 1 {
		return ""
	}
	warning := fmt.Sprintf("The paper's bias of %v would dwarf this series, so the config's probes add %s",
		paperBias, rounding.Exact(e.scaled(paperBias)))
	if e.Size == 0 {
		warning += fmt.Sprintf(", and it assumes a size of %d; set env.n_max to the real one", e.simulatedSize())
	}
	return warning + "."
}
