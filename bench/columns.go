package bench

import (
	"math"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/rounding"
)

// probeMeta lets verbs and figures say probe, where stored tables say strategy.
var probeMeta = frames.Meta{Label: "Probe", Aliases: []string{"probe"}}

func probeColumn(names []string) frames.Column {
	return frames.Strings("strategy", names).WithMeta(probeMeta)
}

// shortNames are the headings of [Result.Table].
var shortNames = map[Measure]string{
	GamingGap: "gap", TimeToDetection: "time", DetectionRate: "detected",
	CoveredExposure: "covered", ExcludedExposure: "excluded",
}

// meta describes the measure's column. A horizon of 0 is one that is not known.
func (m Measure) meta(horizon int) frames.Meta {
	if m.check() != nil {
		return frames.Meta{}
	}
	meta := frames.Meta{Label: measures[m].title}
	if short, ok := shortNames[m]; ok {
		meta.Aliases = []string{short}
	}
	switch m {
	case DetectionRate, DetectionRateBonferroni:
		meta.Max = 1
	case TimeToDetection, TimeToDetectionBonferroni, Audits:
		meta.Max = float64(horizon)
	case CoveredExposure, ExcludedExposure, Flags, FlagsBonferroni, Shrinkage:
		meta.Max = math.Inf(1)
	}
	return meta
}

// described gives the columns of probes and measures their labels, aliases and bounds.
func described(table *frames.Frame, horizon int) *frames.Frame {
	metas := map[string]frames.Meta{"strategy": probeMeta}
	for m := range Measure(len(measures)) {
		metas[m.String()] = m.meta(horizon)
	}
	columns := table.Columns()
	for i, c := range columns {
		if meta, ok := metas[c.Name()]; ok {
			columns[i] = c.WithMeta(meta)
		}
	}
	table, _ = table.WithColumns(columns...) // They are the table's own.
	return table
}

// String returns "0.27 ± 0.08": the mean, rounded as its standard error warrants.
func (e Estimate) String() string {
	mean, se := rounding.Estimate(e.Mean, e.SE)
	if math.IsNaN(e.Mean) || math.IsNaN(e.SE) {
		return mean
	}
	return mean + " ± " + se
}

// decimals gives three significant digits to the largest share of the trial.
func (t *Trial) decimals() int {
	largest := 0.0
	for _, r := range t.Rounds {
		largest = max(largest, r.Truth, r.Reported)
	}
	if !(largest > 0 && largest < 0.1) {
		return 3
	}
	return 2 - int(math.Floor(math.Log10(largest)))
}
