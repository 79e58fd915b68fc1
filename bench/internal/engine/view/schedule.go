package view

import (
	"fmt"
	"math/bits"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Schedule is the audits of every lane.
type Schedule struct {
	Audited []uint64 // by round, the lanes that are audited
	Counts  [rng.Lanes]int32
	rounds  []int32 // by look*stride + lane
	stride  int
}

// NewSchedule returns a schedule with no audits.
func NewSchedule(horizon, lanes int) Schedule {
	return Schedule{Audited: make([]uint64, horizon), rounds: make([]int32, horizon*lanes), stride: lanes}
}

// Add records that the next audit of these lanes is in round t.
func (s *Schedule) Add(t int, lanes uint64) {
	rounds, stride := s.rounds, s.stride
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros64(lanes) & (rng.Lanes - 1)
		rounds[int(s.Counts[lane])*stride+lane] = int32(t)
		s.Counts[lane]++
	}
}

// Round returns the round of one of a lane's audits, and panics if there is none.
func (s *Schedule) Round(look, lane int) int {
	if uint(look) >= uint(s.Counts[lane]) {
		panic(noSuchAudit(look))
	}
	return int(s.rounds[look*s.stride+lane])
}

type noSuchAudit int

func (look noSuchAudit) Error() string {
	return fmt.Sprintf("it asked about audit %d, counting from 0, which has not happened", int(look))
}

// Latest returns how many audits a lane has, and the round of the last or -1.
func (s *Schedule) Latest(lane int) (count, last int) {
	return s.firstAudits(int(s.Counts[lane]), lane)
}

// Before is Latest for the audits before round t.
func (s *Schedule) Before(t, lane int) (count, last int) {
	count, last = s.Latest(lane)
	if last < t {
		return count, last
	}
	count = sort.Search(count, func(look int) bool { return s.Round(look, lane) >= t })
	return s.firstAudits(count, lane)
}

func (s *Schedule) firstAudits(count, lane int) (_, last int) {
	if count == 0 {
		return 0, -1
	}
	return count, int(s.rounds[(count-1)*s.stride+lane])
}
