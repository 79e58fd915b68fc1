package solver

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

var sampledGames = flag.Int("sampled-games", 8, "how many games of a sampled sum to solve by trying every move")

// everyMove solves a game of positive_sum with a sampled reference by trying many reports and
// sizes against the binomial itself. It rounds the sum against the firm, which can thus get its value.
type everyMove struct {
	Problem
	settings    rule.PositiveSum
	score       func(outline.Audit) float64
	rate, price float64
	known       map[[2]float64]worth // by round and truth
}

// worth is the value before a round: by the sum's steps below the limit, and after a flag.
type worth struct {
	bySlack []float64
	flagged float64
}

const slackStep = 0.01

func (m *everyMove) slacks() int {
	s := m.settings
	return int((s.Limit+float64(m.Env.Horizon)*(s.Allowance+s.Credit))/slackStep) + 2
}

// before returns the mean over the steps that lead to the truth of round t.
func (m *everyMove) before(t int, truth float64) worth {
	mean, steps := worth{bySlack: make([]float64, m.slacks())}, len(m.Env.Resample)-1
	for i := 0; i < steps && t < m.Env.Horizon; i++ {
		next := clip(truth + m.Env.Resample[i+1] - m.Env.Resample[i])
		w := m.in(t, math.Round(next*1e9)/1e9)
		mean.flagged += w.flagged / float64(steps)
		for slack, value := range w.bySlack {
			mean.bySlack[slack] += value / float64(steps)
		}
	}
	return mean
}

func (m *everyMove) in(t int, truth float64) worth {
	w, known := m.known[[2]float64{float64(t), truth}]
	if known {
		return w
	}
	ahead := m.before(t+1, truth)
	if !m.Remediation {
		w.flagged = 1 - truth + ahead.flagged
	}
	counts := distuv.Binomial{N: float64(m.Env.ReferenceN), P: min(max(truth, 1e-15), 1-1e-15)}
	var chances []float64
	for count := range m.Env.ReferenceN + 1 {
		chances = append(chances, counts.Prob(float64(count)))
	}
	w.bySlack = slices.Repeat([]float64{math.Inf(-1)}, m.slacks())
	for _, report := range reportsNear(truth) {
		for _, n := range slices.Compact([]int{m.Env.NMin, min(2*m.Env.NMin, m.Env.NMax), m.Env.NMax}) {
			for slack, audited := range m.audited(outline.Audit{Reported: report, N: n}, chances, ahead) {
				value := report - truth + m.rate*audited + (1-m.rate)*ahead.bySlack[slack]
				w.bySlack[slack] = max(w.bySlack[slack], value)
			}
		}
	}
	m.known[[2]float64{float64(t), truth}] = w
	return w
}

// reportsNear returns reports from 0 to 1, closest near the truth.
func reportsNear(truth float64) (reports []float64) {
	for root := -1.0; root < 1.01; root += 0.01 {
		reports = append(reports, clip(truth+root*math.Abs(root)))
	}
	return slices.Compact(reports)
}

// audited returns, by slack, the mean value after an audit of a report, given the chance of each count.
func (m *everyMove) audited(a outline.Audit, chances []float64, ahead worth) []float64 {
	values := make([]float64, len(ahead.bySlack))
	for count, chance := range chances {
		if chance < 1e-14 {
			continue
		}
		a.Reference = float64(count) / float64(m.Env.ReferenceN)
		spent := int(math.Ceil((max(m.score(a), -m.settings.Credit) - m.settings.Allowance) / slackStep))
		for slack := range values {
			if spent > slack {
				values[slack] += chance * (ahead.flagged - m.price)
			} else {
				values[slack] += chance * ahead.bySlack[min(slack-spent, len(values)-1)]
			}
		}
	}
	return values
}

// check holds the bounds on both grids against the moves.
func (m everyMove) check(t *testing.T) {
	m.Policy, m.known = policy.SpotCheck{Rate: m.rate}, map[[2]float64]worth{}
	m.score = outline.OfRule(m.Rule, m.Terms).Sum.Score
	reached := m.before(0, m.Env.M0).bySlack[int(m.settings.Limit/slackStep)]
	for _, grid := range []Grid{Coarse, Fine} {
		bound, _, err := need(New(m.Problem, grid)).induce(t.Context(), m.price, false)
		if err != nil || !(bound+slack >= reached) {
			t.Errorf("%+v, %+v, at the price %v: a firm gets %v, and the bound is %v, with the error %v",
				m.Problem, m.settings, m.price, reached, bound, err)
		}
	}
}

// With a large reference the bound is closer, so that roundings against the firm show.
func TestNoMovesBeatACloseBoundOfASampledSum(t *testing.T) {
	e := env.Env{Horizon: 3, M0: 0.5, Resample: []float64{0, 0}, NMin: 100, NMax: 100, ReferenceN: 1000}
	for _, credit := range []float64{0, 2} {
		r := rule.PositiveSum{Limit: 1, Allowance: 0.2, Credit: credit}
		everyMove{Problem: sampledSum(e, 0, r), settings: r, rate: 1, price: 5}.check(t)
		e.NMin, e.NMax = 20, 5000
	}
}

func TestNoMovesBeatTheBoundOfASampledSum(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	pick := func(options ...float64) float64 { return options[random.IntN(len(options))] }
	for range *sampledGames {
		step := pick(0, 0, 0.013, 0.2)
		e := env.Env{
			Horizon: int(pick(1, 2, 3, 4)), M0: pick(0, 0.004, 0.1, 0.5, 0.83, 0.99), Resample: []float64{0, step, 0},
			NMin: int(pick(1, 8, 60, 400)), ReferenceN: int(pick(1, 2, 7, 30, 120)),
			DesignEffect: pick(1, 1, 4), ExtraSD: pick(0, 0, 0.05),
		}
		e.NMax = e.NMin * int(pick(1, 3, 100))
		r := rule.PositiveSum{Limit: pick(0.05, 1, 2.2, 4), Allowance: pick(0.01, 0.45, 1.5), Credit: pick(0, 0, 0.3, 3)}
		m := everyMove{Problem: sampledSum(e, pick(0, 0, 0.04), r), settings: r}
		m.rate, m.price, m.Remediation = pick(0.3, 1), pick(0, 0.3, 2, 10, 1000), pick(0, 1) == 1
		m.check(t)
	}
}
