package oversight

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Period is all that happens in one period. A simulation makes it up, and a real campaign reads it
// from its log. A firm goes by its place, which counts the firms in the order that they joined.
type Period struct {
	T, Budget int
	Joining   []Entrant
	// Members are the places of the firms that take part, or nil for all.
	Members []int
	// Successions pass suspicion and weight from one place to another.
	Successions []Succession
	// Owed are the members, by their index, whose last audit was missed or void.
	Owed []int
	// Random is nil if nothing is to be drawn, as for a judge, who has no key.
	Random rand.Source
	// Reports returns those of the members, who can work out these chances. A missing one is NaN.
	// It is nil if the reports are not in.
	Reports func(chances []float64) []view.Filed
	// Audit returns what has been found by the end of the period. In a real campaign that need not be
	// of the firms drawn, nor of this period.
	Audit func(Draw) []Finding
}

func (p Period) place(member int) int {
	if p.Members == nil {
		return member
	}
	return p.Members[member]
}

// Entrant is a firm that joins. What is known of its past steers the allocator, and is no evidence for the list.
type Entrant struct {
	Weight  float64
	Earlier []honest.Audit
	// EarlierGap is the mean of earlier findings, if EarlierSE is above 0.
	EarlierGap, EarlierSE float64
	// Level is its truth, if LevelSD is above 0.
	Level, LevelSD float64
	// Size is that of its usual sample, or 0 if that is not known.
	Size int
	// Scale multiplies its honest error, if it is above 1.
	Scale float64
}

// Succession is a firm that takes over from another.
type Succession struct{ From, To int }

// Draw is whom to audit. It is valid until the next step.
type Draw struct {
	// Chances are those of the random part, and Reports what was filed. Both are in the order of the members.
	Chances []float64
	Reports []view.Filed
	// Priorities rank those for the audits for cause, if there are any.
	Priorities []int64
	// Chosen are the places that were drawn by those chances, and ForCause those of the most surprising other reports.
	Chosen, ForCause []int
	// OnReports says that the chances themselves went by the reports.
	OnReports bool
}

// Finding is the audit of the firm at a place, in period T.
type Finding struct {
	Place, T int
	honest.Audit
	Chosen Grounds
	// Foreseen is its chance in the draw over the mean chance, or 0 if that is not known.
	Foreseen float64
}

// Grounds are how an audit was chosen.
type Grounds int

// The grounds. Only the first count in full.
const (
	AtRandom Grounds = iota // without a look at the report
	ForCause                // for its report, or on a tip-off
	// Unclear are the grounds where there is no log, or where the chances themselves went by the reports.
	// Such a campaign has no other audits by which to check the stated error.
	Unclear
)

// GroundsOfDraw returns those of the audits that were drawn by chances.
func GroundsOfDraw(onReports bool) Grounds {
	if onReports {
		return Unclear
	}
	return AtRandom
}

// Step plays one period: firms join and report, audits are drawn and made, and the list is brought up to date.
// An error is the allocator's.
func (b *Books) Step(allot allocator.Allocator, p Period) error {
	for _, firm := range p.Joining {
		b.open(firm)
	}
	for _, s := range p.Successions {
		b.inherit(s)
	}
	b.last = Draw{Chosen: b.last.Chosen[:0], ForCause: b.last.ForCause[:0], Priorities: b.last.Priorities[:0]}
	if p.Random != nil {
		if err := b.choose(allot, p); err != nil {
			return err
		}
	} else if p.Reports != nil {
		b.last.Reports = p.Reports(nil)
		b.read(p, b.last.Reports)
	}
	for _, found := range p.Audit(b.last) {
		b.record(found)
	}
	b.periods++
	b.list()
	return nil
}
