package bench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/config/yamltree"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

// Table returns the fresh check of the chosen policy, as design.csv does.
func (d *Designed) Table() *frames.Frame {
	columns := []frames.Column{frames.Strings("policy", []string{d.Policy.Name()})}
	for _, figure := range []struct {
		name string
		Estimate
	}{
		{"audits", d.Audits}, {"false_alarms", d.FalseAlarms}, {"overstatement", d.Overstatement},
		{"detection_rate", d.DetectionRate}, {"overstatement_riskless", d.Riskless}, {"overstatement_blind", d.Blind},
	} {
		columns = append(columns, frames.Floats(figure.name, []float64{figure.Mean}), frames.Floats(figure.name+"_se", []float64{figure.SE}))
	}
	table, _ := frames.New(append(columns, frames.Strings("method", []string{d.method()}))...) // The names differ.
	title := fmt.Sprintf("The best policy found for %v audits and false alarms of %v, at a detection risk of %v", d.limits.audits, d.limits.falseAlarms, d.risk)
	return table.WithTitle(title).WithNotes(d.notes()...)
}

func (d *Designed) notes() []string {
	notes := []string{
		"Policy: " + yamltree.Inline(param.CatalogOf[policy.Policy]().Encode(d.Policy)),
		"Checked on fresh seeds with a fresh attack. A search gives a lower bound on the worst case.",
	}
	if r := d.winner.recipe; r != nil {
		if r.floor {
			notes = append(notes, fmt.Sprintf("It flags any report on fewer than %d cases, an honest one too; "+
				"set design.honest_n if firms may be smaller.", d.limits.honestN))
		}
		if r.judge.oneSided {
			notes = append(notes, "Its rule is one-sided: it never flags understatement.")
		}
	}
	if !d.limits.metBy(d.Audits, d.FalseAlarms) {
		notes = append(notes, "On the fresh seeds it is over the budget by more than sampling error.")
	}
	if !d.WithinRisk {
		notes = append(notes, "No plan that was found stays within the risk, honesty included; raise the risk.")
	}
	return notes
}

// Candidates returns every policy that was tried, best first, as frontier.csv does.
// These figures chose the policy, so quote those of [Designed.Table].
func (d *Designed) Candidates() *frames.Frame {
	var rows [][]any
	for _, c := range slices.SortedStableFunc(slices.Values(d.candidates), func(a, b *candidate) int { return cmp.Compare(a.worst, b.worst) }) {
		rows = append(rows, []any{c.name, c.source, c.audits.Mean, c.falseAlarms.Mean, c.worst, c.eligible, c == d.winner})
	}
	table, _ := frames.FromRows([]string{"policy", "source", "audits", "false_alarms", "overstatement", "eligible", "chosen"}, rows) // The rows fit.
	table, _ = table.WithDecimals(3, "audits", "false_alarms", "overstatement")
	return table.WithTitle("Policies tried").WithNotes("The search's own rough figures. A frontier row is the best recipe at another budget.")
}

// Figure draws the worst case against an honest firm's mean audits: the best recipe
// at several budgets, the other candidates, and the paper's policies as published,
// whatever their false alarms.
func (d *Designed) Figure() (*plotting.Figure, error) {
	type spots struct {
		xs, ys []float64
		names  []string
	}
	bySource := map[string]spots{}
	for _, c := range slices.SortedStableFunc(slices.Values(d.candidates), func(a, b *candidate) int { return cmp.Compare(a.audits.Mean, b.audits.Mean) }) {
		source, worst := c.source, c.worst
		if c == d.winner {
			if worst = d.Overstatement.Mean; c.recipe != nil {
				source = fromFrontier
			}
		}
		s := bySource[source]
		bySource[source] = spots{append(s.xs, c.audits.Mean), append(s.ys, worst), append(s.names, c.name)}
	}
	p := plotting.New(fmt.Sprintf("Worst case at a detection risk of %v", d.risk), "Mean audits of an honest firm", "Total overstatement")
	mark := func(label string, style plotting.Style, s spots) error {
		if len(s.xs) == 0 {
			return nil
		}
		return plotting.Points(p, label, style, s.xs, s.ys)
	}
	frontier, paper, own := bySource[fromFrontier], bySource[fromPaper], bySource[fromConfig]
	chosen := plotting.Series(3)
	chosen.Radius *= 2
	err := errors.Join(
		mark("other candidates", plotting.Guide(), bySource[fromSearch]),
		mark("the paper's", plotting.Series(1), paper),
		mark("the config's", plotting.Series(2), own),
		plotting.Line(p, "frontier", plotting.Series(0).WithMarkers(), frontier.xs, frontier.ys),
		plotting.Points(p, "chosen", chosen, []float64{d.Audits.Mean}, []float64{d.Overstatement.Mean}),
		plotting.Labels(p, slices.Concat(paper.xs, own.xs), slices.Concat(paper.ys, own.ys), slices.Concat(paper.names, own.names)))
	p.X.Min, p.Y.Min = 0, min(p.Y.Min, 0)
	return plotting.NewFigure(p), err
}
