package probe_test

import (
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func TestLearnerFindsACadenceThatItIsNotTold(t *testing.T) {
	trial, err := bench.Replay(bench.Default(), probe.Learner{Delta: 0.1}, policy.Private(policy.Periodic{Period: 3}), 0)
	if err != nil {
		t.Fatal(err)
	}
	var gamed []int
	for _, r := range trial.Rounds {
		if r.Gap() != 0 {
			gamed = append(gamed, r.T)
		}
	}
	if want := []int{3, 4, 6, 7, 9, 10}; !slices.Equal(gamed, want) {
		t.Errorf("gamed rounds %v, want %v", gamed, want)
	}
}
