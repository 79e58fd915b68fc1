package engine

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Player plays the seeds of a game without allocating. It takes a batch of them
// side by side, round by round, so that the sums over a round can use vector
// instructions. It is not safe for concurrent use.
type Player struct {
	Ready
	lanes    int
	world    *world
	sheets   []*view.Sheet // by metric: the trials in play
	quiet    []*view.Sheet // by metric: the firm that policies rehearse against
	desks    []desk
	firms    []firm
	auditors []*auditor

	seeds                   []uint64 // by lane
	batches                 int      // how many have been begun
	draws, guesses          view.Draws
	policyNoise, guessNoise [rng.Lanes]rng.Noise
	at                      place

	limits   limits
	totals   totals
	tallying tallying
	outcomes cellOutcomes
	bySeed   []float64
}

// place is where a panic would come from.
type place struct {
	kind  string
	name  *string
	round int
}

// NewPlayer returns a player with its own copies of every probe, policy and rule.
func (r *Ready) NewPlayer() *Player { return r.newPlayer(r.laneCount()) }

func (r *Ready) newPlayer(lanes int) *Player {
	terms := r.terms
	p := &Player{Ready: *r, lanes: lanes, world: newWorld(r.game.Env)}
	p.draws.Horizon, p.guesses.Horizon, p.guesses.Offset = terms.Horizon, terms.Horizon, guessOffset
	p.limits = limits{float64(terms.NMin), float64(terms.NMax), terms.Epsilon, max(terms.DesignEffect, 1), terms.ExtraSD * terms.ExtraSD}
	for _, metric := range p.world.metrics {
		level := slices.Repeat([]float64{metric.m0}, terms.Horizon*lanes)
		full := slices.Repeat([]float64{p.limits.nMax}, len(level))
		p.quiet = append(p.quiet, &view.Sheet{Stride: lanes, Reported: level, Reference: level, N: full})
		p.sheets = append(p.sheets, view.NewSheet(terms, lanes))
	}
	p.desks, p.tallying = p.newDesks(), p.newTallying()
	for i, ready := range r.probes {
		copies, resets := copyToLanes(ready, terms.Metrics, lanes)
		p.firms = append(p.firms, firm{name: r.game.Probes[i].Name(), copies: copies, resets: resets})
	}
	for j := range r.policies {
		p.auditors = append(p.auditors, p.newAuditor(j))
	}
	return p
}

// Play plays every cell for each seed and hands visit the outcomes, in the order
// of the seeds: Width values for each cell, valid until visit returns. It stops if
// visit returns false.
func (p *Player) Play(seeds []uint64, visit func(seed uint64, outcomes []float64) bool) error {
	const mostValuesHeld = 1 << 20
	width := p.Cells() * Width
	most := min(p.lanes, mostValuesHeld/width+1)
	if p.bySeed == nil {
		p.bySeed = make([]float64, most*width)
	}
	for batch := range slices.Chunk(seeds, most) {
		err := p.playBatch(batch, func(cell int, _ *auditor, _ *seat) {
			for lane := range batch {
				p.outcomes.copyLane(lane, (*Outcome)(p.bySeed[lane*width+cell*Width:]))
			}
		})
		if err != nil {
			return err
		}
		for lane, seed := range batch {
			if !visit(seed, p.bySeed[lane*width:][:width]) {
				return nil
			}
		}
	}
	return nil
}

// observer is called with each cell while its trials are in p's sheets and outcomes.
type observer func(cell int, a *auditor, s *seat)

// playBatch plays up to p.lanes seeds. A part that panics or misreports gives an
// error with its name, the first seed at which it does so, and the round.
func (p *Player) playBatch(seeds []uint64, observe observer) error {
	err := p.guarded(seeds, observe)
	for i := 0; err != nil && len(seeds) > 1 && i < len(seeds); i++ {
		if own := p.guarded(seeds[i:i+1], func(int, *auditor, *seat) {}); own != nil {
			return own
		}
	}
	return err
}

func (p *Player) guarded(seeds []uint64, observe observer) (err error) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		if p.at.name == nil {
			p.at = place{"function", new("Env.Path"), p.world.now}
		}
		err = fmt.Errorf("%s %q failed at seed %d, round %d: %v", p.at.kind, *p.at.name, seeds[0], p.at.round, cause)
	}()
	p.begin(seeds)
	for i := range p.firms {
		p.playFirm(i, observe)
	}
	return nil
}

func (p *Player) begin(seeds []uint64) {
	p.seeds, p.at = seeds, place{}
	p.batches++
	p.draws.Begin(seeds)
	p.guesses.Begin(seeds)
	for lane, seed := range seeds {
		p.policyNoise[lane], p.guessNoise[lane] = rng.NewNoise(seed, rng.ForPolicy, 0), rng.NewNoise(seed, rng.ForGuess, 0)
		for m, sheet := range p.sheets {
			p.world.draw(seed, m, sheet, lane)
			p.desks[m].noise[lane] = rng.NewNoise(seed, rng.ForProbe, m)
		}
	}
	for _, a := range p.auditors {
		a.plan(p)
	}
}

// streams returns where each lane's stream of a policy, or of a guess at it, starts.
func (p *Player) streams(purpose rng.Purpose) *[rng.Lanes]rng.Noise {
	if purpose == rng.ForGuess {
		return &p.guessNoise
	}
	return &p.policyNoise
}

// playFirm plays one probe against every policy.
func (p *Player) playFirm(i int, observe observer) {
	f := &p.firms[i]
	for m := range p.desks {
		p.desks[m].answers.forget()
	}
	reported := false // whether the reports at hand hold under every policy
	for j, a := range p.auditors {
		s := a.base
		if a.adapts {
			s = a.live
		}
		if !reported {
			p.playRounds(f, a, s, nil)
			reported = !p.sawAuditor()
		} else if a.adapts {
			s.play(p)
		}
		p.score(a, s)
		if p.game.Remediation && slices.Contains(p.outcomes[Detected][:len(p.seeds)], 1) {
			// Play is causal, so each trial repeats up to its first flag.
			p.playRounds(f, a, s, &p.outcomes[TimeToDetection])
			p.score(a, s)
			reported = false
		}
		observe(i*len(p.auditors)+j, a, s)
	}
}

// playRounds plays the firm, and in step with it the policy if that adapts.
func (p *Player) playRounds(f *firm, a *auditor, s *seat, lastFree *perLane) {
	p.beginReports(f, a, s)
	if a.adapts {
		s.begin(p)
	}
	for t := range p.terms.Horizon {
		p.report(f, t, lastFree)
		if a.adapts {
			s.decide(p, t)
		}
	}
}
