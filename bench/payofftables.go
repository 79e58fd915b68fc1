package bench

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/frames"
)

const assumptionsNote = "Payoffs are your assumptions, not findings of the model: " +
	"so is every conclusion drawn from them."

func (g *PricedGame) payoffColumns(cells []pairing) []frames.Column {
	column := func(name string, worth int) []frames.Column {
		return estimateColumns(name, cells, func(c pairing) Estimate { return g.at(c.probe, c.policy, worth) })
	}
	return slices.Concat(
		column("firm_payoff", firmPayoff), column("auditor_payoff", auditorPayoff), column("detection_rate", penalised))
}

// Summary returns both payoffs in each cell, probes outermost, as payoffs.csv does.
func (g *PricedGame) Summary() *frames.Frame {
	cells, names := gridOf(g.probes, g.policies)
	best := make([]bool, len(cells))
	for j := range g.policies {
		best[g.bestResponse(j)*len(g.policies)+j] = true
	}
	table, _ := frames.New(slices.Concat( // The names differ and the lengths agree.
		names, g.payoffColumns(cells), []frames.Column{frames.Bools("best_response", best)})...)
	title := fmt.Sprintf("Assumed payoffs over %d seeds", g.seeds)
	return table.WithTitle(title).WithNotes(assumptionsNote).WithNotes(g.warnings...)
}

// Table returns, for each policy, the firm's best response among the probes, both
// payoffs under it, and the smallest penalty that makes honesty best. That is
// missing where no penalty does.
func (g *PricedGame) Table() *frames.Frame {
	var cells []pairing
	var responses []string
	var penalties []float64
	for j := range g.policies {
		i := g.bestResponse(j)
		cells = append(cells, pairing{i, j})
		responses = append(responses, g.probes[i])
		penalties = append(penalties, g.deterrent(j))
	}
	undeterred := func(j int) bool { return math.IsInf(penalties[j], 1) }
	deterrents := frames.Floats("deterrent_penalty", penalties).WithMissing(undeterred)
	table, _ := frames.New(slices.Concat(
		[]frames.Column{frames.Strings("policy", g.policies), frames.Strings("best_response", responses)},
		g.payoffColumns(cells), []frames.Column{deterrents})...)
	notes := []string{
		assumptionsNote,
		"deterrent_penalty is the smallest at which honesty beats the listed probes; others may need more.",
	}
	if slices.Contains(penalties, math.Inf(1)) {
		notes = append(notes,
			"Where it is missing no penalty deters: a probe gains, and is flagged no more often than honesty.")
	}
	title := fmt.Sprintf("The firm's best response under assumed payoffs, over %d seeds", g.seeds)
	return table.WithTitle(title).WithNotes(notes...).WithNotes(g.warnings...)
}
