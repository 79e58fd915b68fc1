package bench

import (
	"errors"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

// Figure draws the trial's [Trial.PathPlot], [Trial.GapPlot] and
// [Trial.ExposurePlot] side by side, with one row for each metric.
func (t *Trial) Figure() (*plotting.Figure, error) {
	figure := &plotting.Figure{Title: t.title(), Columns: 3}
	for _, metric := range t.Metrics() {
		for _, panel := range []func() (*plot.Plot, error){metric.PathPlot, metric.GapPlot, metric.ExposurePlot} {
			p, err := panel()
			if err != nil {
				return nil, err
			}
			p.Title.Text = metric.Rounds[0].Metric
			figure.Panels = append(figure.Panels, p)
		}
	}
	return figure, nil
}

// Metrics splits the trial into one for each metric. The single plots draw the first.
func (t *Trial) Metrics() []*Trial {
	var parts []*Trial
	for start, end := 0, 1; end <= len(t.Rounds); end++ {
		if end == len(t.Rounds) || t.Rounds[end].T <= t.Rounds[end-1].T {
			part := *t
			part.Rounds, start = t.Rounds[start:end:end], end
			parts = append(parts, &part)
		}
	}
	return parts
}

// newPlot returns an empty plot with the first metric's rounds and their positions.
func (t *Trial) newPlot(yLabel string) (*plot.Plot, []Round, []float64) {
	var rounds []Round
	if metrics := t.Metrics(); len(metrics) > 0 {
		rounds = metrics[0].Rounds
	}
	p := plotting.New(t.Probe+" against "+t.Policy, "Round", yLabel)
	return p, rounds, lists.Map(rounds, func(r Round) float64 { return float64(r.T) })
}

// PathPlot draws the truth and the report over time, with the audits marked.
func (t *Trial) PathPlot() (*plot.Plot, error) {
	p, rounds, xs := t.newPlot("Share")
	reported := func(r Round) float64 { return r.Reported }
	return p, errors.Join(
		plotting.Line(p, "truth", plotting.Series(0), xs, lists.Map(rounds, func(r Round) float64 { return r.Truth })),
		plotting.Line(p, "report", plotting.Series(1), xs, lists.Map(rounds, reported)),
		markAudits(p, rounds, xs, reported))
}

// GapPlot draws the report minus the auditor's reference inside the paper's Wald
// band. The flags follow the policy's own rule, which may be another.
func (t *Trial) GapPlot() (*plot.Plot, error) {
	p, rounds, xs := t.newPlot("Gap")
	gap := func(r Round) float64 { return r.Reported - r.Reference }
	return p, errors.Join(
		plotting.Band(p, "Wald band", plotting.Series(0), xs,
			lists.Map(rounds, func(r Round) float64 { return -t.band(r) }), lists.Map(rounds, t.band)),
		plotting.HLine(p, "", plotting.Guide(), 0),
		plotting.Line(p, "gap", plotting.Series(1), xs, lists.Map(rounds, gap)),
		markAudits(p, rounds, xs, gap))
}

// ExposurePlot draws how covered-surface exposure builds up in unaudited rounds.
func (t *Trial) ExposurePlot() (*plot.Plot, error) {
	p, rounds, xs := t.newPlot("Covered-surface exposure")
	total, soFar := 0.0, map[int]float64{}
	for _, r := range rounds {
		if !r.Audited {
			total += float64(r.N) * math.Abs(r.Gap())
		}
		soFar[r.T] = total
	}
	exposure := func(r Round) float64 { return soFar[r.T] }
	return p, errors.Join(
		plotting.HLine(p, "", plotting.Guide(), 0),
		plotting.Line(p, "exposure so far", plotting.Series(2), xs, lists.Map(rounds, exposure)),
		markAudits(p, rounds, xs, exposure))
}

func markAudits(p *plot.Plot, rounds []Round, xs []float64, height func(Round) float64) error {
	mark := func(label string, glyph draw.GlyphDrawer, flagged bool) error {
		style := plotting.Style{Color: color.Black, Glyph: glyph, Radius: 3}
		return plotting.Points(p, label, style, xs, lists.Map(rounds, func(r Round) float64 {
			if !r.Audited || r.Flagged != flagged {
				return math.NaN()
			}
			return height(r)
		}))
	}
	return errors.Join(mark("audit, passed", draw.RingGlyph{}, false), mark("audit, flagged", draw.CircleGlyph{}, true))
}
