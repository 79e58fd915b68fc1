package probe

import (
	"fmt"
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

func describePlan(p Plan) string {
	var lines []string
	drawsLot, complete := false, false
	for _, given := range p.Moves {
		m := given.bare()
		condition, err := plan.Parse(given.If)
		opening := "If " + condition.Words() + ","
		switch {
		case err != nil:
			opening = fmt.Sprintf("If %q, which is not a valid condition,", given.If)
		case len(condition) == 0 && len(lines) == 0:
			opening = "In every round,"
		case len(condition) == 0:
			opening = "Otherwise"
		}
		lines = append(lines, opening+" "+m.Words()+".")
		drawsLot, complete = drawsLot || condition.Uses(plan.Luck), err == nil && len(condition) == 0
		if complete {
			break
		}
	}
	if !complete {
		lines = append(lines, "Otherwise report the truth on all cases.")
	}
	var preamble []string
	if drawsLot {
		preamble = append(preamble, "Draw a lot between 0 and 1 before the first round.")
	}
	if p.Blind {
		preamble = append(preamble, "Count only audits that were announced.")
	}
	if len(lines) > 1 {
		preamble = append(preamble, "In each round, follow the first line that applies.")
	}
	return strings.TrimSpace(strings.Join(preamble, " ") + "\n" + strings.Join(lines, "\n"))
}
