package probe_test

import (
	"fmt"
	"log"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// creep raises its bias in every round, and starts again after an audit.
type creep struct {
	Step float64 `param:"step" range:"(0,1]" doc:"bias added in each round"`
	bias float64
}

func (*creep) Name() string { return "creep" }

func (c *creep) Report(r probe.Round) probe.Report {
	if r.T > 0 && r.WasAudited(r.T-1) {
		c.bias = 0
	}
	c.bias += c.Step
	return r.Shift(c.bias)
}

// A probe with a parameter and state. Every trial starts from the value passed in.
func Example() {
	trial, err := bench.Replay(bench.Default(), &creep{Step: 0.01}, policy.Periodic{Period: 3}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range trial.Rounds[:5] {
		fmt.Printf("%.2f ", r.Gap())
	}
	// Output: 0.01 0.02 0.03 0.01 0.02
}
