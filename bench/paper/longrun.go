package paper

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

// longRun is where a metric settles, and how far an experiment of the paper's size
// strays from there.
type longRun struct {
	mean float64
	se   float64 // of a mean over the paper's seeds
	seSE float64 // of that standard error, as estimated from the same seeds
}

func longRunOf(values []float64, paperSeeds int) longRun {
	mean, deviation := stat.MeanStdDev(values, nil)
	if deviation == 0 {
		return longRun{mean: mean}
	}
	n, kurtosis := float64(paperSeeds), stat.ExKurtosis(values, nil)+3
	se := deviation / math.Sqrt(n)
	// A sample variance has relative variance (kurtosis - (n-3)/(n-1)) / n, and its root a quarter of that.
	return longRun{mean, se, se * math.Sqrt((kurtosis-(n-3)/(n-1))/n) / 2}
}

// ratioTerms returns a value for each trial such that their mean is the ratio of the
// two sums, and their spread gives its standard error (the delta method).
func ratioTerms(flags, audits []float64) []float64 {
	meanAudits := stat.Mean(audits, nil)
	ratio := stat.Mean(flags, nil) / meanAudits
	terms := make([]float64, len(flags))
	for i := range terms {
		terms[i] = ratio + (flags[i]-ratio*audits[i])/meanAudits
	}
	return terms
}

// longRuns plays each cell once, for all of its metrics.
type longRuns map[cell]map[string]longRun

func (l longRuns) of(ctx context.Context, c cell, metric string) (longRun, error) {
	if l[c] == nil {
		metrics, err := playLongRun(ctx, c)
		if err != nil {
			return longRun{}, err
		}
		l[c] = metrics
	}
	return l[c][metric], nil
}

func playLongRun(ctx context.Context, c cell) (map[string]longRun, error) {
	cfg, err := c.alone()
	if err != nil {
		return nil, err
	}
	trials, err := bench.Trials(ctx, cfg.WithSeeds(longRunSeeds), measures...)
	if err != nil {
		return nil, err
	}
	values, err := floatColumns(trials, measures...)
	if err != nil {
		return nil, err
	}
	metrics := map[string]longRun{}
	for _, m := range measures {
		metrics[m.String()] = longRunOf(values[m], cfg.Seeds.Len())
	}
	for _, rate := range flagRates {
		metrics[rate.name] = longRunOf(ratioTerms(values[rate.flags], values[bench.Audits]), cfg.Seeds.Len())
	}
	return metrics, nil
}

func floatColumns(table *frames.Frame, of ...bench.Measure) (map[bench.Measure][]float64, error) {
	columns := map[bench.Measure][]float64{}
	for _, m := range of {
		var err error
		if columns[m], err = table.Floats(m.String()); err != nil {
			return nil, err
		}
	}
	return columns, nil
}
