// Package allocator shares one audit budget among many firms. In each period an allocator
// gives every firm a chance of an audit, and a draw then picks exactly the budget's number
// of firms, with exactly those chances.
//
// The quickest way to write one is [Func] with [Period.Share]. An allocator must depend
// only on its [Period]: trials run in parallel, and real audits are drawn again to verify them.
package allocator

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
)

// Allocator is a way of sharing audits. Name labels its results.
type Allocator interface {
	Name() string
	// Chances returns one chance for each firm. They must add up to the budget.
	Chances(Period) []float64
}

// Period is what the auditor knows before she chooses. It is valid only during the call
// that it is passed to.
type Period struct {
	T      int // from 0
	Budget int // the number of audits in this period
	Firms  []Firm
}

// Firm is what audits have shown of one firm.
type Firm struct {
	// Weight is how much the firm matters, such as its size. It is 1 unless given.
	Weight float64
	// Audits counts its audits since the start, and Last is the period of the latest, or -1.
	Audits, Last int
	// Gap is what the latest audit found, in the firm's favour.
	Gap float64
	// Evidence is how many times likelier its findings are if it cheats than if it is honest.
	// It starts at 1, or at what earlier findings show.
	Evidence float64
	Listed   bool

	link
}

type link = view.InboxLink

// Report is what a firm has filed for this period. Where lower is better, its shares are one minus the real ones.
type Report struct {
	Value float64
	N     int
	// Expected is what the firm's audits and the sector predict. Surprise is how many standard errors
	// the report lies above that.
	Expected, Surprise float64
}

// Report returns the firm's report, or a zero one if it is not in. Only version 2 of the campaign has any.
//
// An audit that is chosen on a report is chosen on the very error that it measures. So once an
// allocator calls this, all its audits of that period count as for cause, and weigh less.
func (f Firm) Report() (report Report, isIn bool) {
	if filed, isIn := view.FiledAt(f.link); isIn {
		return Report(filed), true
	}
	return Report{}, false
}

// Share returns chances in proportion to each firm's score, as far as no chance is above 1.
// Firms that score 0 share what the others cannot take.
func (p Period) Share(score func(Firm) float64) []float64 { return p.shareWithin(0, 1, score) }

// shareWithin gives every firm the floor, and shares the rest of the budget by score up to the ceiling.
func (p Period) shareWithin(floor, ceiling float64, score func(Firm) float64) []float64 {
	chances, scores := make([]float64, len(p.Firms)), make([]float64, len(p.Firms))
	for i, firm := range p.Firms {
		scores[i] = score(firm)
		if !(scores[i] >= 0) || math.IsInf(scores[i], 1) {
			panic(fmt.Errorf("a score must be a finite number of at least 0, not %v", scores[i]))
		}
	}
	room, spare := ceiling-floor, float64(p.Budget)-float64(floor*float64(len(p.Firms)))
	full := make([]bool, len(p.Firms))
	for left := spare; ; {
		total, open := 0.0, 0.0
		for i, score := range scores {
			if !full[i] {
				total, open = total+score, open+1
			}
		}
		filled := 0.0
		for i, score := range scores {
			if full[i] {
				continue
			}
			share := 1 / open
			if total > 0 {
				share = score / total
			}
			chances[i] = floor + float64(max(left, 0)*share)
			if chances[i] > ceiling {
				chances[i], full[i] = ceiling, true
				filled++
			}
		}
		if filled == 0 {
			return chances
		}
		left -= float64(filled * room)
	}
}

// Func makes an allocator of a function, which must keep no state.
func Func(name string, chances func(Period) []float64) Allocator { return function{name, chances} }

type function struct {
	name    string
	chances func(Period) []float64
}

func (f function) Name() string               { return f.name }
func (f function) Chances(p Period) []float64 { return f.chances(p) }

// Labelled returns a under another name.
func Labelled(a Allocator, label string) Allocator {
	if l, ok := a.(labelled); ok {
		a = l.Allocator
	}
	return labelled{a, label}
}

type labelled struct {
	Allocator
	Label string `param:"label" omit:"zero" doc:"shown in results in place of the name"`
}

func (l labelled) Name() string {
	if l.Label == "" && !param.Missing(l.Allocator) {
		return l.Allocator.Name()
	}
	return l.Label
}

// Unlabelled lets a campaign see which kind of allocator it has.
func (l labelled) Unlabelled() Allocator { return l.Allocator }

var catalog = param.NewCatalog[Allocator]("allocator", labelled{})
