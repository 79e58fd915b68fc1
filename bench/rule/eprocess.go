package rule

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/internal/evidence"
	"github.com/auditgame/auditgame/internal/wald"
)

func init() {
	catalog.BuiltIn("e_process", "bets against the firm; valid at any n, truth and number of audits", EProcess{Alpha: wald.Alpha})
}

// EProcess bets against the firm. It starts with a wealth of Alpha and flags when
// that reaches 1. Each bet is an exact likelihood ratio that is at best fair if
// the report is honest: on a steady overstatement, a steady understatement, extra
// scatter, and stale figures. Part of the wealth is held back for later audits, so
// a clean past buys little, and part pays for an exact test of each audit alone.
//
// By Ville's inequality it flags a firm whose reports are honest binomial samples
// in at most Alpha of trials: at any n and any truth, 0 and 1 included, however
// many rounds are audited and however they are chosen. With both a sampled
// reference and an epsilon, that is checked by enumeration and not proved.
type EProcess struct {
	Alpha float64 `param:"alpha" range:"(0,1)" doc:"false-alarm rate over a trial"`
}

// Name implements [Rule].
func (EProcess) Name() string { return "e_process" }

// Prepare returns the rule that plays.
func (e EProcess) Prepare(terms env.Terms) (Rule, error) {
	return &gambler{horizon: terms.Horizon, reserve: e.Alpha / tests(terms)}, nil
}

// Flag implements [Rule]; see [Judge].
func (e EProcess) Flag(Audit) bool { return unprepared(e) }

// How each stake is divided, and the shift that each bet looks for, in standard errors.
var (
	onAloneOver, onAloneUnder = 0.25, 0.03
	onOver, onUnder           = 0.45, 0.05
	onScatter, onStale        = 0.07, 0.15

	steadyShift, wideShift = 1.2, 2.0
	firstStake             = 0.45
)

type gambler struct {
	horizon                              int
	reserve, over, under, scatter, stale float64 // wealth
	last                                 Audit
}

func (*gambler) Name() string { return EProcess{}.Name() }

func (g *gambler) Flag(a Audit) bool {
	over, under := a.sides()
	stake := g.withdraw(a)
	up, down := over.Bet(wideShift), under.Bet(wideShift)
	const richest = 1e100 // keeps products finite
	g.over = min((g.over+stake*onOver)*over.Bet(steadyShift), richest)
	g.under = min((g.under+stake*onUnder)*down, richest)
	g.scatter = min((g.scatter+stake*onScatter)*(up+down)/2, richest)
	g.stale = min((g.stale+stake*onStale)*g.betOnStale(a, &over, &under), richest)
	g.last = a
	return g.reserve+g.over+g.under+g.scatter+g.stale >= 1 ||
		over.Rarer(stake*onAloneOver) || under.Rarer(stake*onAloneUnder)
}

// withdraw takes this audit's stake from the reserve.
func (g *gambler) withdraw(a Audit) float64 {
	share := max(firstStake/(1+float64(a.Look)/4), 1/float64(max(g.horizon-a.T, 1)))
	stake := g.reserve * share
	g.reserve -= stake
	return stake
}

// betOnStale bets that the report leans towards what the last audit found.
func (g *gambler) betOnStale(a Audit, over, under *evidence.Count) float64 {
	if a.Look == 0 || over.Spread() == 0 || under.Spread() == 0 {
		return 1
	}
	const lag = 2
	old, since := g.last.Reference, a.T-g.last.T
	if since < lag {
		old = (old + g.last.Reported) / 2
	}
	pull := min(lag/float64(since), 1)
	if lean := old - over.Share(); lean > 0 {
		return over.Bet(math.Min(pull*lean/over.Spread(), 3))
	}
	return under.Bet(math.Min(pull*max(1-old-under.Share(), 0)/under.Spread(), 3))
}
