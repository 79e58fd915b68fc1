package rule

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/quick"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

func init() {
	catalog.BuiltIn("e_process", "bets against the firm; valid at any n, truth and number of audits",
		EProcess{Alpha: wald.Alpha})
	outline.UseRule((*bets).outline)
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
	return &bets{
		horizon: terms.Horizon, fullSize: terms.NMax, calendar: newCalendar(terms.Horizon),
		alpha: alpha, reserve: alpha,
	}, nil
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
	smallShift, largestStaleShift = evidence.SmallShift, 3

	// highestLevel keeps the level of an exact test below one half.
	highestLevel = 0.49
)

type bets struct {
	horizon  int
	alpha    float64
	fullSize int
	calendar *calendar      // shared between trials
	memo     *evidence.Memo // likewise, or nil

	// Of the last audit:
	lastT                       int
	lastReported, lastReference float64

	reserve, over, under, scatter, stale float64 // wealth

	waiting int // in the queue
	queue   [12]unsettled
}

func (*bets) Name() string { return EProcess{}.Name() }

func (b *bets) Flag(a Audit) bool {
	if b.memo == nil {
		return b.flag(&a, new(evidence.Standing))
	}
	return b.flag(&a, b.memo.At(a.T, a.N == b.fullSize))
}

// richest keeps products finite.
const richest = 1e100

func (b *bets) flag(a *Audit, standing *evidence.Standing) bool {
	a.weighBoth(standing)
	stake := b.withdraw(a.T)
	alone, steady := stake*onAloneOver, b.over+stake*onOver
	if a.T == b.horizon-1 {
		// With no round left to grow in, wealth does best on the exact test.
		moved := min(steady, highestLevel-alone)
		alone, steady = alone+moved, steady-moved
	}
	b.over = quick.AtMost(steady*standing.Over.Pays(standing.SmallOver), richest)
	if b.over >= 1 && b.putOff(a, stake) {
		return true
	}
	if b.waiting > 0 {
		b.catchUp(a)
		a.weighBoth(standing) // Catching up may have used its place in the memo.
	}
	b.settleOthers(a, standing, stake)
	// An exact test at level w is a bet of w that pays 1, so Ville's bound covers it.
	return b.reserve+b.over+b.under+b.scatter+b.stale >= 1 ||
		standing.Over.Rarer(alone) || standing.Under.Rarer(stake*onAloneUnder)
}

// settleOthers settles every bet on an audit but that on a steady overstatement.
func (b *bets) settleOthers(a *Audit, standing *evidence.Standing, stake float64) {
	up, down := standing.Over.Pays(standing.LargeOver), standing.Under.Pays(standing.LargeUnder)
	b.under = quick.AtMost((b.under+stake*onUnder)*down, richest)
	b.scatter = quick.AtMost((b.scatter+stake*onScatter)*(up+down)/2, richest)
	b.stale = quick.AtMost((b.stale+stake*onStale)*b.betOnStale(a, standing), richest)
	b.lastT, b.lastReported, b.lastReference = a.T, a.Reported, a.Reference
}

// unsettled is an audit whose other bets have been put off.
type unsettled struct {
	t, look, n                 int
	reported, reference, stake float64
}

// putOff queues an audit's other bets, if it can. While the steady bet flags alone
// they change no verdict, and against a plain cheat it does so to the end.
func (b *bets) putOff(a *Audit, stake float64) bool {
	// Only with a memo are the other fields of every audit known to be the same.
	if b.memo == nil || b.waiting == len(b.queue) {
		return false
	}
	u := &b.queue[b.waiting]
	u.t, u.look, u.n = a.T, a.Look, a.N
	u.reported, u.reference, u.stake = a.Reported, a.Reference, stake
	b.waiting++
	return true
}

// catchUp settles the bets that were put off before the audit now.
func (b *bets) catchUp(now *Audit) {
	a := *now
	for _, u := range b.queue[:b.waiting] {
		a.T, a.Look, a.N = u.t, u.look, u.n
		a.Reported, a.Reference = u.reported, u.reference
		standing := b.memo.At(a.T, a.N == b.fullSize)
		a.weighBoth(standing)
		b.settleOthers(&a, standing, u.stake)
	}
	b.waiting = 0
}

// WithMemo returns the same rule, keeping its odds in a memo. It implements [evidence.Remembering].
func (b *bets) WithMemo(memo *evidence.Memo) Rule {
	remembering := *b
	remembering.memo = memo
	return &remembering
}

var _ evidence.Remembering[Rule] = (*bets)(nil)

// withdraw takes from the reserve what has fallen due by round t. That goes by the
// calendar, so a firm cannot drain the reserve by drawing audits early.
func (b *bets) withdraw(t int) float64 {
	stake := quick.AtLeast(b.reserve-b.alpha*(1-b.calendar.due(t)), 0)
	b.reserve -= stake
	return stake
}

// calendar gives the share of the reserve that has fallen due by a round.
type calendar struct {
	horizon int
	early   []float64 // worked out beforehand
}

func newCalendar(horizon int) *calendar {
	const mostKept = 2048
	c := &calendar{horizon: horizon}
	for t := range min(horizon, mostKept) {
		c.early = append(c.early, c.due(t))
	}
	return c
}

func (c *calendar) due(t int) float64 {
	if t >= 0 && t < len(c.early) {
		return c.early[t]
	}
	return math.Cbrt(min(float64(t+1)/float64(c.horizon), 1))
}

// betOnStale bets that the report is a few rounds old, and so leans from today's
// truth towards what the last audit found.
func (b *bets) betOnStale(a *Audit, standing *evidence.Standing) float64 {
	if a.Look == 0 || standing.Spread == 0 {
		return 1
	}
	const age, boldness = 2, 1.2
	old, since := b.lastReference, a.T-b.lastT
	if since < age {
		old = (old + b.lastReported) / 2 // A stale report reaches further back.
	}
	// The bet may know today's truth only through Share, on which the count's law is conditioned.
	lean := boldness * age / float64(max(since, age)) * (old - standing.Share) / standing.Spread
	side := &standing.Over
	if lean < 0 {
		side = &standing.Under
	}
	return side.Bet(min(math.Abs(lean), largestStaleShift))
}

func (e EProcess) describeIn(words prose.Direction) string {
	return fmt.Sprintf("Weigh the evidence of all audits so far for %s, stale, %s or erratic reports "+
		"(an e-process). Flag when it is so strong that at most %s of honest firms ever reach it.",
		words.Overstated, words.Understated, prose.Percent(e.Alpha))
}

// The sum is the logarithm of the wealth on a steady overstatement, and the test is
// the exact one for overstating. All other wealth is left out.
func (b *bets) outline(terms env.Terms) *outline.Rule {
	const (
		// A wealth below this share of alpha counts as none.
		negligible = 0.002
		// drag is what a bet loses on a score of 0. Set apart, it leaves a score that is near 0 there.
		drag = smallShift * smallShift / 2
	)
	none := negligible * b.alpha
	stakeAt := func(at outline.Moment) (stake, reserve float64) {
		fresh := *b
		if at.Last >= 0 {
			fresh.withdraw(at.Last)
		}
		stake = fresh.withdraw(at.T)
		return stake, fresh.reserve
	}
	wealth := func(sum float64) float64 { return max(math.Exp(sum)-none, 0) }
	test := func(at outline.Moment, _ int) func(outline.Audit) bool {
		stake, _ := stakeAt(at)
		return exactTest(terms, stake*onAloneOver)
	}
	final := func(at outline.Moment, sum float64) func(outline.Audit) bool {
		stake, _ := stakeAt(at)
		return exactTest(terms, min(stake*(onAloneOver+onOver)+wealth(sum), highestLevel))
	}
	score := func(a outline.Audit) float64 {
		var over evidence.Count
		new(auditIn(&terms, a)).weighOver(&over)
		return math.Log(over.Bet(smallShift)) + drag
	}
	step := func(at outline.Moment) outline.Step {
		stake, reserve := stakeAt(at)
		return outline.Step{
			Carry:  func(sum float64) float64 { return math.Log(wealth(sum)+stake*onOver) - drag },
			Weight: 1, Floor: math.Log(none), Limit: math.Log1p(-reserve),
		}
	}
	sum := &outline.Sum{Start: math.Log(none), Score: score, LeastScore: math.Inf(-1), Step: step, Final: final}
	return &outline.Rule{Memory: outline.Memory{ByLast: true}, Test: test, Stepped: true, Sum: sum}
}

func exactTest(terms env.Terms, level float64) (passes func(outline.Audit) bool) {
	return func(a outline.Audit) bool {
		var over evidence.Count
		audit := auditIn(&terms, a)
		audit.weighOver(&over)
		return !over.Rarer(level)
	}
}
