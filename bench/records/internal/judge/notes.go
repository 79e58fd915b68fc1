package judge

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

func (f *Findings) oddReports() note.List {
	return slices.Concat(
		note.Impossible.In(f.periods(Finding.Impossible)),
		note.Spoilt.In(f.periods(Finding.Spoilt)),
		note.Unreported.In(f.periods(Finding.Absent)))
}

// otherWay warns if the audits show a gap that the firm gains nothing by.
func (f *Findings) otherWay() note.List {
	audits := record.PlausibleAudits(f.seen())
	return askDirection(note.OtherWay.If(len(audits) > 0 && f.model().Pool(audits).PUnder <= 0.025), f.Better)
}

func askDirection(notes note.List, better env.Better) note.List {
	other := env.Lower
	if better == env.Lower {
		other = env.Higher
	}
	return notes.Remedy("If a %s value flatters a firm, give %s.", other, option.Better.Is(string(other)))
}

// NegligibleBand is the last digit of a published share such as 94.7%.
const NegligibleBand = 0.001

// vanishingBands warns of bands that are narrower than the rounding of the reports.
func (f *Findings) vanishingBands() note.List {
	unit := f.roundingUnit()
	negligible := min(unit, NegligibleBand)
	honestError := honest.Error{DesignEffect: f.DesignEffect, ExtraSD: honest.InOneAudit(f.ExtraSD, f.LastingSD)}
	var huge, extreme []Finding
	largest := 0
	for _, r := range f.Rounds {
		if !r.Compared() || r.Impossible() || r.Band >= negligible {
			continue
		}
		variance := honestError.GapVariance(honest.PerCase(r.Reported), r.N, honest.PerCase(r.Reference), r.ReferenceN)
		// Below this even an exact test has no room at a report of 0 or 1.
		exactBand := 3 / honestError.Cases(r.N)
		switch {
		case f.Epsilon+wald.Z*math.Sqrt(variance) >= negligible:
		case (r.Reported == 0 || r.Reported == 1) && exactBand >= negligible:
			extreme = append(extreme, r)
		default:
			huge, largest = append(huge, r), max(largest, r.N)
		}
	}
	tolerance := option.Epsilon.Is(rounding.Exact(unit))
	numbers := note.Numbers{
		"narrow": float64(len(huge)), "audits": float64(f.Count(Finding.Compared)), "n": float64(largest), "error": negligible,
	}
	return slices.Concat(
		note.TinyBand.If(huge != nil).With(numbers).
			Remedy("Set a tolerance (%s, a config's detection_epsilon)%s.", tolerance, ownSampleRemedy(huge)),
		note.NoBand.In(lists.Map(extreme, func(r Finding) string { return r.Period })).
			Remedy("Use %s or exact, or set a tolerance (%s)%s.", option.Rule.Is("wilson"), tolerance, ownSampleRemedy(extreme)))
}

// ownSampleRemedy offers a reference size if that would widen the band of every round.
func ownSampleRemedy(rounds []Finding) option.Text {
	noHelp := func(r Finding) bool { return r.ReferenceN > 0 || r.Reference == 0 || r.Reference == 1 }
	if slices.ContainsFunc(rounds, noHelp) {
		return option.Text{}
	}
	return option.Textf(", or, if the reference comes from a sample, give the audit's own sample size (%s)",
		option.ReferenceN.Is("1000"))
}

func (f *Findings) emptyTests() note.List {
	return note.EmptyTest.In(f.periods(func(r Finding) bool { return r.PassLow == 0 && r.PassHigh == 1 }))
}

func (f *Findings) excessScatter() note.List {
	audits, model := record.Audits(f.seen()), f.model()
	scatter := model.Scatter(audits)
	if !scatter.Excessive() {
		return nil
	}
	advice := min(rounding.Up(model.FitWithin(audits).ExtraSD, 2), honest.LargestExtra)
	return note.Scatter.Note().With(note.Numbers{"ratio": scatter.Ratio()}).
		Remedy("%s would allow for this scatter, but it is safer to take that figure from many firms, as %s does.",
			option.ExtraSD.Is(rounding.Exact(advice)), option.Panel)
}

// rareEvents passes on the rule's own doubts about the smallest sample in the history.
func (f *Findings) rareEvents(ready rule.Rule) note.List {
	audits := record.Audits(f.seen())
	if len(audits) == 0 {
		return nil
	}
	smallest := slices.MinFunc(audits, func(a, b honest.Audit) int { return a.N - b.N })
	warnings := rule.Warnings(ready, env.Env{
		Horizon: len(f.Rounds), M0: f.Level(), Better: f.Better, NMin: smallest.N, NMax: smallest.N,
		ReferenceN: smallest.ReferenceN, DesignEffect: f.DesignEffect, ExtraSD: f.ExtraSD, LastingSD: f.LastingSD,
	})
	return note.List{}.Behind(warnings, note.PlainRemark)
}

func (f *Findings) repeatedTests(judge rule.Rule) note.List {
	byRule := f.Count(func(r Finding) bool { return r.FlaggedAudit() && !r.Spoilt() })
	return repeatedRisk(note.OneByOne.If(byRule > 0), judge, f.Count(Finding.Compared)).
		Remedy("%s or e_process, with no %s, allows for their number.", option.Rule.Is("bonferroni"), option.Param)
}

// repeatedRisk gives a note how false alarms pile up over so many audits, or drops it if the rule
// allows for their number.
func repeatedRisk(notes note.List, judge rule.Rule, audits int) note.List {
	level, oneByOne := rule.OneByOne(judge, audits)
	switch {
	case !oneByOne || audits < 2:
		return nil
	case math.IsNaN(level):
		return notes.Because(option.Textf("over %d audits, an honest firm has %[1]d chances of a false alarm.", audits))
	}
	percent := -100 * math.Expm1(float64(audits)*math.Log1p(-level))
	return notes.Because(option.Textf("over %d audits, honest error alone could flag an honest firm in up to %s%% of records.",
		audits, rounding.Digits(percent, 2)))
}
