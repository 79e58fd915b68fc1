package oversight

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Period is all that happens in one period. A simulation makes it up, and a real campaign reads it
// from the record. A firm goes by its place, which counts the firms in the order that they joined.
type Period struct {
	T, Budget int
	Joining   []Entrant
	// Members are the places of the firms that take part, or nil for all.
	Members []int
	// Random is nil if nothing is to be drawn, as for a judge, who has no key.
	Random rand.Source
	// Audit returns what was found. In a real campaign that need not be of the firms drawn.
	Audit func(Draw) []Finding
}

// Entrant is a firm that joins. Its earlier findings steer the allocator, and have no part in the list.
type Entrant struct {
	Weight  float64
	Earlier []honest.Audit
}

// Draw is whom to audit. It is valid until the next step.
type Draw struct {
	Chances []float64 // in the order of the members
	Chosen  []int     // places
}

// Finding is the audit of the firm at a place.
type Finding struct {
	Place int
	honest.Audit
}

// Step plays one period: firms join, audits are drawn and made, and the list is brought up to date.
// An error is the allocator's.
func (b *Books) Step(allot allocator.Allocator, p Period) error {
	for _, firm := range p.Joining {
		b.open(firm)
	}
	b.last = Draw{Chosen: b.last.Chosen[:0]}
	if p.Random != nil {
		if err := b.drawAmongMembers(allot, p); err != nil {
			return err
		}
	}
	for _, found := range p.Audit(b.last) {
		b.record(found.Place, p.T, found.Audit)
	}
	b.list()
	return nil
}

func (b *Books) drawAmongMembers(allot allocator.Allocator, p Period) (err error) {
	b.known = b.known[:0]
	if p.Members == nil {
		b.known = append(b.known, b.Firms...)
	}
	for _, place := range p.Members {
		b.known = append(b.known, b.Firms[place])
	}
	b.last.Chances, err = chancesOf(allot, allocator.Period{T: p.T, Budget: p.Budget, Firms: b.known})
	if err != nil {
		return err
	}
	b.last.Chosen = b.draw(b.last.Chosen, b.last.Chances, p.Budget, p.Random)
	if p.Members != nil {
		for i, member := range b.last.Chosen {
			b.last.Chosen[i] = p.Members[member]
		}
	}
	return nil
}
