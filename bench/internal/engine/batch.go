package engine

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/internal/incell"
)

// This file is the trial loop from the top: a batch of seeds, each probe, each policy, each round.

// observer is called with each pair while its trials are in the player's histories and outcomes.
type observer func(pair int, a *auditor)

// playBatch plays up to p.lanes seeds. A part that panics or misreports gives an
// error with its name, the first seed at which it does so, and the round.
func (p *Player) playBatch(seeds []uint64, observe observer) error {
	err := p.tryBatch(seeds, observe)
	if err == nil || len(seeds) == 1 {
		return err
	}
	for i := range seeds {
		errAlone := p.tryBatch(seeds[i:i+1], func(int, *auditor) {})
		if errAlone != nil {
			return errAlone
		}
	}
	return err
}

func (p *Player) tryBatch(seeds []uint64, observe observer) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = p.blame(cause)
		}
	}()
	p.beginBatch(seeds)
	for i := range p.firms {
		p.playFirm(i, observe)
	}
	return nil
}

// beginBatch draws all that the pairs of a seed share.
func (p *Player) beginBatch(seeds []uint64) {
	p.seeds = seeds
	p.running = part{}
	p.batches++
	p.forPolicies.beginBatch(seeds)
	p.forGuesses.beginBatch(seeds)
	for lane, seed := range seeds {
		for m, history := range p.histories {
			p.world.draw(seed, m, history, lane)
			p.reporters[m].noise[lane] = rng.NewNoise(seed, rng.ForProbe, m)
		}
	}
	for _, a := range p.auditors {
		a.beginBatch(p)
	}
}

// playFirm plays one probe against every policy.
func (p *Player) playFirm(i int, observe observer) {
	f := &p.firms[i]
	for _, r := range p.reporters {
		r.cache.forget()
	}
	reportsHold := false // whether the reports in the histories hold under every policy
	for j, a := range p.auditors {
		switch {
		case !reportsHold:
			p.playRounds(f, a, nil)
			reportsHold = !p.reportsDependOnPolicy()
		case a.adapts:
			a.live.play(p)
		}
		p.score(a)
		if p.game.Remediation && p.anyDetected() {
			// Play is causal, so each trial repeats up to its first flag.
			p.playRounds(f, a, &p.outcomes[TimeToDetection])
			p.score(a)
			reportsHold = false
		}
		observe(i*len(p.auditors)+j, a)
	}
}

// playRounds plays the firm, and in step with it the policy if that adapts.
func (p *Player) playRounds(f *firm, a *auditor, honestAfter *perLane) {
	p.beginReports(f, a)
	if a.adapts {
		a.live.begin(p)
	}
	for t := range p.terms.Horizon {
		p.report(f, t, honestAfter)
		if a.adapts {
			a.live.decide(p, t)
		}
	}
}

func (p *Player) anyDetected() bool { return slices.Contains(p.outcomes[Detected][:len(p.seeds)], 1) }

// part is a probe, policy or rule in one round. The zero part is the truth's path.
type part struct {
	kind  string
	name  *string
	round int
}

// blame turns a panic into an error that names the part which was running.
func (p *Player) blame(cause any) error {
	at := p.running
	if at.name == nil {
		at = part{"function", new("Env.Path"), p.world.now}
	}
	return at.blame(p.seeds[0], cause, incell.PanicPlace("tryBatch"))
}

func (p part) blame(seed uint64, cause any, place string) error {
	return fmt.Errorf("%s %q failed at seed %d, round %d: %v%s", p.kind, *p.name, seed, p.round, cause, place)
}
