package oversight

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// CheckBudget refuses more audits than there are firms.
func CheckBudget(audits, firms int) error {
	if audits > firms {
		return param.Errorf("audits_per_period", "%d is more than the %d firms; a firm has one audit a period at most",
			audits, firms)
	}
	return nil
}

// chancesOf asks an allocator, and checks its answer.
func chancesOf(a allocator.Allocator, period allocator.Period) ([]float64, error) {
	const rounding = 1e-9
	chances := a.Chances(period)
	if len(chances) != len(period.Firms) {
		return nil, fmt.Errorf("it gave %d chances for %d firms", len(chances), len(period.Firms))
	}
	sum := 0.0
	for firm, chance := range chances {
		if !(chance >= 0 && chance <= 1+rounding) {
			return nil, fmt.Errorf("it gave firm %d a chance of %v, which is not from 0 to 1; Period.Share keeps to that",
				firm, chance)
		}
		sum += chance
	}
	if budget := float64(period.Budget); math.Abs(sum-budget) > rounding*float64(len(chances)) {
		return nil, fmt.Errorf(
			"its chances add up to %.10g, not to the budget of %v audits; Period.Share makes them do so", sum, budget)
	}
	return chances, nil
}

// Certain is a chance of 1 in units. Whole numbers make the count of a draw exact.
const Certain = 1 << 32

// draw appends exactly budget firms to chosen, each with its chance, which chancesOf has
// checked. It lays the chances end to end in a random order, and takes points one apart
// from a random start (Madow 1949). Keys published for real campaigns depend on every step.
func (b *Books) draw(chosen []int, chances []float64, budget int, random rand.Source) []int {
	order, units := b.order[:0], slices.Grow(b.units[:0], len(chances))[:len(chances)]
	missing := int64(budget) * Certain
	for firm, chance := range chances {
		units[firm] = min(int64(chance*Certain), Certain)
		missing -= units[firm]
		if units[firm] == Certain {
			chosen = append(chosen, firm)
		} else if chance > 0 {
			place, _ := bits.Mul64(random.Uint64(), uint64(len(order)+1))
			order = append(order, firm)
			order[len(order)-1], order[place] = order[place], firm
		}
	}
	position := int64(random.Uint64() >> 32)
	for _, firm := range order {
		mended := min(max(units[firm]+missing, 0), Certain) // The first firms make up for rounding.
		missing -= mended - units[firm]
		if position += mended; position >= Certain {
			position -= Certain
			chosen = append(chosen, firm)
		}
	}
	b.order, b.units = order, units
	return chosen
}
