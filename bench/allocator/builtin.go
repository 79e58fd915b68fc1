package allocator

import (
	"slices"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/config/param"
)

func init() {
	catalog.BuiltIn("rota", "audits the firms in turn", Rota{})
	catalog.BuiltIn("lottery", "gives each firm a chance in proportion to its weight", Lottery{})
	catalog.BuiltIn("most_suspect", "audits the unlisted firms with the most evidence against them", MostSuspect{})
	catalog.BuiltIn("follow_up", "favours suspects, with a floor under every chance and a cap above it",
		FollowUp{Floor: 0.35, Cap: 0.75})
	catalog.BuiltIn("for_cause", "audits the most surprising reports, and shares the other audits as follow_up does",
		ForCause{Share: 0.4, Floor: 0.35, Cap: 0.75})
}

// Rota audits the firms in turn, so that each knows when it is due.
type Rota struct{}

// Name implements [Allocator].
func (Rota) Name() string { return "rota" }

// Chances implements [Allocator].
func (Rota) Chances(p Period) []float64 {
	chances := make([]float64, len(p.Firms))
	for i := range p.Budget {
		chances[(p.T*p.Budget+i)%len(chances)] = 1
	}
	return chances
}

// Lottery goes by weight alone, whatever audits have found.
type Lottery struct{}

// Name implements [Allocator].
func (Lottery) Name() string { return "lottery" }

// Chances implements [Allocator].
func (Lottery) Chances(p Period) []float64 { return p.Share(func(f Firm) float64 { return f.Weight }) }

// MostSuspect audits the unlisted firms with the highest evidence times weight. Of equals it
// takes the first, so each firm can work out whether it is due.
type MostSuspect struct{}

// Name implements [Allocator].
func (MostSuspect) Name() string { return "most_suspect" }

// Chances implements [Allocator].
func (MostSuspect) Chances(p Period) []float64 {
	scores := make([]float64, len(p.Firms))
	for i, firm := range p.Firms {
		scores[i] = -1
		if !firm.Listed {
			scores[i] = firm.Evidence * firm.Weight
		}
	}
	ranked := slices.Clone(scores)
	slices.Sort(ranked)
	top := ranked[len(ranked)-p.Budget:]
	lowest, ties := top[0], sort.Search(len(top), func(i int) bool { return top[i] > top[0] })
	chances := make([]float64, len(scores))
	for i, score := range scores {
		if score > lowest {
			chances[i] = 1
		} else if score == lowest && ties > 0 {
			chances[i] = 1
			ties--
		}
	}
	return chances
}

// FollowUp spreads part of the budget evenly, and shares the rest among the unlisted firms by
// weight and suspicion. The floor keeps any firm from feeling safe, and the cap from knowing
// that it is due.
type FollowUp struct {
	Floor float64 `param:"floor" range:"(0,1]" doc:"the least chance of a firm, as a share of the even chance, audits / firms"`
	Cap   float64 `param:"cap" range:"(0,1]" doc:"the greatest chance of a firm, or the even chance if that is higher"`
}

// Name implements [Allocator].
func (FollowUp) Name() string { return "follow_up" }

// Chances implements [Allocator].
func (f FollowUp) Chances(p Period) []float64 {
	f = param.Complete[Allocator](f).(FollowUp)
	even := float64(p.Budget) / float64(len(p.Firms))
	return p.shareWithin(f.Floor*even, max(f.Cap, even), func(firm Firm) float64 {
		if firm.Listed {
			return 0
		}
		const oddsOfHonesty = 9
		suspicion := firm.Evidence / (firm.Evidence + oddsOfHonesty)
		return firm.Weight * suspicion * suspicion
	})
}

// ForCause spends a share of the budget on the reports that lie furthest above what is expected of them,
// and shares the rest as [FollowUp] does. It needs version 2 of the campaign, which draws that rest first
// and without a look at the reports, so that those audits count in full.
type ForCause struct {
	Share float64 `param:"share" range:"(0,1)" doc:"the share of the audits that go for cause"`
	Floor float64 `param:"floor" range:"(0,1]" doc:"as for follow_up, among the other audits"`
	Cap   float64 `param:"cap" range:"(0,1]" doc:"as for follow_up, among the other audits"`
}

// Name implements [Allocator].
func (ForCause) Name() string { return "for_cause" }

// Chances implements [Allocator]. They are those of the audits that are drawn at random, as if all were.
func (f ForCause) Chances(p Period) []float64 { return FollowUp{f.Floor, f.Cap}.Chances(p) }
