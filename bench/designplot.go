package bench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/search/design"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

// spots are named points of a figure.
type spots struct {
	xs, ys []float64
	names  []string
}

// Figure draws the upper bound against an honest firm's mean audits: the best recipe at
// several budgets, the other candidates, and the paper's policies as published, whatever
// their false alarms. A policy without a bound is drawn apart, at what a search found.
func (d *Designed) Figure() (*plotting.Figure, error) {
	groups, err := d.spotsBySource()
	if err != nil {
		return nil, err
	}
	yLabel := "Upper bound on total " + prose.For(d.cfg.Env.Better).Overstatement
	if len(groups[unboundedSpots].xs) > 0 {
		yLabel = Overstatement.titleFor(d.cfg.Env.Better)
	}
	p := plotting.New(fmt.Sprintf("Worst case at an added risk of %v", d.risk), "Mean audits of an honest firm", yLabel)
	mark := func(label string, style plotting.Style, s spots) error {
		if len(s.xs) == 0 {
			return nil
		}
		return plotting.Points(p, label, style, s.xs, s.ys)
	}
	frontier, paper, own := groups[design.FromFrontier], groups[design.FromPaper], groups[design.FromConfig]
	xs, ys := slices.Concat(paper.xs, own.xs), slices.Concat(paper.ys, own.ys)
	names := slices.Concat(paper.names, own.names)
	for _, unnamed := range []spots{frontier, groups[design.FromSearch], groups[unboundedSpots]} {
		xs, ys = append(xs, unnamed.xs...), append(ys, unnamed.ys...)
		names = append(names, make([]string, len(unnamed.xs))...)
	}
	large := plotting.Series(3)
	large.Radius *= 2
	if len(frontier.xs) > 0 {
		err = plotting.Line(p, "best at each budget", plotting.Series(0).WithMarkers(), frontier.xs, frontier.ys)
	}
	err = errors.Join(err,
		mark("other candidates", plotting.Guide(), groups[design.FromSearch]),
		mark("the paper's", plotting.Series(1), paper),
		mark("the config's", plotting.Series(2), own),
		mark("no bound: at least this", plotting.Series(4), groups[unboundedSpots]),
		mark("chosen", large, groups[chosenSpots]),
		plotting.Labels(p, xs, ys, names))
	p.X.Min, p.Y.Min = 0, min(p.Y.Min, 0)
	return plotting.NewFigure(p), err
}

// Groups of spots beside those by source.
const (
	unboundedSpots = "unbounded"
	chosenSpots    = "chosen"
)

func (d *Designed) spotsBySource() (map[string]spots, error) {
	byAudits, err := d.Candidates().Chain().Sort("audits").Frame()
	if err != nil {
		return nil, err
	}
	groups := map[string]spots{}
	err = byAudits.Each(func(r frames.Row) {
		add := func(group string) {
			s := groups[group]
			s.xs, s.ys = append(s.xs, r.Float("audits")), append(s.ys, r.Float("overstatement"))
			s.names = append(s.names, r.String("policy"))
			groups[group] = s
		}
		source := r.String("source")
		if r.Bool("chosen") {
			add(chosenSpots)
		}
		switch {
		case r.Missing("upper_bound"):
			add(unboundedSpots)
		case r.Bool("chosen") && source == design.FromSearch:
			add(design.FromFrontier)
		default:
			add(source)
		}
	})
	return groups, err
}
