package records

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

func (f *Findings) oddReports() []string {
	return slices.Concat(
		listed("A report above 100% cannot be right, and is flagged under any rule", f.periods(impossible)),
		listed("An audited row that cannot be read is flagged under any rule", f.periods(Finding.spoilt)),
		listed("Not reported, and so not judged",
			f.periods(func(r Finding) bool { return r.unreported() && r.Fault == "" })))
}

// negligibleBand is the last digit of a published share such as 94.7%.
const negligibleBand = 0.001

// vanishingBands warns of bands that are narrower than the rounding of the reports.
func (f *Findings) vanishingBands() []string {
	unit := f.roundingUnit()
	negligible := min(unit, negligibleBand)
	honestError := honest.Error{DesignEffect: f.DesignEffect, ExtraSD: honest.InOneAudit(f.ExtraSD, f.LastingSD)}
	var huge, extreme []Finding
	for _, r := range f.Rounds {
		if !r.compared() || impossible(r) || r.Band >= negligible {
			continue
		}
		noise := wald.Z * math.Sqrt(honestError.Variance(r.Reported, r.N)+wald.Variance(r.Reference, r.ReferenceN))
		// Below this even an exact test has no room at a report of 0 or 1.
		exactBand := 3 / honestError.Cases(r.N)
		switch {
		case f.Epsilon+noise >= negligible:
		case (r.Reported == 0 || r.Reported == 1) && exactBand >= negligible:
			extreme = append(extreme, r)
		default:
			huge = append(huge, r)
		}
	}
	var warnings []string
	if huge != nil {
		largest := slices.MaxFunc(huge, func(a, b Finding) int { return a.N - b.N }).N
		warnings = append(warnings, fmt.Sprintf("The band all but vanishes in %d of %d audits: with n up to %d, "+
			"sampling error is below %s, so mere rounding or a small restatement is flagged. Set a tolerance "+
			"(%s, a config's detection_epsilon)%s.",
			len(huge), f.count(Finding.compared), largest, rounding.Exact(negligible),
			option.Epsilon.Is(rounding.Exact(unit)), ownSampleRemedy(huge)))
	}
	if extreme != nil {
		periods := lists.Map(extreme, func(r Finding) string { return r.Period })
		warnings = append(warnings, fmt.Sprintf(
			"The band vanishes at a report of 0 or 1 (%s), so any gap is flagged. "+
				"Use %s or exact, or set a tolerance (%s)%s.",
			tabular.List(periods),
			option.Rule.Is("wilson"),
			option.Epsilon.Is(rounding.Exact(unit)),
			ownSampleRemedy(extreme),
		))
	}
	return warnings
}

// ownSampleRemedy offers a reference size if that would widen the band of every round.
func ownSampleRemedy(rounds []Finding) string {
	noHelp := func(r Finding) bool { return r.ReferenceN > 0 || r.Reference == 0 || r.Reference == 1 }
	if slices.ContainsFunc(rounds, noHelp) {
		return ""
	}
	return fmt.Sprintf(", or, if the reference comes from a sample, give the audit's own sample size (%s)",
		option.ReferenceN.Is("1000"))
}

func (f *Findings) emptyTests() []string {
	return listed("The rule could flag no report at all (check its parameters, such as the looks planned) in",
		f.periods(func(r Finding) bool { return r.PassLow == 0 && r.PassHigh == 1 }))
}

func (f *Findings) excessScatter() []string {
	audits := f.comparisons()
	if len(audits) < 2 {
		return nil
	}
	model := f.model()
	scatter := model.Scatter(audits)
	if !scatter.Excessive() {
		return nil
	}
	advice := min(rounding.Up(model.FitWithin(audits).ExtraSD, 2), largestExtraSD)
	return []string{fmt.Sprintf("The gaps scatter %s times as widely as these assumptions allow. Either the firm "+
		"misreports in some periods only, or honest reports err more than is assumed and the flags cannot be "+
		"trusted. %s would allow for this scatter, but it is safer to take that figure from many firms, "+
		"as %s does.", toDigits(scatter.Ratio(), 2), option.ExtraSD.Is(rounding.Exact(advice)), option.Panel)}
}

// largestExtraSD is the most that a rule takes.
const largestExtraSD = 0.5

// rareEvents passes on the rule's own doubts about the smallest sample in the history.
func (f *Findings) rareEvents(ready rule.Rule) []string {
	audits := f.comparisons()
	if len(audits) == 0 {
		return nil
	}
	smallest := slices.MinFunc(audits, func(a, b pooling.Audit) int { return a.N - b.N })
	return rule.Warnings(ready, env.Env{
		Horizon: len(f.Rounds), M0: f.level(), Better: f.Better, NMin: smallest.N, NMax: smallest.N,
		ReferenceN: smallest.ReferenceN, DesignEffect: f.DesignEffect, ExtraSD: f.ExtraSD, LastingSD: f.LastingSD,
	})
}

func (f *Findings) repeatedTests(judge rule.Rule) []string {
	byRule := f.count(func(r Finding) bool { return flaggedAudit(r) && !r.spoilt() })
	risk := repeatedRisk(judge, f.count(Finding.compared))
	if byRule == 0 || risk == "" {
		return nil
	}
	return []string{"This rule tests each audit on its own: " + risk +
		fmt.Sprintf(" %s or e_process, with no %s, allows for their number.",
			option.Rule.Is("bonferroni"), option.Param)}
}

// repeatedRisk says how false alarms pile up over so many audits, or is empty if
// the rule allows for their number.
func repeatedRisk(judge rule.Rule, audits int) string {
	level, oneByOne := rule.OneByOne(judge, audits)
	switch {
	case !oneByOne || audits < 2:
		return ""
	case math.IsNaN(level):
		return fmt.Sprintf("over %d audits, an honest firm has %[1]d chances of a false alarm.", audits)
	}
	percent := -100 * math.Expm1(float64(audits)*math.Log1p(-level))
	return fmt.Sprintf("over %d audits, honest error alone could flag an honest firm in up to %s%% of records.",
		audits, toDigits(percent, 2))
}
