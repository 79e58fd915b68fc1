package paper

import (
	"context"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/plotting"
)

// TrajectoriesFigure draws the truth and each probe's report, for seed 0 of
// [AttritionConfig] under periodic audits.
func TrajectoriesFigure(context.Context) (*plotting.Figure, error) {
	return panelForEachProbe((*bench.Trial).PathPlot)
}

// DetectionBandFigure draws each probe's gap inside the Wald band, for the trials
// of [TrajectoriesFigure].
func DetectionBandFigure(context.Context) (*plotting.Figure, error) {
	return panelForEachProbe((*bench.Trial).GapPlot)
}

// ExposureFigure draws how each probe's covered-surface exposure builds up, for the
// trials of [TrajectoriesFigure].
func ExposureFigure(context.Context) (*plotting.Figure, error) {
	return panelForEachProbe((*bench.Trial).ExposurePlot)
}

// panelForEachProbe puts all panels on one scale.
func panelForEachProbe(draw func(*bench.Trial) (*plot.Plot, error)) (*plotting.Figure, error) {
	cfg, figure := AttritionConfig(), plotting.NewFigure()
	for _, p := range cfg.Probes {
		trial, err := bench.Replay(cfg, p, periodic, shownSeed)
		if err != nil {
			return nil, err
		}
		panel, err := draw(trial)
		if err != nil {
			return nil, err
		}
		panel.Title.Text = p.Name()
		figure.Panels = append(figure.Panels, panel)
	}
	figure.ShareScales()
	return figure, nil
}
