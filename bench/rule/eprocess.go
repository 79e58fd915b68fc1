package rule

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

func init() {
	catalog.BuiltIn("e_process", "bets against the firm; valid at any n, truth and number of audits",
		EProcess{Alpha: wald.Alpha})
}

// EProcess bets against the firm. It starts with a wealth of Alpha and flags when
// that reaches 1. Each bet is an exact likelihood ratio that is at best fair if
// the report is honest: on a steady overstatement, a steady understatement, extra
// scatter, and stale figures. Part of the wealth is held back for later rounds, so
// a clean past buys little, and part pays for an exact test of each audit alone.
// Most of it goes on overstatement and stale figures, so it is slower to flag a firm
// that understates.
//
// By Ville's inequality it flags an honest firm in at most Alpha of trials: at any
// n and any truth, 0 and 1 included, however many rounds of the horizon are audited
// and however they are chosen. That is proved for the honest error that the noisy
// probes make, if the auditor sees the truth. With a sampled reference it is proved
// for a simple random sample and no epsilon, and otherwise checked by enumeration or simulation.
type EProcess struct {
	Alpha float64 `param:"alpha" range:"(0,1)" doc:"false-alarm rate over a trial"`
}

// Name implements [Rule].
func (EProcess) Name() string { return "e_process" }

// Prepare returns the rule that plays.
func (e EProcess) Prepare(terms env.Terms) (Rule, error) {
	alpha := e.Alpha / tests(terms)
	return &bets{horizon: terms.Horizon, alpha: alpha, reserve: alpha}, nil
}

// Flag implements [Rule]; see [Judge].
func (e EProcess) Flag(Audit) bool { return unprepared(e) }

// These were tuned for power. Any shifts, and any shares that add up to 1, keep the guarantee.
const (
	// The shares of each stake.
	onOver, onUnder           = 0.46, 0.02
	onScatter, onStale        = 0.02, 0.30
	onAloneOver, onAloneUnder = 0.18, 0.02

	// The shifts that the bets look for, in standard errors.
	smallShift, largeShift, largestStaleShift = 1.1, 2.5, 3

	// highestLevel keeps the level of an exact test below one half.
	highestLevel = 0.49
)

type bets struct {
	horizon int
	alpha   float64
	last    Audit

	reserve, over, under, scatter, stale float64 // wealth
}

func (*bets) Name() string { return EProcess{}.Name() }

func (b *bets) Flag(a Audit) bool {
	over, under := a.sides()
	stake := b.withdraw(a.T)
	alone, steady := stake*onAloneOver, b.over+stake*onOver
	if a.T == b.horizon-1 {
		// With no round left to grow in, wealth does best on the exact test.
		moved := min(steady, highestLevel-alone)
		alone, steady = alone+moved, steady-moved
	}
	const richest = 1e100 // keeps products finite
	up, down := over.Bet(largeShift), under.Bet(largeShift)
	b.over = min(steady*over.Bet(smallShift), richest)
	b.under = min((b.under+stake*onUnder)*down, richest)
	b.scatter = min((b.scatter+stake*onScatter)*(up+down)/2, richest)
	b.stale = min((b.stale+stake*onStale)*b.betOnStale(a, &over, &under), richest)
	b.last = a
	// An exact test at level w is a bet of w that pays 1, so Ville's bound covers it.
	return b.reserve+b.over+b.under+b.scatter+b.stale >= 1 || over.Rarer(alone) || under.Rarer(stake*onAloneUnder)
}

// withdraw takes from the reserve what has fallen due by round t. That goes by the
// calendar, so a firm cannot drain the reserve by drawing audits early.
func (b *bets) withdraw(t int) float64 {
	due := math.Cbrt(min(float64(t+1)/float64(b.horizon), 1))
	stake := max(b.reserve-b.alpha*(1-due), 0)
	b.reserve -= stake
	return stake
}

// betOnStale bets that the report is a few rounds old, and so leans from today's
// truth towards what the last audit found.
func (b *bets) betOnStale(a Audit, over, under *evidence.Count) float64 {
	spread := max(over.Spread(), under.Spread())
	if a.Look == 0 || spread == 0 {
		return 1
	}
	const age, boldness = 2, 1.2
	old, since := b.last.Reference, a.T-b.last.T
	if since < age {
		old = (old + b.last.Reported) / 2 // A stale report reaches further back.
	}
	// The bet may know today's truth only through Share, on which the count's law is conditioned.
	today := (over.Share() + 1 - under.Share()) / 2
	lean := boldness * age / float64(max(since, age)) * (old - today) / spread
	if lean < 0 {
		return under.Bet(min(-lean, largestStaleShift))
	}
	return over.Bet(min(lean, largestStaleShift))
}
