package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/tabular"
)

// timeline is a firm's record as a policy counts it: a round for every period from
// the start, whether or not it has a row.
type timeline struct {
	past   []Round
	coming string
	// uneven says that the periods keep to no calendar, so each row is a round.
	uneven bool
}

func (o NextOptions) timeline(h *History) (timeline, error) {
	labels := lists.Map(h.Rounds, func(r Round) string { return r.Period })
	for _, named := range []string{o.Start, o.Period} {
		if named != "" {
			labels = append(labels, named)
		}
	}
	calendar, places, uneven, err := layOut(labels, len(h.Rounds))
	if err != nil {
		return timeline{}, err
	}
	rounds := lists.Map(calendar, func(label string) Round { return Round{Period: label, Reported: math.NaN()} })
	for i, r := range h.Rounds {
		if i > 0 && places[i] <= places[i-1] {
			return timeline{}, fmt.Errorf("%s follows %s; give each period once, in time order", r.Period, labels[i-1])
		}
		rounds[places[i]] = r
	}
	first, coming := places[0], places[len(h.Rounds)-1]+1
	if o.Start != "" {
		first = places[len(h.Rounds)]
	}
	if o.Period != "" {
		coming = places[len(places)-1]
	}
	if o.Start != "" && o.Period != "" && coming < first {
		return timeline{}, fmt.Errorf("--period %s is before --start %s", o.Period, o.Start)
	}
	if o.Period != "" && coming < first {
		return timeline{}, fmt.Errorf("its record begins after --period %s", o.Period)
	}
	coming = max(coming, first)
	return timeline{past: rounds[first:coming], coming: calendar[coming], uneven: uneven}, nil
}

// layOut returns the periods from the earliest label to the one after the latest,
// and each label's place among them. The labels after the first rows come from flags.
func layOut(labels []string, rows int) (calendar []string, places []int, uneven bool, err error) {
	periods, fault := period.Parse(labels, "")
	if fault != nil {
		if _, ownFault := period.Parse(labels[:rows], ""); ownFault == nil {
			return nil, nil, false, unlikeError(labels, rows)
		}
		calendar, places = inOrderGiven(labels)
		return calendar, places, true, nil
	}
	sorted := slices.Compact(slices.SortedFunc(slices.Values(periods), period.Compare))
	for i := 1; i < len(sorted); i++ {
		if len(labels) > rows && sorted[i].Overlaps(sorted[i-1]) {
			return nil, nil, false, unlikeError(labels, rows)
		}
	}
	filled := period.Calendar(sorted, tabular.MaxPeriods)
	uneven = filled == nil
	if uneven && len(labels) > rows && period.Calendar(periods[:rows], tabular.MaxPeriods) != nil {
		return nil, nil, false, unlikeError(labels, rows)
	}
	if uneven {
		filled = sorted
	}
	places = lists.Map(periods, func(p period.Period) int {
		place, _ := slices.BinarySearchFunc(filled, p, period.Compare)
		return place
	})
	calendar = lists.Map(filled, func(p period.Period) string { return p.Label })
	if uneven {
		calendar = withUnnamedNext(calendar)
	}
	return calendar, places, uneven, nil
}

func unlikeError(labels []string, rows int) error {
	return fmt.Errorf("--start and --period must be periods like the record's %s, not %s",
		labels[rows-1], tabular.List(labels[rows:]))
}

// inOrderGiven lays out labels that are no periods.
func inOrderGiven(labels []string) (calendar []string, places []int) {
	known := map[string]int{}
	for _, label := range labels {
		if _, seen := known[label]; !seen || label == "" {
			known[label], calendar = len(calendar), append(calendar, label)
		}
		places = append(places, known[label])
	}
	return withUnnamedNext(calendar), places
}

func withUnnamedNext(calendar []string) []string {
	return append(calendar, "after "+calendar[len(calendar)-1])
}

// observe returns the rounds as a policy sees them, which knows of no missing value
// and of no share above 1. A missing report or size repeats the one before, and an
// audit without a report finds no gap.
func observe(rounds []Round, world env.Env) []engine.Observed {
	last := engine.Observed{Reported: world.M0, N: world.NMax}
	return lists.Map(rounds, func(r Round) engine.Observed {
		seen := engine.Observed{
			Reported: min(r.Reported, 1), N: cmp.Or(max(r.N, 0), last.N),
			Audited: r.Audited, Reference: r.Reference, ReferenceN: r.ReferenceN,
		}
		switch {
		case r.unreported() && r.Audited:
			seen.Reported = r.Reference
		case r.unreported():
			seen.Reported = last.Reported
		}
		last = seen
		return seen
	})
}
