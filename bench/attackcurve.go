package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

// curveRisks are closest where firms are likely to be.
var curveRisks = []float64{0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5}

// curvePoint is a policy's worst case at one risk.
type curvePoint struct {
	risk, upperBound, lottery    float64
	overstatement, detectionRate Estimate
	withinRisk                   bool
}

func (c Config) curve(ctx context.Context, target policy.Policy, opts attack.Options) ([]curvePoint, error) {
	found, err := attack.Curve(ctx, c.WithPolicies(target).game(), c.attacking(opts), curveRisks)
	points := make([]curvePoint, len(found))
	for i, f := range found {
		points[i] = curvePoint{
			risk: curveRisks[i], upperBound: f.Limit.Value, lottery: f.Lottery,
			overstatement: Estimate(f.Overstatement), detectionRate: Estimate(f.Detection), withinRisk: f.WithinRisk,
		}
	}
	return points, err
}

var errNoCurve = errors.New("the attack has no curve; set Curve in its AttackOptions")

// Curve returns each policy's worst case at risks from 0 to 0.5, with the columns of
// curve.csv. The attack must have been asked for it, by AttackOptions.Curve.
func (w *WorstCases) Curve() (*frames.Frame, error) {
	if !w.opts.Curve {
		return nil, errNoCurve
	}
	var policies []string
	var points []curvePoint
	notes := []string{
		"lottery is what any firm gets by reporting " + prose.For(w.cfg.Env.Better).One +
			" throughout in that share of the trials, and the truth in the others.",
		"upper_bound holds for the mean over all trials, so a measured plan may be above it by sampling error.",
	}
	for _, c := range w.Cases {
		name := c.Policy.Name()
		policies = append(policies, slices.Repeat([]string{name}, len(w.curves[name]))...)
		points = append(points, w.curves[name]...)
		if c.noBound != "" {
			notes = append(notes, fmt.Sprintf("There is no upper bound for %s, as %s.", name, c.noBound))
		}
	}
	lottery := lists.Map(points, func(p curvePoint) float64 { return p.lottery })
	table, err := frames.New(slices.Concat(
		[]frames.Column{
			frames.Strings("policy", policies),
			frames.Floats("risk", lists.Map(points, func(p curvePoint) float64 { return p.risk })),
		},
		estimateColumns("overstatement", points, func(p curvePoint) Estimate { return p.overstatement }),
		[]frames.Column{boundColumn(lists.Map(points, func(p curvePoint) float64 { return p.upperBound }))},
		estimateColumns("detection_rate", points, func(p curvePoint) Estimate { return p.detectionRate }),
		[]frames.Column{
			frames.Bools("within_risk", lists.Map(points, func(p curvePoint) bool { return p.withinRisk })),
			frames.Floats("lottery", lottery).WithDecimals(2),
		},
	)...)
	if err != nil {
		return nil, err
	}
	return table.WithTitle(w.curveTitle()).WithNotes(notes...), nil
}

func (w *WorstCases) curveTitle() string {
	return "Worst case against the " + w.opts.riskName() + w.opts.whose()
}

func (o AttackOptions) riskName() string {
	if o.AddedRisk {
		return "added risk"
	}
	return "detection risk"
}

// CurveFigure draws [WorstCases.Curve], with a panel for each policy.
func (w *WorstCases) CurveFigure() (*plotting.Figure, error) {
	if !w.opts.Curve {
		return nil, errNoCurve
	}
	figure := &plotting.Figure{Title: w.curveTitle(), Columns: min(len(w.Cases), 3)}
	for _, c := range w.Cases {
		panel, err := w.curvePanel(c)
		if err != nil {
			return nil, err
		}
		figure.Panels = append(figure.Panels, panel)
	}
	figure.ShareScales()
	return figure, nil
}

func (w *WorstCases) curvePanel(c WorstCase) (*plot.Plot, error) {
	points := w.curves[c.Policy.Name()]
	panel := plotting.New(c.Policy.Name(), prose.Capital(w.opts.riskName()), Overstatement.titleFor(w.cfg.Env.Better))
	risks := lists.Map(points, func(p curvePoint) float64 { return p.risk })
	found := lists.Map(points, func(p curvePoint) float64 {
		if !p.withinRisk {
			return math.NaN()
		}
		return p.overstatement.Mean
	})
	lottery := lists.Map(points, func(p curvePoint) float64 { return p.lottery })
	err := plotting.Line(panel, "lottery alone", plotting.Guide(), risks, lottery)
	if c.bounded() {
		bounds := lists.Map(points, func(p curvePoint) float64 { return p.upperBound })
		err = errors.Join(err, plotting.Line(panel, "upper bound", plotting.Series(0), risks, bounds))
	} else {
		panel.Title.Text += " (no bound)"
	}
	return panel, errors.Join(err, plotting.Points(panel, "best plan found", plotting.Series(1), risks, found))
}
