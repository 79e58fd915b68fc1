package engine

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Player plays the seeds of a game without allocating. It takes a batch of them
// side by side, round by round, so that the sums over a round can use vector
// instructions. It is not safe for concurrent use.
type Player struct {
	Ready
	lanes    int
	world    *world
	firms    []firm     // by probe
	auditors []*auditor // by policy
	formulas []Formula
	memos    []*evidence.Memo // by metric and lane, if a rule keeps one

	// By metric:
	histories []*view.History // the trials in play
	quiet     []*view.History // the firm that policies rehearse against
	reporters []*reporter

	// The batch in play:
	seeds                   []uint64 // by lane
	batches                 int      // how many have been begun
	forPolicies, forGuesses randomness
	running                 part // where a panic would come from

	// The pair in play:
	settings  settings
	current   row
	totals    totals
	tallying  tallying
	outcomes  []perLane // by measure
	recording Recording

	bySeed []float64 // what Play hands out
}

// NewPlayer returns a player with its own copies of every probe, policy and rule.
// Each formula adds a measure after the first [Width].
func (r *Ready) NewPlayer(formulas ...Formula) *Player {
	return r.newPlayer(r.laneCount(), formulas...)
}

func (r *Ready) newPlayer(lanes int, formulas ...Formula) *Player {
	p := &Player{Ready: *r, lanes: lanes, world: newWorld(r.game.Env), formulas: formulas}
	p.settings = newSettings(r.terms)
	p.outcomes = make([]perLane, Width+len(formulas))
	p.forPolicies = randomness{purpose: rng.ForPolicy, draws: view.Draws{Horizon: r.terms.Horizon}}
	p.forGuesses = randomness{purpose: rng.ForGuess, draws: view.Draws{Horizon: r.terms.Horizon, Offset: guessOffset}}
	for _, metric := range p.world.metrics {
		p.histories = append(p.histories, view.NewHistory(r.terms, lanes))
		p.quiet = append(p.quiet, p.quietHistory(metric.m0))
	}
	for m := range p.histories {
		p.reporters = append(p.reporters, p.newReporter(m))
	}
	p.tallying = p.newTallying()
	for i := range r.probes {
		p.firms = append(p.firms, p.newFirm(i))
	}
	for j := range r.policies {
		p.auditors = append(p.auditors, p.newAuditor(j))
	}
	return p
}

// quietHistory is that of a firm which is honest, at full size, about a truth that stays at level.
func (p *Player) quietHistory(level float64) *view.History {
	reports := slices.Repeat([]float64{level}, p.terms.Horizon*p.lanes)
	sizes := slices.Repeat([]float64{p.settings.nMax}, len(reports))
	return &view.History{Stride: p.lanes, Reported: reports, Reference: reports, N: sizes}
}

// Play plays every pair for each seed and hands visit the outcomes, in the order
// of the seeds: each measure of each pair, valid until visit returns. It stops if
// visit returns false.
func (p *Player) Play(seeds []uint64, visit func(seed uint64, outcomes []float64) bool) error {
	const mostValuesHeld = 1 << 20
	perPair := len(p.outcomes)
	perSeed := p.Pairs() * perPair
	batchSize := min(p.lanes, mostValuesHeld/perSeed+1)
	if p.bySeed == nil {
		p.bySeed = make([]float64, batchSize*perSeed)
	}
	for batch := range slices.Chunk(seeds, batchSize) {
		err := p.playBatch(batch, func(pair int, _ *auditor) {
			for lane := range batch {
				p.copyOutcome(p.bySeed[lane*perSeed+pair*perPair:][:perPair], lane)
			}
		})
		if err != nil {
			return err
		}
		for lane, seed := range batch {
			if !visit(seed, p.bySeed[lane*perSeed:][:perSeed]) {
				return nil
			}
		}
	}
	return nil
}

// copyOutcome fills to with the first measures of one lane.
func (p *Player) copyOutcome(to []float64, lane int) {
	outcomes := p.outcomes[:len(to)]
	for m := range to {
		to[m] = outcomes[m][lane]
	}
}
