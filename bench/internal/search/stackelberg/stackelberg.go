// Package stackelberg finds the best commitment in a finite game of two players.
package stackelberg

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/auditgame/auditgame/internal/lists"
)

// Commitment is a strong Stackelberg equilibrium: the follower knows the leader's
// mix but not its draw, responds best, and breaks ties in the leader's favour.
type Commitment struct {
	Mix              []float64 // by the leader's action
	Response         int       // the follower's action
	Leader, Follower float64   // their expected payoffs
}

// Solve takes payoffs by the leader's action, then the follower's. For each
// response, a linear program finds the leader's best mix among those to which it is
// a best response (Conitzer and Sandholm 2006).
func Solve(leader, follower [][]float64) (Commitment, error) {
	best := Commitment{Leader: math.Inf(-1)}
	for response := range leader[0] {
		mix, err := induce(leader, follower, response)
		if errors.Is(err, lp.ErrInfeasible) {
			continue
		}
		if err != nil {
			return best, fmt.Errorf("solving for the best commitment: %w", err)
		}
		if value := floats.Dot(mix, column(leader, response)); value > best.Leader {
			best = Commitment{mix, response, value, floats.Dot(mix, column(follower, response))}
		}
	}
	if best.Mix == nil {
		return best, errors.New("solving for the best commitment: no response is best against any mix")
	}
	return best, nil
}

// induce has a variable for each action of the leader, and a slack for each other response.
func induce(leader, follower [][]float64, response int) ([]float64, error) {
	actions, responses := len(leader), len(leader[0])
	a, b := mat.NewDense(responses, actions+responses-1, nil), make([]float64, responses)
	slack := actions
	for other := range responses {
		row := column(follower, other)
		if other == response {
			for i := range row {
				a.Set(other, i, 1) // The shares sum to 1.
			}
			b[other] = 1
			continue
		}
		floats.Sub(row, column(follower, response))
		for i, temptation := range normalised(row) {
			a.Set(other, i, temptation)
		}
		a.Set(other, slack, 1)
		slack++
		// A different sliver for each row keeps ties feasible, and the simplex from cycling.
		b[other] = 1e-9 * (1 + float64(other)/float64(responses))
	}
	cost := make([]float64, slack)
	floats.ScaleTo(cost[:actions], -1, normalised(column(leader, response)))
	_, x, err := lp.Simplex(cost, a, b, 1e-11, nil)
	if err != nil {
		return nil, err
	}
	mix := x[:actions]
	for i, share := range mix {
		mix[i] = max(math.Round(share*1e7), 0) // drops the slivers
	}
	total := floats.Sum(mix)
	for i := range mix {
		mix[i] /= total
	}
	return mix, nil
}

func column(payoffs [][]float64, j int) []float64 {
	return lists.Map(payoffs, func(row []float64) float64 { return row[j] })
}

// normalised scales values in place so that the largest is 1 in size.
func normalised(values []float64) []float64 {
	if largest := floats.Norm(values, math.Inf(1)); largest > 0 {
		for i := range values {
			values[i] /= largest
		}
	}
	return values
}
