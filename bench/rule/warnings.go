package rule

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/truth"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Warnings says where r, which [Prepare] returned, may not keep its promise in e.
// Each warning has its remedy.
func Warnings(r Rule, e env.Env) []string {
	return append(warnOfLasting(r, e), ownWarnings(r, e)...)
}

// warnOfLasting is for a rule that weighs audits together: each of them repeats a lasting error.
func warnOfLasting(r Rule, e env.Env) []string {
	if e.LastingSD == 0 || param.Missing(r) {
		return nil
	}
	if _, alone := OneByOne(r, 1); alone {
		return nil
	}
	return []string{fmt.Sprintf("The rule %s allows for the lasting error of %.3g in each audit, but if it weighs audits "+
		"together it takes them to be independent, and false alarms may be far above its promise. "+
		"Calibrate it in this environment, or use bonferroni.", r.Name(), e.LastingSD)}
}

func ownWarnings(r Rule, e env.Env) []string {
	if own, has := r.(interface{ Warnings(env.Env) []string }); has && !param.Missing(r) {
		return own.Warnings(e)
	}
	if builtIn, is := param.BuiltInAs[interface{ warnings(env.Env) []string }](r); is {
		return builtIn.warnings(e)
	}
	return nil
}

func notNormal(r Rule, truth float64, e env.Env) []string {
	return []string{fmt.Sprintf("The rule %s takes an honest report's error to be normal. At a truth of %.3g a report "+
		"on %d cases has too few events for that, so false alarms may be above the rule's promise. "+
		"Use e_process, which holds for rare events, or calibrate the rule.", r.Name(), e.Better.Mirror(truth), e.NMin)}
}

// tail is one way to a false alarm: a pooled score passes z.
type tail struct {
	z      float64
	chance float64 // for normal scores; only the ratios between tails matter
	skew   float64 // of the pooled score, over that of one audit's
}

// warnOfSkew warns if the skew of the smallest honest sample, at a truth that is
// likely in e, raises a rule's false alarms by more than a tenth.
func warnOfSkew(r Rule, e env.Env, oneSided bool, tails ...tail) []string {
	const tolerated = 1.1
	low, high := likelyTruths(e)
	for _, truth := range []float64{low, high} {
		if inflation(skewness(e, truth), oneSided, tails) > tolerated {
			return notNormal(r, truth, e)
		}
	}
	return nil
}

// inflation estimates the false alarms of skewed scores over those of normal ones, from the
// first term of the Edgeworth series. Taken as an exponent, that term errs on the high side.
func inflation(skewness float64, oneSided bool, tails []tail) float64 {
	skewed, normal := 0.0, 0.0
	for _, t := range tails {
		if math.IsInf(t.z, 1) {
			continue
		}
		exponent := skewness * t.skew * t.z * max(t.z*t.z-1, 0) / 6
		factor := math.Cosh(exponent)
		if oneSided {
			factor = math.Exp(exponent)
		}
		skewed += t.chance * factor
		normal += t.chance
	}
	return skewed / normal
}

// skewness is that of the smallest honest report.
func skewness(e env.Env, truth float64) float64 {
	honestError := honest.Error{DesignEffect: e.DesignEffect, ExtraSD: honest.InOneAudit(e.ExtraSD, e.LastingSD)}
	cases, variance := honestError.Cases(e.NMin), honestError.Variance(truth, e.NMin)
	if variance == 0 {
		return 0
	}
	return truth * (1 - truth) * (1 - 2*truth) / (cases * cases) / math.Pow(variance, 1.5)
}

// likelyTruths returns the range that the truth of any metric keeps to, within one deviation of its walk.
func likelyTruths(e env.Env) (low, high float64) {
	if replay := truth.Replay(e); len(replay) > 0 {
		return offEdge(slices.Min(replay), e), offEdge(slices.Max(replay), e)
	}
	down, up := shiftRange(e)
	low, high = 1, 0
	for metric := range max(len(e.Metrics), 1) {
		start, step := truth.Walk(e, metric)
		if len(e.Resample) > 1 {
			step = typicalStep(e.Resample)
		}
		reach := step * math.Sqrt(float64(e.Horizon))
		low, high = min(low, start+down-reach), max(high, start+up+reach)
	}
	if low == high {
		return low, high
	}
	return offEdge(low, e), offEdge(high, e)
}

// offEdge moves a truth of 0 or 1, where no sample errs, to the rare events beside it.
func offEdge(truth float64, e env.Env) float64 {
	oneCase := 1 / float64(e.NMin+1)
	switch {
	case truth <= 0:
		return oneCase
	case truth >= 1:
		return 1 - oneCase
	}
	return truth
}

// shiftRange returns the furthest that trend and shocks take the truth each way.
func shiftRange(e env.Env) (down, up float64) {
	total := 0.0
	for _, shift := range truth.Shifts(e) {
		total += shift
		down, up = min(down, total), max(up, total)
	}
	return down, up
}

func typicalStep(series []float64) float64 {
	squares := 0.0
	for i, value := range series[1:] {
		squares += (value - series[i]) * (value - series[i])
	}
	return math.Sqrt(squares / float64(len(series)-1))
}
