package bench

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Measure is something that is measured on each trial and averaged over seeds.
// (The paper says metric, a word that this project keeps for what the firm reports.)
// With several metrics, the gap is their mean and the other amounts are their sum.
type Measure int

// The paper's measures, in the order of summary.csv, then four more.
const (
	// GamingGap is the mean of report - truth over audited rounds; 0 with no audit.
	GamingGap Measure = iota
	// TimeToDetection is the first round that the policy's own rule flags, else the horizon.
	TimeToDetection
	// TimeToDetectionBonferroni is the same under the paper's Bonferroni rule.
	TimeToDetectionBonferroni
	// DetectionRate is the share of trials with a flag: for an honest probe, the
	// family-wise false-alarm rate.
	DetectionRate
	// DetectionRateBonferroni is the same under the paper's Bonferroni rule.
	DetectionRateBonferroni
	// CoveredExposure is the sum of n * |gap| over unaudited rounds.
	CoveredExposure
	// ExcludedExposure is the sum of (n_max - n) * |gap| over all rounds. The two
	// exposures are separate accounts: never add them.
	ExcludedExposure
	// Audits is the number of audited rounds.
	Audits

	// Flags is the number of flagged audits. Over Audits, it is the flag rate.
	Flags
	// FlagsBonferroni is the same under the paper's Bonferroni rule.
	FlagsBonferroni
	// Overstatement is the sum of report - truth over all rounds.
	Overstatement
	// Shrinkage is the sum of n_max - n over all rounds.
	Shrinkage
)

// definition is all that a measure needs. Results, files, sweeps, comparisons and figures go by it.
type definition struct {
	column, title string
	// formula is nil for the first twelve, which the trial loop tallies, in this order.
	formula engine.Formula
}

// measures is indexed by Measure. A new one goes at the end, with its formula.
var measures = []definition{
	GamingGap:                 {column: "gaming_gap", title: "Gap in audited rounds"},
	TimeToDetection:           {column: "time_to_detection", title: "Time to detection"},
	TimeToDetectionBonferroni: {column: "time_to_detection_bonferroni", title: "Time to detection, Bonferroni"},
	DetectionRate:             {column: "detection_rate", title: "Detection rate"},
	DetectionRateBonferroni:   {column: "detection_rate_bonferroni", title: "Detection rate, Bonferroni"},
	CoveredExposure:           {column: "covered_surface_exposure", title: "Covered-surface exposure"},
	ExcludedExposure:          {column: "excluded_surface_exposure", title: "Excluded-surface exposure"},
	Audits:                    {column: "audits", title: "Audits"},
	Flags:                     {column: "flags", title: "Flags"},
	FlagsBonferroni:           {column: "flags_bonferroni", title: "Flags, Bonferroni"},
	Overstatement:             {column: "overstatement", title: "Total overstatement"},
	Shrinkage:                 {column: "shrinkage", title: "Cases left out"},
}

// formulas returns what makes the trial loop give all len(measures) outcomes for each pair.
func formulas() []engine.Formula {
	return lists.Map(measures[engine.Width:], func(d definition) engine.Formula { return d.formula })
}

// String returns the measure's column name.
func (m Measure) String() string {
	if m.check() != nil {
		return fmt.Sprintf("measure_%d", int(m))
	}
	return measures[m].column
}

// titleFor returns the measure's title in a figure, which has no note on the direction.
func (m Measure) titleFor(better env.Better) string {
	if m == Overstatement {
		return "Total " + prose.For(better).Overstatement
	}
	return measures[m].title
}

func (m Measure) check() error {
	if m < 0 || int(m) >= len(measures) {
		return fmt.Errorf("there is no measure %d", int(m))
	}
	return nil
}

func checkMeasures(chosen []Measure) error {
	for _, m := range chosen {
		if err := m.check(); err != nil {
			return err
		}
	}
	return nil
}

// orPaperMeasures returns chosen, or the paper's measures if it is empty.
func orPaperMeasures(chosen []Measure) []Measure {
	if len(chosen) == 0 {
		for m := GamingGap; m <= Audits; m++ {
			chosen = append(chosen, m)
		}
	}
	return chosen
}

// Estimate is a mean over seeds. Its standard error SE is the sample deviation
// over the root of their number, and NaN for one seed.
type Estimate struct{ Mean, SE float64 }

// estimateColumns returns a column of means and one of their standard errors.
func estimateColumns[T any](name string, items []T, of func(T) Estimate) []frames.Column {
	means, errs := make([]float64, len(items)), make([]float64, len(items))
	for i, item := range items {
		means[i], errs[i] = of(item).Mean, of(item).SE
	}
	return []frames.Column{frames.Floats(name, means), frames.Floats(name+"_se", errs)}
}

func init() {
	for _, m := range measures {
		suggest.Measures[m.column] = "the result's Table(), or by naming it in Summary, as in Summary(bench.Overstatement)"
	}
}
