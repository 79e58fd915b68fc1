package campaign

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// timeline is a firm's record as a policy counts it: a round for every period from
// the start, whether or not it has a row.
type timeline struct {
	past   []record.Round
	coming string
	// uneven says that the periods keep to no calendar, so each row is a round.
	uneven bool
}

// timeline lays out a record. Its blank periods show the calendar, but unless it has
// no others they neither begin nor end it, as a file may hold rows for periods to come.
func (p *Plan) timeline(filed []record.Round, blank []string) (timeline, error) {
	start, asked := p.options.Start, p.options.Period
	labels := append(lists.Map(filed, func(r record.Round) string { return r.Period }), blank...)
	c, err := p.calendarOf(labels)
	if err != nil {
		return timeline{}, err
	}
	rounds := lists.Map(c.Labels, record.Empty)
	for i, r := range filed {
		if i > 0 && c.Places[i] <= c.Places[i-1] {
			return timeline{}, option.Errorf("%s follows %s; give each period once, in time order", r.Period, labels[i-1])
		}
		rounds[c.Places[i]] = r
	}
	first := c.Places[0]
	if start != "" {
		first = c.Places[len(labels)]
	}
	coming := first
	if filed != nil {
		coming = c.Places[len(filed)-1] + 1
	}
	if asked != "" {
		coming = c.Places[len(c.Places)-1]
	}
	switch {
	case coming >= first:
	case asked == "":
		coming = first
	case start == "":
		return timeline{}, option.Errorf("its record begins after %s", option.Period.Is(asked))
	default:
		return timeline{}, option.Errorf("%s is before %s", option.Period.Is(asked), option.Start.Is(start))
	}
	return timeline{past: rounds[first:coming], coming: c.Labels[coming], uneven: c.Uneven}, nil
}

// calendarOf works out each calendar once, as most firms share one.
func (p *Plan) calendarOf(labels []string) (c *draws.Calendar, err error) {
	id := strings.Join(labels, "\x00")
	if p.calendars[id] != nil {
		return p.calendars[id], nil
	}
	named := slices.DeleteFunc([]string{p.options.Start, p.options.Period}, func(s string) bool { return s == "" })
	p.calendars[id], err = draws.LayOut(labels, named)
	return p.calendars[id], err
}

// filledIn returns the rounds as a policy sees them, which knows of no missing value
// and of no share above 1. A missing report or size repeats the one before, and an
// audit without a report finds no gap.
func (p *Plan) filledIn(rounds []record.Observation) []engine.Observed {
	last := honest.Audit{Reported: p.terms.Better.Mirror(p.world.M0), N: p.terms.NMax}
	return lists.Map(rounds, func(r record.Observation) engine.Observed {
		seen := r.Mirrored.Clipped()
		seen.N = cmp.Or(max(seen.N, 0), last.N)
		switch {
		case r.Unreported() && !math.IsNaN(r.Found()):
			seen.Reported = seen.Reference
		case r.Unreported():
			seen.Reported = last.Reported
		}
		if math.IsNaN(r.Reference) {
			seen.Reference = seen.Reported
		}
		last = seen
		return engine.Observed{Audit: seen, Audited: r.Audited}
	})
}
