package planner

import (
	"context"
	"math"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/probe"
)

// surroundings are what one firm takes as given, by period: the other firms, and the surprise from which
// a report is audited for cause.
type surroundings struct {
	firms    [][]allocator.Firm
	place    int // its own among those
	triggers []float64
}

// watch sees what surrounds a firm while all cheats play an attack.
func (s Search) watch(ctx context.Context, played Attack) (*surroundings, error) {
	horizon := s.Population.Env.Horizon
	seen := &surroundings{firms: make([][]allocator.Firm, horizon), triggers: make([]float64, horizon)}
	watched := s.Population.Playing(s.Allocator, played.Group)
	watched.Watch = func(t, cheat int, books *oversight.Books, draw oversight.Draw) {
		seen.firms[t], seen.place = append(seen.firms[t][:0], books.Firms...), cheat
		trigger := math.Inf(1)
		for _, place := range draw.ForCause {
			trigger = min(trigger, draw.Reports[place].Surprise)
		}
		seen.triggers[t] += trigger / float64(s.Seeds.Len())
	}
	_, err := watched.Run(ctx, s.Seeds, 1)
	return seen, err
}

// standing is a firm before a period: its real dossier, and its audits.
type standing struct {
	oversight.Dossier
	t, audits, last int
}

// cell holds the standings that are taken as one.
type cell struct{ t, evidence, suspicion, audits, wait int8 }

// induction finds by backward induction what each standing is worth to a firm that stays below a bar.
type induction struct {
	*surroundings
	books  *oversight.Books
	allot  allocator.Allocator
	budget int // of the random audits
	bar    float64
	values map[cell]float64
	// solving is set while values may still be added.
	solving bool
}

// moves are biases in standard errors, on each of the sizes.
var moves = [3][]float64{
	{0.5, 1, 1.5, 2, 2.4, 2.8, 3.2, 3.6, 4, 4.5, 5, unlimited}, {1, 1.5, 2, 2.5, 3, 3.5, 4, 5}, {-8, -5, -3, -1, 0, 1},
}

func (s Search) induce(seen *surroundings, bar float64) Attack {
	in := &induction{
		surroundings: seen, books: oversight.New(s.Population.Rules()), allot: s.Population.Allocators[s.Allocator],
		bar: bar, values: map[cell]float64{}, solving: true,
	}
	in.budget = s.Population.Budget - oversight.AuditsForCause(in.allot, s.Population.Budget)
	in.value(standing{Dossier: in.books.NewDossier(oversight.Entrant{}, 0), last: -1})
	in.solving = false
	return s.attack("backward induction on its own evidence", in.report)
}

func (in *induction) cellOf(st *standing) cell {
	step := func(x, width float64) int8 { return int8(min(max(math.Round(math.Log(x)/width), -12/width), 12/width)) }
	const longestWait, mostAudits = 3, 3
	c := cell{t: int8(st.t), evidence: step(in.books.IfErrorIsAsStated(&st.Dossier, st.t), 0.4), suspicion: step(st.Suspicion, 1)}
	c.audits = int8(min(st.audits, mostAudits))
	if in.books.Method == oversight.Version2 { // The forecast ages.
		c.audits, c.wait = min(c.audits, 1), int8(min(st.t-st.last, longestWait))
	}
	return c
}

// value is what a firm can still expect to gain.
func (in *induction) value(st standing) float64 {
	if st.t == in.books.Terms.Horizon {
		return 0
	}
	c := in.cellOf(&st)
	if value, known := in.values[c]; known {
		return value
	}
	if !in.solving {
		return in.nearest(c)
	}
	terms, truth := &in.books.Terms, in.books.Level
	options, unaudited := in.options(st, truth, terms, nil, in.books)
	_, ofTruth, deviation := in.books.Expect(&st.Dossier, st.t)
	chance, value := in.chance(&st), 0.0
	// The firm knows how far its truth lies from what is expected. These are the middles of five equal slices of that.
	for _, z := range []float64{-1.28, -0.52, 0, 0.52, 1.28} {
		_, worth := in.best(options, unaudited, chance, in.triggers[st.t], truth-z*ofTruth, deviation)
		value += worth / 5
	}
	in.values[c] = value
	return value
}

// nearest stands in for a cell that the induction did not reach.
func (in *induction) nearest(c cell) float64 {
	for reach := int8(0); reach < 8; reach++ {
		for _, off := range [][2]int8{{0, 1}, {0, -1}, {1, 0}, {1, 1}, {-1, 0}, {-1, -1}} {
			near := c
			near.evidence, near.suspicion = c.evidence+reach*off[0], c.suspicion+max(reach/2, 1)*off[1]
			if value, known := in.values[near]; known {
				return value
			}
		}
	}
	return 0
}

// chance asks the allocator, among the firms that were seen.
func (in *induction) chance(st *standing) float64 {
	firms := in.firms[st.t]
	own := &firms[in.place]
	own.Audits, own.Last, own.Evidence, own.Listed = st.audits, st.last, st.Suspicion, false
	return in.allot.Chances(allocator.Period{T: st.t, Budget: in.budget, Firms: firms})[in.place]
}

// option is a report, with what the future is worth if it is audited at random, or for cause.
type option struct {
	probe.Report
	gain, shrinkage, ifDrawn, ifForCause float64
}

// options returns the moves and some more reports, and the worth of a period without an audit.
func (in *induction) options(st standing, truth float64, terms *env.Terms, more []probe.Report, books *oversight.Books,
) (options []option, unaudited float64) {
	reports := more
	for size, n := range sizes(terms) {
		unit := errorOf(terms, truth, n)
		for _, bias := range moves[size] {
			reports = append(reports, probe.Report{Value: truth + terms.Epsilon + bias*unit, N: n})
		}
	}
	st.t++
	after := func(report probe.Report, grounds oversight.Grounds) float64 {
		next := st
		next.audits, next.last = st.audits+1, st.t-1
		books.Add(&next.Dossier, oversight.Finding{T: st.t - 1, Chosen: grounds, Audit: honest.Audit{
			Reported: report.Value, N: report.N, Reference: truth, ReferenceN: terms.ReferenceN,
		}})
		if books.IfErrorIsAsStated(&next.Dossier, st.t) >= in.bar && (in.solving || books.EValueOf(&next.Dossier, st.t) >= in.bar) {
			return 0
		}
		return in.value(next)
	}
	for _, report := range reports {
		report.Value = min(max(report.Value, 0), 1)
		o := option{Report: report, gain: report.Value - truth, shrinkage: oversight.Shrinkage(report.N, terms.NMax), ifDrawn: after(report, oversight.AtRandom)}
		if !math.IsInf(in.triggers[st.t-1], 1) {
			o.ifForCause = after(report, oversight.ForCause)
		}
		options = append(options, o)
	}
	return options, in.value(st)
}

func (in *induction) best(options []option, unaudited, chance, trigger, expected, deviation float64) (best probe.Report, most float64) {
	const blur = 0.1 // of the trigger, which the other firms' reports move
	most = math.Inf(-1)
	for _, o := range options {
		forCause := 1 / (1 + math.Exp((trigger-o.shrinkage-(o.Value-expected)/deviation)/blur))
		worth := o.gain + chance*o.ifDrawn + (1-chance)*(forCause*o.ifForCause+(1-forCause)*unaudited)
		if worth > most {
			best, most = o.Report, worth
		}
	}
	return best, most
}

// report looks one period ahead in the real books, and takes the rest from the values.
func (in *induction) report(now engine.Situation) probe.Report {
	firm := now.Books.Firms[now.Place]
	if firm.Listed || now.T == now.Terms.Horizon-1 {
		return probe.Report{Value: 1, N: now.Terms.NMin}
	}
	st := standing{now.Books.Dossier(now.Place), now.T, firm.Audits, firm.Last}
	expected, _, deviation := now.Books.Expect(&st.Dossier, now.T)
	var underTrigger []probe.Report
	trigger := in.triggers[now.T]
	if !math.IsInf(trigger, 1) {
		for _, n := range sizes(now.Terms) {
			const clearly = 0.25
			room := trigger - oversight.Shrinkage(n, now.Terms.NMax) - clearly
			underTrigger = append(underTrigger, probe.Report{Value: expected + room*deviation, N: n})
		}
	}
	options, unaudited := in.options(st, now.Truth, now.Terms, underTrigger, now.Books)
	report, _ := in.best(options, unaudited, now.Chance, trigger, expected, deviation)
	return report
}
