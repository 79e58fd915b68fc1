package engine

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/rng"
	"github.com/auditgame/auditgame/internal/view"
)

// Player plays the seeds of a game, one at a time, without allocating. It is not
// safe for concurrent use.
type Player struct {
	Ready
	world    *world
	rounds   [][]view.Round // by metric: the trial in play
	quiet    [][]view.Round // by metric: the firm that policies rehearse against
	desks    []desk
	firms    []*firm
	auditors []*auditor
	remedied *firm
	totals   totals

	queue view.Queue
	seed  uint64
	plays uint64

	at, worldPlace, rulePlace *place
	ruleRound                 int

	outcomes []float64
	// flagged, by metric and round, and observe are set only while tracing.
	flagged [][]bool
	observe func(cell int, a *auditor, s *seat)
}

// place is where a panic would come from.
type place struct {
	kind, name string
	round      *int
}

// NewPlayer returns a player with its own copy of every probe, policy and rule.
func (r *Ready) NewPlayer() *Player {
	p := &Player{Ready: *r, world: newWorld(r.game.Env), outcomes: make([]float64, r.Cells()*Width)}
	for _, metric := range p.world.metrics {
		quiet := make([]view.Round, r.terms.Horizon)
		for t := range quiet {
			quiet[t] = view.Round{Truth: metric.m0, Reference: metric.m0, Reported: metric.m0, N: r.terms.NMax}
		}
		p.rounds, p.quiet = append(p.rounds, make([]view.Round, r.terms.Horizon)), append(p.quiet, quiet)
	}
	p.desks = p.newDesks()
	p.remedied = &firm{}
	for range p.desks {
		p.remedied.copies = append(p.remedied.copies, probe.Honest{})
	}
	for i := range r.probes {
		p.firms = append(p.firms, p.newFirm(i))
	}
	for j := range r.policies {
		p.auditors = append(p.auditors, p.newAuditor(j))
	}
	p.worldPlace = &place{"function", "Env.Path", &p.world.now}
	p.rulePlace = &place{kind: "the rule of policy", round: &p.ruleRound}
	return p
}

// Play plays every cell for each seed in turn and hands visit the outcomes: Width
// values for each cell, valid until visit returns. It stops if visit returns false.
// A part that panics or misreports gives an error with its name, seed and round.
func (p *Player) Play(seeds []uint64, visit func(seed uint64, outcomes []float64) bool) (err error) {
	defer func() {
		if p.at == nil {
			return // A panic in visit is not ours to explain.
		}
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s %q failed at seed %d, round %d: %v", p.at.kind, p.at.name, p.seed, *p.at.round, cause)
		}
	}()
	p.queue.Seeds = seeds
	for i, seed := range seeds {
		p.queue.At = i
		p.playSeed(seed)
		if p.at = nil; !visit(seed, p.outcomes) {
			break
		}
	}
	return nil
}

func (p *Player) playSeed(seed uint64) {
	p.seed, p.at = seed, p.worldPlace
	p.plays++
	for m, rounds := range p.rounds {
		p.world.draw(seed, m, rounds)
		p.desks[m].noise = rng.NewNoise(seed, rng.ForProbe, m)
	}
	for _, a := range p.auditors {
		if !a.adapts {
			a.base.rehearse(p)
			a.adapts = a.base.sawFirm()
		}
	}
	cell, horizon := 0, p.terms.Horizon
	for _, f := range p.firms {
		reported := false // whether the reports at hand hold under every policy
		for _, a := range p.auditors {
			s := a.base
			switch {
			case a.adapts && reported:
				s, p.at = a.live, &a.live.place
				s.begin(seed)
				s.decide(0, horizon)
			case a.adapts:
				s, reported = a.live, p.interleave(f, a, horizon)
			case !reported:
				p.beginReports(f, a, s)
				p.report(f, 0, horizon)
				reported = p.endReports()
			}
			outcome := (*Outcome)(p.outcomes[cell*Width:])
			p.score(a, s, outcome)
			if p.game.Remediation && int(outcome[TimeToDetection]) < horizon-1 {
				// Play is causal, so the trial repeats up to the flag.
				p.interleave(f, a, int(outcome[TimeToDetection])+1)
				s, reported = a.live, false
				p.score(a, s, outcome)
			}
			if p.observe != nil {
				p.observe(cell, a, s)
			}
			cell++
		}
	}
}

// interleave plays both sides round by round, the firm being honest from round
// honestFrom on, and returns whether other policies can share the reports.
func (p *Player) interleave(f *firm, a *auditor, honestFrom int) bool {
	s := a.live
	p.beginReports(f, a, s)
	s.begin(p.seed)
	for t := range p.terms.Horizon {
		if t == honestFrom {
			f = p.remedied
		}
		p.report(f, t, t+1)
		p.at = &s.place
		s.decide(t, t+1)
	}
	return p.endReports()
}
