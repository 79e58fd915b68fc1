package policy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/prose"
)

const highestState = 15

// states is what [WithStates] was given.
type states struct {
	given bool
	cuts  []float64
	next  func(state, band int) int
}

func (s states) band(score float64) int { return sort.SearchFloat64s(s.cuts, score) }

// moves returns the state after an audit, by the state before it and the band of its score.
func (s states) moves() (moves [][]int, err error) {
	if !s.given {
		return [][]int{{0}}, nil
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	for state, highest := 0, 0; state <= highest; state++ {
		row, err := s.movesFrom(state)
		if err != nil {
			return nil, err
		}
		if err := s.checkOrder(state, row); err != nil {
			return nil, err
		}
		moves = append(moves, row)
		highest = max(highest, slices.Max(row))
	}
	return moves, nil
}

func (s states) check() error {
	if s.next == nil || len(s.cuts) == 0 {
		return errors.New("policy.WithStates needs at least one cut, and a function for the next state")
	}
	below := math.Inf(-1)
	for _, cut := range s.cuts {
		if !(below < cut) || math.IsInf(cut, 1) {
			return fmt.Errorf("the cuts must be finite and rise, as in {-1.5, 1.5}, not %v", s.cuts)
		}
		below = cut
	}
	return nil
}

func (s states) movesFrom(state int) (row []int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("in state %d, the function for the next state panicked on band %d: %v",
				state, len(row), cause)
		}
	}()
	for band := range len(s.cuts) + 1 {
		next := s.next(state, band)
		if next != s.next(state, band) {
			return nil, fmt.Errorf("in state %d, band %d led to two different states; %s", state, band, bePure)
		}
		if next < 0 || next > highestState {
			return nil, fmt.Errorf("in state %d, band %d leads to state %d, but states run from 0 to %d",
				state, band, next, highestState)
		}
		row = append(row, next)
	}
	return row, nil
}

// checkOrder holds the moves to what the solver assumes: that the scores which lead no
// higher than a state form an interval around 0, and that an exact report raises no suspicion.
func (s states) checkOrder(state int, row []int) error {
	clean := s.band(0)
	if state == 0 && row[clean] != 0 {
		return fmt.Errorf("in state 0, a score of 0 (band %d) leads to state %d, but must leave the state at 0; "+
			"to count audits, use Situation.Audits", clean, row[clean])
	}
	for band := range len(row) - 1 {
		nearer, further := band, band+1
		if band < clean {
			nearer, further = further, nearer
		}
		if row[further] < row[nearer] {
			return fmt.Errorf("in state %d, band %d leads to state %d and band %d to state %d, "+
				"but a score further from 0 must not lead to a lower state",
				state, nearer, row[nearer], further, row[further])
		}
	}
	return nil
}

func (s states) describe(words prose.Direction) string {
	moves, err := s.moves()
	if err != nil || len(moves) == 1 {
		return ""
	}
	text := fmt.Sprintf(" Start in state 0, and score each audit by its %s in standard errors.", words.Overstatement)
	if !slices.ContainsFunc(moves, func(row []int) bool { return !slices.Equal(row, moves[0]) }) {
		return fmt.Sprintf("%s Then go to %s.", text, s.describeMoves(moves[0]))
	}
	for state, row := range moves {
		text += fmt.Sprintf(" From state %d, go to %s.", state, s.describeMoves(row))
	}
	return text
}

func (s states) describeMoves(row []int) string {
	var steps []string
	for band, cut := range s.cuts {
		if row[band] != row[band+1] {
			steps = append(steps, fmt.Sprintf("state %d if the score is at most %v", row[band], cut))
		}
	}
	return strings.Join(append(steps, fmt.Sprint("state ", row[len(s.cuts)])), ", or else to ")
}
