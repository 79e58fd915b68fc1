package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/search/design"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Table returns the fresh check of the chosen policy, as design.csv does. Its first
// note is the policy in words.
func (d *Designed) Table() *frames.Frame {
	if d.Policy == nil {
		return new(frames.Frame)
	}
	labelled := func(c frames.Column, label string) frames.Column { return c.WithMeta(frames.Meta{Label: label}) }
	estimate := func(name, label string, e Estimate) []frames.Column {
		columns := estimateColumns(name, []Estimate{e}, func(e Estimate) Estimate { return e })
		return []frames.Column{labelled(columns[0], label), columns[1]}
	}
	var lasting []frames.Column
	if d.FalseAlarmsIfErrorLasts != nil {
		lasting = estimate(lastingErrorColumn, "False alarms if half of honest variance lasts", *d.FalseAlarmsIfErrorLasts)
	}
	table, _ := frames.New(slices.Concat( // The names differ.
		[]frames.Column{labelled(frames.Strings("policy", []string{d.Policy.Name()}), "Policy, in words below")},
		estimate("audits", "Mean audits of an honest firm", d.Audits),
		estimate("false_alarms", "False alarms", d.FalseAlarms),
		estimate("overstatement", "Overstatement of the best plan found", d.Overstatement),
		estimate("detection_rate", "Detection rate of that plan", d.DetectionRate),
		estimate("overstatement_riskless", "Overstatement with no added risk", d.Riskless),
		estimate("overstatement_blind", "Overstatement of a firm that ignores past audits", d.Blind),
		[]frames.Column{
			labelled(frames.Strings("method", []string{d.method()}), "Method"),
			labelled(boundColumn([]float64{d.UpperBound}), "Upper bound on a firm's mean total overstatement"),
			labelled(frames.Floats("drift", []float64{d.Drift}), "Size of a small, noisy drift"),
		},
		estimate("power", "Power against that drift", d.Power),
		estimate(twiceErrorColumn, "False alarms if honest error is doubled", d.FalseAlarmsIfErrorDoubled),
		lasting)...)
	return table.WithTitle(d.title()).WithNotes(d.notes...)
}

func (d *Designed) title() string {
	return fmt.Sprintf("The best policy found for %v audits and false alarms of %v, at an added risk of %v",
		d.limits.audits, d.limits.falseAlarms, d.risk)
}

// String returns the policy in words and then its figures, one on a line, as design.txt does.
func (d *Designed) String() string {
	if d.Policy == nil || len(d.notes) == 0 {
		return "There is no design.\n"
	}
	bound := "none"
	if !math.IsInf(d.UpperBound, 1) {
		bound = fmt.Sprintf("%.3g", rounding.Up(d.UpperBound, 3))
	}
	line := func(label string, value any) string { return fmt.Sprintf("%-52s%v", label, value) }
	gain := prose.For(d.cfg.Env.Better).Overstatement
	var lasting []string
	if d.FalseAlarmsIfErrorLasts != nil {
		lasting = append(lasting, line("  if half of its variance lasts from round to round", *d.FalseAlarmsIfErrorLasts))
	}
	lines := slices.Concat([]string{
		d.title(), "", strings.ReplaceAll(d.notes[0], ". ", ".\n"), "",
		line("Upper bound on a firm's mean total "+gain, bound),
		line(prose.Capital(gain)+" of the best plan found", d.Overstatement),
		line("  that plan's detection rate", d.DetectionRate),
		line(prose.Capital(gain)+" with no added risk", d.Riskless),
		line("Mean audits of an honest firm", d.Audits),
		line("False alarms", d.FalseAlarms),
		line("  if honest error is twice what was assumed", d.FalseAlarmsIfErrorDoubled),
	}, lasting, []string{
		line(fmt.Sprint("Power against a noisy drift of ", d.Drift), d.Power), "",
	}, d.notes[1:])
	if firms := float64(d.firms); firms > 0 {
		lines = append(lines, "", fmt.Sprintf("If all %d firms of the roster are honest, about %.1f are flagged at some "+
			"time, and there are %.1f audits a period on average.",
			d.firms, d.FalseAlarms.Mean*firms, d.Audits.Mean*firms/float64(d.cfg.Env.Horizon)))
	}
	return strings.Join(lines, "\n") + "\n"
}

// explain returns the policy in words, and what a reader must know before adopting it.
func (d *Designed) explain(problem *design.Problem, winner *design.Candidate, tried []*design.Candidate) []string {
	hasOwnFloor := winner.Source == design.FromSearch && d.limits.honestN > d.cfg.Env.NMin
	enforced := " Flag an audit that finds no report"
	if !hasOwnFloor {
		enforced += fmt.Sprintf(", or one on fewer than %d cases", d.cfg.Env.NMin)
	}
	enforced += fmt.Sprintf(". Judge a report on more than %d cases as one on that many.", d.cfg.Env.NMax)
	notes := []string{inWords(d.Policy, problem.Game.Terms()) + enforced, d.firmsNote()}
	if hasOwnFloor {
		notes = append(notes, "The floor flags an honest firm too; lower design.honest_n if firms may be smaller.")
	}
	if !winner.Bounded() {
		notes = append(notes, fmt.Sprintf("No policy within the budget has an upper bound, as %s. They were ranked by "+
			"a search, which may have missed much: the worst case is at least what is shown.", winner.Why))
	}
	rival := design.Rival(tried, winner)
	if rival != nil {
		notes = append(notes, fmt.Sprintf("Another policy has far more power, about %.2f, and an upper bound of %.3g. "+
			"Weigh it against the winner. It reads: %s",
			rival.Power.Mean, rounding.Up(rival.Bound, 3), inWords(rival.Policy, problem.Game.Terms())))
	}
	for _, c := range tried {
		if winner.Bounded() && c.Eligible && !c.Bounded() && c.Found < winner.Bound {
			notes = append(notes, fmt.Sprintf("Another policy may be better: %q, with a power of about %.2f. The best "+
				"plan found against it gets %.3g. It was passed over, because nothing proves that no plan gets more: "+
				"it has no upper bound, as %s.", c.Name, c.Power.Mean, c.Found, c.Why))
			break
		}
	}
	if !problem.MetBy(design.Outcome{Audits: engine.Estimate(d.Audits), FalseAlarms: engine.Estimate(d.FalseAlarms)}) {
		notes = append(notes, "On the fresh seeds it is over the budget by more than sampling error.")
	}
	if !d.WithinRisk {
		notes = append(notes, "No plan that was found stays within the risk, honesty included; raise the risk.")
	}
	return append(notes, prose.MirrorNotes(d.cfg.Env.Better)...)
}

// inWords describes a policy so that it can be carried out from the words alone.
func inWords(p policy.Policy, terms env.Terms) string {
	ready, err := rule.Prepare(policy.RuleOf(p), terms)
	if err != nil {
		return policy.DescribeFor(p, terms.Better)
	}
	known := cmp.Or(outline.OfRule(ready, terms), &outline.Rule{})
	return strings.TrimSpace(policy.DescribeFor(p, terms.Better) + " " + known.Details)
}

func (d *Designed) firmsNote() string {
	firms := fmt.Sprintf("an honest firm of %d cases", d.limits.honestN)
	if d.limits.honestN < d.cfg.Env.NMax {
		firms = fmt.Sprintf("the worst off among honest firms of %d to %d cases", d.limits.honestN, d.cfg.Env.NMax)
	}
	if d.cfg.Epsilon > 0 && d.cfg.Honest == nil {
		firms += fmt.Sprintf(", with the tolerated bias of %v,", d.cfg.Epsilon)
	}
	words := prose.For(d.cfg.Env.Better)
	return fmt.Sprintf("Audits and false alarms are simulated on fresh seeds, for %s in this environment. "+
		"Power is how often it flags a firm that %s %v %s an honest sample.", firms, words.Adds, d.Drift, words.To)
}

// Candidates returns every policy that was tried, as frontier.csv does: by upper bound,
// and then those without one. These figures chose the policy, so quote those of [Designed.Table].
func (d *Designed) Candidates() *frames.Frame {
	if d.candidates == nil {
		return new(frames.Frame)
	}
	return d.candidates
}

func candidatesTable(tried []*design.Candidate) *frames.Frame {
	var rows [][]any
	var bounds []float64
	for _, c := range tried {
		rows = append(rows, []any{
			c.Name, c.Source, c.Audits.Mean, c.FalseAlarms.Mean, c.Worst(), c.Eligible, c.Chosen, c.Power.Mean,
		})
		bounds = append(bounds, c.Bound)
	}
	names := []string{"policy", "source", "audits", "false_alarms", "overstatement", "eligible", "chosen", "power"}
	table, _ := frames.FromRows(names, rows) // The rows fit.
	table, _ = table.WithColumns(boundColumn(bounds))
	table, _ = table.Chain().WithDecimals(3, "audits", "false_alarms", "overstatement", "upper_bound", "power").Frame()
	return table.WithTitle("Policies tried").WithNotes(
		"The search's own rough figures. A frontier row is the best recipe at another budget.",
		"overstatement is the upper bound, or where there is none the most that a search found.")
}
