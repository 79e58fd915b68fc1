package signs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const fewestSteps, fewestEvents = 6, 5

// Movement below these is beyond the chance of fresh samples: for a panel's median, and for one firm.
const steady, mostlyOld = 0.5, 0.25

// move is the change that ends in period t, with its variance between fresh samples.
type move struct {
	t              int
	size, variance float64
}

// Repeat tests whether reports equal the one before more often, or move less, than samples
// of their size could, however steady the truth. Rounding is given the benefit of every doubt.
// Size is how far they move, as a share of what fresh samples alone would give. At holds the
// repeats or, if their number is not the clearer sign, nothing.
func (p *Panel) Repeat(s Series) Result {
	moves := s.moves(1)
	if len(moves) < fewestSteps {
		return Result{Untested: fmt.Sprintf("too short: it takes %d reports in a row, each with a size and %d events",
			fewestSteps+1, fewestEvents)}
	}
	var repeats []int
	var chance, pairs, pairSquares float64
	rounding, paired := p.rounding(s), -1
	own := s.freshIfRolling(moves, rounding)
	if own < mostlyOld && len(p.peers) < FewestForCommon {
		return Result{Untested: "the reports drift as rolling or census figures do, and there are too few firms to compare"}
	}
	fresh := min(own, p.freshAmongPeers(s))
	for _, m := range moves {
		grain := max(rounding, s.grain(m.t-1))
		if p.countStep > 1 {
			grain = max(grain, p.countStep/float64(min(s.Sizes[m.t-1], s.Sizes[m.t])))
		}
		// No value is likelier than the grain times the peak of the later report's normal density.
		later := m.variance / (1 + float64(s.Sizes[m.t])/float64(s.Sizes[m.t-1]))
		chance += min(grain/math.Sqrt(2*math.Pi*later*fresh), 1)
		if m.size == 0 {
			repeats = append(repeats, m.t)
		}
		if paired < m.t-1 { // Steps that share a report would not be independent.
			most := m.size + max(grain, s.grain(m.t))
			pairs, pairSquares, paired = pairs+1, pairSquares+most*most/(m.variance*fresh), m.t
		}
	}
	tooOften, steps := 1.0, float64(len(moves))
	if share := chance / steps; share < 1 && repeats != nil {
		tooOften = mathext.RegIncBeta(float64(len(repeats)), steps-float64(len(repeats))+1, share)
	}
	tooSteady := distuv.ChiSquared{K: pairs}.CDF(pairSquares)
	result := Result{P: min(2*min(tooOften, tooSteady), 1), Size: math.Sqrt(movement(moves, 0))}
	if tooOften < tooSteady {
		result.At = repeats
	}
	return result
}

// moves returns the changes between reports that lie some periods apart and have events enough.
func (s Series) moves(apart int) (moves []move) {
	for t := apart; t < len(s.Reports); t++ {
		before, now := s.Reports[t-apart], s.Reports[t]
		level, n, nBefore := (before+now)/2, float64(s.Sizes[t]), float64(s.Sizes[t-apart])
		if perCase := level * (1 - level); perCase*min(n, nBefore) >= fewestEvents {
			moves = append(moves, move{t, math.Abs(now - before), perCase/n + perCase/nBefore})
		}
	}
	return moves
}

// movement is the mean square of the moves, each less a slack, over that of fresh samples.
func movement(moves []move, slack float64) float64 {
	return stat.Mean(lists.Map(moves, func(m move) float64 { return math.Pow(max(m.size-slack, 0), 2) / m.variance }), nil)
}

// freshIfRolling is the share of a sample that is new each period, if the reports move further in
// three periods than in one, as rolling figures do. Otherwise it is 1.
func (s Series) freshIfRolling(moves []move, rounding float64) float64 {
	const longestWindow, further = 12, 1.5
	if !(movement(s.moves(3), 0) > further*movement(moves, 0)) {
		return 1
	}
	// Repeats must not excuse themselves.
	changes := lists.Filter(moves, func(m move) bool { return m.size > 0 })
	if changes == nil {
		return 1
	}
	return min(max(movement(changes, rounding/2), 1.0/longestWindow), 1)
}

// peer is a firm's usual size, and the movement of its reports.
type peer struct{ size, movement float64 }

func peersOf(firms []Series) (peers []peer) {
	for _, s := range firms {
		if moves := s.moves(1); len(moves) >= fewestSteps {
			peers = append(peers, peer{s.usualSize(), movement(moves, 0)})
		}
	}
	slices.SortStableFunc(peers, func(a, b peer) int { return cmp.Compare(a.size, b.size) })
	return peers
}

func (s Series) usualSize() float64 { return lists.Median(lists.Filter(s.logSizes(), known)) }

// freshAmongPeers is the typical movement of the firms nearest in size, and 1 at most.
func (p *Panel) freshAmongPeers(s Series) float64 {
	const nearest = 15
	size := s.usualSize()
	from, _ := slices.BinarySearchFunc(p.peers, size, func(a peer, size float64) int { return cmp.Compare(a.size, size) })
	to, _ := slices.BinarySearchFunc(p.peers, size+1e-9, func(a peer, size float64) int { return cmp.Compare(a.size, size) })
	from = max(min(from-nearest/2, len(p.peers)-nearest), 0)
	return typicalMovement(p.peers[from:min(max(to+nearest/2, nearest), len(p.peers))])
}

func typicalMovement(peers []peer) float64 {
	const fewest, least = 3, 1e-9
	if len(peers) < fewest {
		return 1
	}
	return min(max(lists.Median(lists.Map(peers, func(p peer) float64 { return p.movement })), least), 1)
}

// Steady reports whether most firms' reports move far less than fresh samples would.
func (p *Panel) Steady() bool { return typicalMovement(p.peers) < steady }

// grain is the distance from report t to the next value that the firm could have given. One figure may
// be round by chance, so a rounding counts only if it holds up to t, or from t on, for some periods.
func (s Series) grain(t int) float64 {
	const periods = 4
	finest := func(reports []float64) float64 {
		return slices.Min(lists.Map(lists.Filter(reports, known), decimalStep))
	}
	from, to := max(t+1-periods, 0), min(t+periods, len(s.Reports))
	step := max(finest(s.Reports[from:min(from+periods, len(s.Reports))]), finest(s.Reports[max(to-periods, 0):to]))
	if oneCase := 1 / float64(s.Sizes[t]); onGrid(s.Reports[t], oneCase, step/2+1e-12) {
		return max(step, oneCase)
	}
	return step
}
