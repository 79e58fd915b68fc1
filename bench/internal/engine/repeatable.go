package engine

import (
	"cmp"
	"fmt"
	"slices"
)

// CheckRepeatable plays the first few seeds side by side, and again one by one on
// another player. That catches most parts that keep state where it is not copied,
// or draw from a global generator, before they can race or bias a result.
func (r *Ready) CheckRepeatable(seeds Seeds) error {
	var sample [vectorLanes]uint64
	for i := range sample {
		sample[i] = seeds.At(i % seeds.Len())
	}
	var together [][]float64
	err := r.newPlayer(len(sample)).Play(sample[:], func(_ uint64, outcomes []float64) bool {
		together = append(together, slices.Clone(outcomes))
		return true
	})
	if err != nil {
		return err
	}
	var differs error
	err = r.newPlayer(1).Play(sample[:], func(seed uint64, alone []float64) bool {
		for i, want := range together[0] {
			if alone[i] != want {
				pair, policies := i/Width, r.game.Policies
				differs = fmt.Errorf("probe %q against policy %q played seed %d differently the second time: "+
					"keep state in a struct passed by pointer, not in captured variables, "+
					"and take randomness from the round. To learn between trials, train with "+
					"bench.FirmEpisode or bench.AuditorEpisode (see notebook 13), and run what was learnt",
					r.game.Probes[pair/len(policies)].Name(), policies[pair%len(policies)].Name(), seed)
				return false
			}
		}
		together = together[1:]
		return true
	})
	return cmp.Or(err, differs)
}
