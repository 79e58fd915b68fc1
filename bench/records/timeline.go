package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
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

// timeline lays out a record. Its blank periods show the calendar, but unless it has
// no others they neither begin nor end it, as a file may hold rows for periods to come.
func (p *auditPlan) timeline(record []Round, blank []string) (timeline, error) {
	start, asked := p.options.Start, p.options.Period
	labels := append(lists.Map(record, func(r Round) string { return r.Period }), blank...)
	c, err := p.calendarOf(labels)
	if err != nil {
		return timeline{}, err
	}
	rounds := lists.Map(c.labels, func(label string) Round { return Round{Period: label, Reported: math.NaN()} })
	for i, r := range record {
		if i > 0 && c.places[i] <= c.places[i-1] {
			return timeline{}, fmt.Errorf("%s follows %s; give each period once, in time order", r.Period, labels[i-1])
		}
		rounds[c.places[i]] = r
	}
	first := c.places[0]
	if start != "" {
		first = c.places[len(labels)]
	}
	coming := first
	if record != nil {
		coming = c.places[len(record)-1] + 1
	}
	if asked != "" {
		coming = c.places[len(c.places)-1]
	}
	switch {
	case coming >= first:
	case asked == "":
		coming = first
	case start == "":
		return timeline{}, fmt.Errorf("its record begins after %s", option.Period.Is(asked))
	default:
		return timeline{}, fmt.Errorf("%s is before %s", option.Period.Is(asked), option.Start.Is(start))
	}
	return timeline{past: rounds[first:coming], coming: c.labels[coming], uneven: c.uneven}, nil
}

// calendar is the periods from the earliest of some labels to the one after the latest.
type calendar struct {
	labels []string
	places []int // of a record's labels, then of the start and the coming period if they are given
	uneven bool
}

// calendarOf works out each calendar once, as most firms share one.
func (p *auditPlan) calendarOf(labels []string) (c *calendar, err error) {
	id := strings.Join(labels, "\x00")
	if p.calendars[id] != nil {
		return p.calendars[id], nil
	}
	named := slices.DeleteFunc([]string{p.options.Start, p.options.Period}, func(s string) bool { return s == "" })
	p.calendars[id], err = layOut(labels, named)
	return p.calendars[id], err
}

func layOut(labels, named []string) (*calendar, error) {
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
	c := &calendar{uneven: filled == nil}
	if c.uneven {
		own := slices.SortedFunc(slices.Values(periods[:len(labels)]), period.Compare)
		spoilsCadence := period.Calendar(own, tabular.MaxPeriods) != nil
		if spoilsCadence || len(named) > 0 && overlap(sorted) {
			return nil, unlike
		}
		filled = sorted
	}
	c.labels = lists.Map(filled, func(p period.Period) string { return p.Label })
	c.places = lists.Map(periods, func(p period.Period) int {
		place, _ := slices.BinarySearchFunc(filled, p, period.Compare)
		return place
	})
	if c.uneven {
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
func inOrderGiven(labels []string) *calendar {
	c, known := &calendar{uneven: true}, map[string]int{}
	for _, label := range labels {
		if _, seen := known[label]; !seen || label == "" {
			known[label], c.labels = len(c.labels), append(c.labels, label)
		}
		c.places = append(c.places, known[label])
	}
	c.addUnnamedNext()
	return c
}

func (c *calendar) addUnnamedNext() { c.labels = append(c.labels, "after "+c.labels[len(c.labels)-1]) }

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
		case r.unreported() && r.Audited && !math.IsNaN(r.Reference):
			seen.Reported = r.Reference
		case r.unreported():
			seen.Reported = last.Reported
		}
		if math.IsNaN(r.Reference) {
			seen.Reference = seen.Reported
		}
		last = seen
		seen.Reported, seen.Reference = world.Better.Mirror(seen.Reported), world.Better.Mirror(seen.Reference)
		return seen
	})
}
