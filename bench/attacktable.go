package bench

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

func (w WorstCase) bounded() bool { return !math.IsInf(w.UpperBound, 1) }

func (w WorstCase) method() string {
	switch {
	case w.Exact:
		return "exact"
	case w.bounded():
		return "bounded"
	}
	return "search"
}

// boundColumn is empty where there is no bound. It rounds up, so that what is printed is still a bound.
func boundColumn(bounds []float64) frames.Column {
	const digits = 5
	return frames.Floats("upper_bound", lists.Map(bounds, func(bound float64) float64 {
		if math.IsInf(bound, 1) {
			return math.NaN()
		}
		scale := math.Pow(10, digits-1-math.Floor(math.Log10(max(math.Abs(bound), 1e-9))))
		return math.Ceil(bound*scale) / scale
	}))
}

// Table returns one row for each policy, with the columns of attack.csv.
func (w *WorstCases) Table() *frames.Frame {
	cases := w.Cases
	names := lists.Map(cases, func(c WorstCase) string { return c.Policy.Name() })
	table, _ := frames.New(slices.Concat( // The names differ and the lengths agree.
		[]frames.Column{frames.Strings("policy", names)},
		estimateColumns("overstatement", cases, func(c WorstCase) Estimate { return c.Overstatement }),
		estimateColumns("detection_rate", cases, func(c WorstCase) Estimate { return c.DetectionRate }),
		[]frames.Column{frames.Strings("method", lists.Map(cases, WorstCase.method))},
		estimateColumns("overstatement_blind", cases, func(c WorstCase) Estimate { return c.Blind }),
		[]frames.Column{
			frames.Bools("within_risk", lists.Map(cases, func(c WorstCase) bool { return c.WithinRisk })),
			frames.Ints("seeds", lists.Map(cases, func(c WorstCase) int { return c.Seeds.Len() })),
			boundColumn(lists.Map(cases, func(c WorstCase) float64 { return c.UpperBound })),
		},
		estimateColumns("false_alarms", cases, func(c WorstCase) Estimate { return w.falseAlarms[c.Policy.Name()] }),
	)...)
	title := fmt.Sprintf("Worst-case total %s at %s of %v%s",
		prose.For(w.cfg.Env.Better).Overstatement, w.opts.aRisk(), w.opts.Risk, w.opts.whose())
	return table.WithTitle(title).WithNotes(w.notes()...)
}

func (o AttackOptions) aRisk() string {
	if o.AddedRisk {
		return "an added risk"
	}
	return "a detection risk"
}

func (o AttackOptions) whose() string {
	if o.Blind {
		return ", for a firm that does not react to past audits"
	}
	return ""
}

func (w *WorstCases) notes() []string {
	notes := []string{
		"overstatement is what the best plan found gets; no firm can get more than upper_bound on average.",
		"exact: within 0.25% of a proven upper bound. bounded: the worst case lies between the two. " +
			"search: it may be far above the plan.",
	}
	notes = append(notes, prose.MirrorNotes(w.cfg.Env.Better)...)
	if !w.opts.Blind {
		notes = append(notes, "overstatement_blind is for a firm that does not react to past audits.")
	} else if slices.ContainsFunc(w.Cases, WorstCase.bounded) {
		notes = append(notes, "upper_bound also covers firms that do react.")
	}
	if w.opts.Risk == 0 && w.cfg.Env.ReferenceN > 0 {
		notes = append(notes, "A sampled reference leaves no report entirely safe: "+
			"a risk of 0 means no flag on the seeds that chose the plan.")
	}
	for _, c := range w.Cases {
		notes = append(notes, c.notes(w.opts)...)
	}
	return notes
}

func (w WorstCase) notes(opts AttackOptions) (notes []string) {
	name := w.Policy.Name()
	if w.noBound != "" {
		notes = append(notes, fmt.Sprintf("There is no upper bound for %s, as %s.", name, w.noBound))
	}
	if w.allowed > opts.Risk {
		notes = append(notes, fmt.Sprintf("%s flags the exact truth in %.3g of trials, "+
			"so the detection rate may be %.3g.",
			name, w.allowed-opts.Risk, w.allowed))
	}
	if w.Overstatement.Mean > w.UpperBound && w.WithinRisk {
		notes = append(notes, fmt.Sprintf("The plan for %s is above the bound by sampling error, "+
			"in its overstatement and in its risk.", name))
	}
	if !w.WithinRisk {
		notes = append(notes, fmt.Sprintf("No plan that was found stays within the risk under %s, honesty included; "+
			"its row is the plan that is detected least.", name))
	}
	return notes
}
