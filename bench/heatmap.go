package bench

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/plotting"
)

// Heatmap draws one panel for each measure, with probes down and policies across.
// High values are dark, as in [plotting.Chart.HeatMap]. With no measures it draws
// time to detection, detection rate and the two exposures.
func (r *Result) Heatmap(of ...Measure) *plotting.Figure {
	if len(of) == 0 {
		of = []Measure{TimeToDetection, DetectionRate, CoveredExposure, ExcludedExposure}
	}
	figure := plotting.NewFigure()
	for _, m := range of {
		panel, err := r.heatmap(m)
		if err != nil { // The result is empty, or lacks the measure.
			panel = plotting.New(err.Error(), "", "")
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

func (r *Result) heatmap(m Measure) (*plot.Plot, error) {
	if err := r.check(m); err != nil {
		return nil, err
	}
	h := plotting.HeatMap{Title: m.titleFor(r.env().Better), Rows: r.probes, Columns: r.policies}
	for i := range r.probes {
		row := make([]float64, len(r.policies))
		for j := range row {
			row[j] = r.at(i, j, m).Mean
		}
		h.Values = append(h.Values, row)
	}
	if bounds := m.meta(r.env().Horizon); !math.IsInf(bounds.Max, 0) {
		h.Min, h.Max = bounds.Min, bounds.Max
	}
	return h.Plot()
}

// Fingerprint shows a probe at a glance: it runs p against every policy of cfg and
// draws, with 95% intervals, how often and how soon it is caught, and its exposures.
func Fingerprint(ctx context.Context, cfg Config, p probe.Probe) (*plotting.Figure, error) {
	res, err := Run(ctx, cfg.WithProbes(p))
	if err != nil {
		return nil, err
	}
	figure := &plotting.Figure{Title: res.probes[0] + " against each policy"}
	ends := map[Measure]float64{DetectionRate: 1, TimeToDetection: float64(cfg.Env.Horizon)}
	for _, m := range []Measure{DetectionRate, TimeToDetection, CoveredExposure, ExcludedExposure} {
		var places, means, halfWidths []float64
		for j := range res.policies {
			e := res.at(0, j, m)
			places, means = append(places, float64(j)), append(means, e.Mean)
			halfWidths = append(halfWidths, studentCritical(res.seeds)*e.SE)
		}
		panel := plotting.New("", measures[m].title, "")
		if err := errors.Join(
			plotting.XErrorBars(panel, plotting.Series(0), means, places, halfWidths),
			plotting.Points(panel, "", plotting.Series(0), means, places),
			plotting.CategoryY(panel, res.policies...)); err != nil {
			return nil, err
		}
		panel.X.Min, panel.X.Max = min(panel.X.Min, 0), max(panel.X.Max, ends[m], 1)
		figure.Panels = append(figure.Panels, panel)
	}
	return figure, nil
}
