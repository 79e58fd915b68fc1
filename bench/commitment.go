package bench

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/search/stackelberg"
	"github.com/auditgame/auditgame/frames"
)

// Commitment is the lottery over policies that the auditor does best to announce.
type Commitment struct {
	Policies      []string
	Probabilities []float64 // by policy
	// Response is the firm's best probe against the lottery.
	Response string
	// Auditor and Firm are the expected payoffs.
	Auditor, Firm float64
}

// Commitment solves for the strong Stackelberg equilibrium, by linear programs: the
// firm picks its probe knowing the lottery but not its draw, and breaks ties in the
// auditor's favour. It takes the mean payoffs as exact.
func (g *PricedGame) Commitment() (*Commitment, error) {
	auditor, firm := make([][]float64, len(g.policies)), make([][]float64, len(g.policies))
	for j := range g.policies {
		for i := range g.probes {
			auditor[j] = append(auditor[j], g.at(i, j, auditorPayoff).Mean)
			firm[j] = append(firm[j], g.at(i, j, firmPayoff).Mean)
		}
	}
	best, err := stackelberg.Solve(auditor, firm)
	if err != nil {
		return nil, err
	}
	return &Commitment{slices.Clone(g.policies), best.Mix, g.probes[best.Response], best.Leader, best.Follower}, nil
}

// Table returns one row for each policy, as commitment.csv does. The response and
// the payoffs are those of the whole lottery.
func (c *Commitment) Table() *frames.Frame {
	var rows [][]any
	for j, name := range c.Policies {
		rows = append(rows, []any{name, c.Probabilities[j], c.Response, c.Firm, c.Auditor})
	}
	names := []string{"policy", "probability", "response", "firm_payoff", "auditor_payoff"}
	table, _ := frames.FromRows(names, rows) // The rows fit.
	how := fmt.Sprintf("Draw one policy with these probabilities; %s is then a best response. "+
		"Payoffs are those of the whole lottery.", c.Response)
	return table.WithTitle("The auditor's best commitment under assumed payoffs").WithNotes(how, assumptionsNote)
}
