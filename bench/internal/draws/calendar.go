package draws

import (
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Calendar is the periods from the earliest of some labels to the one after the latest.
type Calendar struct {
	Labels []string
	Places []int // of a record's labels, then of the start and the coming period if they are given
	Uneven bool
}

// LayOut returns the calendar of a record's labels, and of the periods that options name.
func LayOut(labels, named []string) (*Calendar, error) {
	unlike := option.Start.Errorf("and %s must be periods like the record's %s, not %s",
		option.Period, labels[len(labels)-1], tabular.List(named))
	periods, fault := period.Parse(slices.Concat(labels, named), "")
	if fault != nil {
		if _, ownFault := period.Parse(labels, ""); ownFault == nil {
			return nil, unlike
		}
		return inOrderGiven(slices.Concat(labels, named)), nil
	}
	sorted := slices.Compact(slices.SortedFunc(slices.Values(periods), period.Compare))
	filled := period.Calendar(sorted, tabular.MaxPeriods)
	c := &Calendar{Uneven: filled == nil}
	if c.Uneven {
		own := slices.SortedFunc(slices.Values(periods[:len(labels)]), period.Compare)
		spoilsCadence := period.Calendar(own, tabular.MaxPeriods) != nil
		if spoilsCadence || len(named) > 0 && overlap(sorted) {
			return nil, unlike
		}
		filled = sorted
	}
	c.Labels = lists.Map(filled, func(p period.Period) string { return p.Label })
	c.Places = lists.Map(periods, func(p period.Period) int {
		place, _ := slices.BinarySearchFunc(filled, p, period.Compare)
		return place
	})
	if c.Uneven {
		c.addUnnamedNext()
	}
	return c, nil
}

func overlap(sorted []period.Period) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i].Overlaps(sorted[i-1]) {
			return true
		}
	}
	return false
}

// inOrderGiven lays out labels that are no periods.
func inOrderGiven(labels []string) *Calendar {
	c, known := &Calendar{Uneven: true}, map[string]int{}
	for _, label := range labels {
		if _, seen := known[label]; !seen || label == "" {
			known[label], c.Labels = len(c.Labels), append(c.Labels, label)
		}
		c.Places = append(c.Places, known[label])
	}
	c.addUnnamedNext()
	return c
}

func (c *Calendar) addUnnamedNext() { c.Labels = append(c.Labels, "after "+c.Labels[len(c.Labels)-1]) }
