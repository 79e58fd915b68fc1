package evidence

import "github.com/auditgame/auditgame/bench/internal/stats/honest"

// Standing is both sides of an audit, with the odds of the bets that are placed on
// every one: on a small overstatement, and on a large gap to either side.
type Standing struct {
	Over, Under                      Count
	SmallOver, LargeOver, LargeUnder Odds
	// Spread is the larger of the two sides', and Share the mean of the truths that they allow.
	Spread, Share float64

	// What all but the counts themselves were worked out for; n is 0 if they hold for one report only.
	n         int
	reference float64
}

// The shifts of the standing bets, in standard errors. They were tuned for power; any are valid.
const (
	SmallShift = 1.1
	largeShift = 2.5
)

// Set is [Count.Set] for both sides. It has little to do if only the report differs
// from that of the last call, so referenceN, epsilon and e must be the same in every call.
func (s *Standing) Set(reported float64, n int, reference float64, referenceN int, epsilon float64, e honest.Error) {
	if n == s.n && reference == s.reference && n > 0 {
		s.Over.setReport(reported)
		s.Under.setReport(1 - reported)
		return
	}
	over, under := &s.Over, &s.Under
	over.Set(reported, n, reference, referenceN, epsilon, e)
	under.Set(1-reported, n, 1-reference, referenceN, epsilon, e)
	s.SmallOver = over.odds(SmallShift)
	s.LargeOver = over.odds(largeShift)
	s.LargeUnder = under.odds(largeShift)
	s.Spread = max(over.Spread(), under.Spread())
	s.Share = (over.share + 1 - under.share) / 2
	if referenceN == 0 { // Against a sample the honest law depends on the report.
		s.n, s.reference = n, reference
	}
}

// Memo keeps what is costly about one seed's truth, which all probes and policies
// meet: by round, for a report of full size and for a smaller one. It changes no result.
type Memo [][2]Standing

// At returns the place for an audit. Rounds beyond the memo's length share its last.
func (m Memo) At(t int, fullSize bool) *Standing {
	places := &m[min(t, len(m)-1)]
	if fullSize {
		return &places[0]
	}
	return &places[1]
}

// Remembering is a prepared rule that can use a Memo. Those that share one must
// have the same terms, and must not judge at the same time.
type Remembering[Rule any] interface{ WithMemo(*Memo) Rule }
