package records

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// SampleGoal is what the auditor's own samples should be able to show.
type SampleGoal struct {
	// Gap is the steady overstatement to detect, and Level the true share.
	Gap, Level float64
	// N is the size of the firm's sample. Epsilon, DesignEffect and ExtraSD are as in [AuditOptions].
	N                              int
	Epsilon, DesignEffect, ExtraSD float64
	// Power is the chance of listing such a firm. It defaults to 0.8.
	Power float64
	// FDR is as in [PanelOptions], and Overstating is the share of the firms that
	// you expect to overstate by Gap. If that is 0 the firm is judged alone, and FDR
	// is the chance that it is listed though honest.
	FDR, Overstating float64
}

// SampleSizes answers "how large must my own sample be?" for a firm that is judged
// as [AuditPanel] judges it. For each number of audits, by default 1 to 12, it gives
// reference_n, the size that each needs; cases, their total; and best_power, the
// power with an exact reference. The sizes are missing where even that falls short.
func SampleSizes(goal SampleGoal, audits ...int) (*frames.Frame, error) {
	if err := goal.check(audits); err != nil {
		return nil, err
	}
	goal.Power, goal.FDR = cmp.Or(goal.Power, 0.8), cmp.Or(goal.FDR, oversight.DefaultFDR)
	if len(audits) == 0 {
		audits = []int{1, 2, 3, 4, 5, 6, 8, 10, 12}
	}
	sizes := lists.Map(audits, goal.referenceN)
	cases := make([]int, len(audits))
	for i := range cases {
		cases[i] = audits[i] * sizes[i]
	}
	hopeless := func(i int) bool { return sizes[i] == 0 }
	answer := tables.Of(
		frames.Ints("audits", audits),
		frames.Ints("reference_n", sizes).WithMissing(hopeless),
		frames.Ints("cases", cases).WithMissing(hopeless),
		frames.Floats("best_power", lists.Map(audits, func(k int) float64 { return goal.power(k, 0) })).WithDecimals(2))
	title := fmt.Sprintf("The auditor's sample that lists a firm overstating by %s, with chance %s",
		rounding.Exact(goal.Gap), rounding.Exact(goal.Power))
	answer = answer.WithTitle(title).WithNotes(goal.assumptions())
	if slices.Contains(sizes, 0) {
		answer = answer.WithNotes("Where there is no size, none is enough: the firm's own honest error hides " +
			"the gap, and only more audits help.")
	}
	return answer, nil
}

func (g SampleGoal) check(audits []int) error {
	belowOne := func(x float64) bool { return x >= 0 && x < 1 }
	switch {
	case !(g.Level > 0 && g.Level < 1):
		return option.Errorf("the goal's Level, the true share, must be above 0 and below 1, not %v", g.Level)
	case !(g.Gap > g.Epsilon && g.Level+g.Gap <= 1):
		return option.Errorf("the goal's Gap must be above its Epsilon of %v and at most 1 - Level, not %v",
			g.Epsilon, g.Gap)
	case g.N < 1:
		return option.Errorf("the goal's N, the size of the firm's sample, must be at least 1, not %d", g.N)
	case !belowOne(g.Power) || !belowOne(g.FDR) || !belowOne(g.Overstating):
		return option.Errorf("the goal's Power, FDR and Overstating must be shares below 1, not %v, %v and %v",
			g.Power, g.FDR, g.Overstating)
	case slices.ContainsFunc(audits, func(k int) bool { return k < 1 || k > tabular.MaxPeriods }):
		return option.Errorf("each number of audits must be from 1 to %d, not %v", tabular.MaxPeriods, audits)
	}
	return judge.Options{Epsilon: g.Epsilon, DesignEffect: g.DesignEffect, ExtraSD: g.ExtraSD}.Check()
}

func (g SampleGoal) assumptions() string {
	among := "judged alone, with a chance of " + rounding.Exact(g.FDR) + " of a false alarm"
	if g.Overstating > 0 {
		among = fmt.Sprintf("one of many, a share %s of them overstating, at a false-discovery rate of %s",
			rounding.Exact(g.Overstating), rounding.Exact(g.FDR))
	}
	return fmt.Sprintf("The firm is %s. Its truth is %s, its sample %d, its design effect %s and its "+
		"extra deviation %s. If your own sample is not a simple random one, multiply the sizes by its design effect.",
		among, rounding.Digits(g.Level, 3), g.N, rounding.Digits(max(g.DesignEffect, 1), 4), rounding.Digits(g.ExtraSD, 3))
}

// cutOff is the p-value up to which a firm is listed. Among many firms it is the
// FDR times the share that is listed, honest ones included.
func (g SampleGoal) cutOff() float64 {
	if g.Overstating == 0 {
		return g.FDR
	}
	return g.FDR * g.Overstating * g.Power / (1 - g.FDR*(1-g.Overstating))
}

// power is the chance of a p-value below the cut-off. A referenceN of 0 is an exact reference.
func (g SampleGoal) power(audits, referenceN int) float64 {
	model := pooling.Model{DesignEffect: max(g.DesignEffect, 1), ExtraSD: g.ExtraSD, Epsilon: g.Epsilon}
	typical := honest.Audit{Reported: g.Level + g.Gap, N: g.N, Reference: g.Level, ReferenceN: referenceN}
	return model.Power(typical, audits, g.cutOff())
}

// referenceN returns the smallest size that has the power, or 0.
func (g SampleGoal) referenceN(audits int) int {
	const largest = 1 << 30
	tooSmall := sort.Search(largest, func(n int) bool { return g.power(audits, n+1) >= g.Power })
	if tooSmall == largest {
		return 0
	}
	return tooSmall + 1
}
