package policy_test

import (
	"fmt"
	"log"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// This policy audits round 3, and returns for as long as it finds a gap.
func ExampleFunc() {
	followUp := policy.Func("follow up", func(r policy.Round) bool {
		count, last := r.Audits()
		return r.T == 3 || count > 0 && last == r.T-1 && r.Finding(count-1).Gap() > 0.02
	})
	early := probe.Switch{First: probe.Drift{Delta: 0.05}, At: 5, Then: probe.Honest{}}
	trial, err := bench.Replay(bench.Default(), early, followUp, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range trial.Rounds {
		if r.Audited {
			fmt.Print(r.T, " ")
		}
	}
	// Output: 3 4 5
}
