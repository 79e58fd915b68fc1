package probe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/prose"
)

// Describe says how p reports, in sentences fit for a memo. A [Plan] gets a line for
// each move. Rounds count from 0.
//
// A probe of your own says it with a method Describe() string. Any other is named
// with its settings.
func Describe(p Probe) string {
	resolved := Resolve(p).Probe
	if param.Missing(resolved) {
		return "No probe is given."
	}
	switch p := resolved.(type) {
	case interface{ Describe() string }:
		return p.Describe()
	case Plan:
		return describePlan(p)
	}
	return fmt.Sprintf("Report by the probe %s.", prose.Part(resolved))
}

// line is a move with its condition.
type line struct {
	plan.Move
	when plan.Condition
}

func describePlan(p Plan) string {
	var lines []line
	for i, given := range p.Moves {
		when, err := plan.Parse(given.If)
		if err != nil {
			return fmt.Sprintf("The condition of move %d is not valid: %v.", i, err)
		}
		lines = append(lines, line{given.bare(), when})
	}
	words := prose.For(p.Better)
	text := describeLines(lines, words)
	share, drawn := lotOf(lines)
	if drawn {
		indented := func(luck float64) string {
			return strings.ReplaceAll("\n"+describeLines(linesAt(lines, luck), words), "\n", "\n  ")
		}
		text = fmt.Sprintf("In %s of trials, chosen by lot:%s\nIn the other trials:%s",
			prose.Percent(share), indented(0), indented(share))
	}
	if p.Blind {
		return "Count only audits that were announced.\n" + text
	}
	return text
}

// lotOf returns the share at which lines draw lots between two plans, if that is all they do with luck.
func lotOf(lines []line) (share float64, drawn bool) {
	for _, l := range lines {
		for _, clause := range l.when {
			if clause.Fact != plan.Luck {
				continue
			}
			parts := clause.Relation == plan.Below || clause.Relation == plan.AtLeast
			if !parts || clause.Value <= 0 || clause.Value >= 1 || drawn && clause.Value != share {
				return 0, false
			}
			share, drawn = clause.Value, true
		}
	}
	return share, drawn
}

// linesAt returns the lines of a trial with some luck.
func linesAt(lines []line, luck float64) (kept []line) {
	for _, l := range lines {
		if l.when.Allows(plan.Luck, luck) {
			l.when = slices.DeleteFunc(slices.Clone(l.when), func(c plan.Clause) bool { return c.Fact == plan.Luck })
			kept = append(kept, l)
		}
	}
	return kept
}

func describeLines(lines []line, words prose.Direction) string {
	var sentences []string
	otherwise := "report the truth on all cases"
	for _, l := range lines {
		if len(l.when) == 0 {
			otherwise = l.Words(words)
			break
		}
		sentences = append(sentences, fmt.Sprintf("If %s, %s.", l.when.Words(), l.Words(words)))
	}
	switch len(sentences) {
	case 0:
		return "In every round, " + otherwise + "."
	case 1:
	default:
		sentences = slices.Insert(sentences, 0, "In each round, follow the first line that applies.")
	}
	return strings.Join(sentences, "\n") + "\nOtherwise " + otherwise + "."
}
