package record

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Observation is a round as every rule, list and policy takes it: with the sizes that count, and
// mirrored so that higher is better. The Round keeps the real values, for tables and pages.
type Observation struct {
	Round
	Mirrored honest.Audit
}

// Observe takes a round with the sizes that it has.
func Observe(r Round, better env.Better) Observation {
	return Observation{r, honest.Audit{
		Reported: better.Mirror(r.Reported), N: r.N, Reference: better.Mirror(r.Reference), ReferenceN: r.ReferenceN,
	}}
}

// Observed returns the firm with its observations, or with its fault. An audit without a size takes the firm's smallest.
func (f Firm) Observed(better env.Better) Firm {
	if f.Err = f.Fault(); f.Err != nil {
		return f
	}
	smallest := math.MaxInt
	for _, r := range f.Rounds {
		if r.N > 0 {
			smallest = min(smallest, r.N)
		}
	}
	var guessed []string
	f.Seen = make([]Observation, len(f.Rounds))
	for t, r := range f.Rounds {
		if r.Compared() && r.N == 0 {
			r.N, guessed = smallest, append(guessed, r.Period)
		}
		if r.N == math.MaxInt {
			f.Seen, f.Err = nil, option.Errorf("round %d (%s) was audited, but no period has an n; "+
				"fill it in, or give a number, as in %s", t, r.Period, option.N.Is("1000"))
			return f
		}
		f.Seen[t] = Observe(r, better)
	}
	f.Notes = slices.Concat(f.Notes, note.SizeGuessed.In(guessed))
	return f
}

// ObservedUnder is [Firm.Observed] under a config.
func (f Firm) ObservedUnder(terms env.Terms) Firm {
	f.Seen = lists.Map(f.Rounds, func(r Round) Observation { return ObserveUnder(r, terms) })
	return f
}

// ObserveUnder takes a round under a config. An audit without a size takes the smallest that is
// allowed, and none counts for more than the largest.
func ObserveUnder(r Round, terms env.Terms) Observation {
	if r.Audited {
		r.N, r.ReferenceN = cmp.Or(r.N, terms.NMin), cmp.Or(r.ReferenceN, terms.ReferenceN)
	}
	o := Observe(r, terms.Better)
	o.Mirrored.N = min(r.N, terms.NMax)
	return o
}

// Allowed returns the observation as a bound covers it: a report of 100% at most, on a size within the terms.
func (o Observation) Allowed(terms env.Terms) Observation {
	o.Mirrored = o.Mirrored.Clipped()
	if o.N > 0 {
		o.Mirrored.N = max(o.Mirrored.N, terms.NMin)
	}
	return o
}

// Audits returns the observations that have both a report and a reference.
func Audits(seen []Observation) (audits []honest.Audit) {
	for _, o := range seen {
		if o.Compared() {
			audits = append(audits, o.Mirrored)
		}
	}
	return audits
}

// LargestPlausible is the most that a share with a wrong denominator comes to.
const LargestPlausible = 2

// PlausibleAudits is [Audits] without reports far above 100%, unless there are no others. One such
// slip would widen a firm's interval so far as to take it off the list.
func PlausibleAudits(seen []Observation) (audits []honest.Audit) {
	for _, o := range seen {
		if o.Compared() && o.Reported <= LargestPlausible {
			audits = append(audits, o.Mirrored)
		}
	}
	if audits == nil {
		return Audits(seen)
	}
	return audits
}

// Rare is the share below which digits and advice follow the scale of the data.
const Rare = 0.01

// TypicalShare returns the median of the shares between 0 and 1, or a half if there are none.
func TypicalShare(shares []float64) float64 {
	inside := slices.DeleteFunc(slices.Clone(shares), func(x float64) bool { return !(x > 0 && x < 1) })
	if len(inside) == 0 {
		return 0.5
	}
	slices.Sort(inside)
	return inside[len(inside)/2]
}

// MedianSize is that of the sizes that are known, or 0.
func MedianSize(sizes []float64) int {
	known := slices.DeleteFunc(slices.Clone(sizes), func(n float64) bool { return !(n > 0 && n <= 1e15) })
	if len(known) == 0 {
		return 0
	}
	return max(int(math.Round(lists.Median(known))), 1)
}

// Observed returns the file with every firm observed.
func (f File) Observed(better env.Better) File {
	f.Firms = lists.Map(f.Firms, func(firm Firm) Firm { return firm.Observed(better) })
	return f
}
