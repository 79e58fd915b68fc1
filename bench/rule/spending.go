package rule

import (
	"cmp"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/spending"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

func init() {
	catalog.BuiltIn("obrien_fleming", "pools the audits, and saves most of alpha for the last",
		OBrienFleming{Alpha: wald.Alpha})
	catalog.BuiltIn("pocock", "pools the audits, and spends alpha evenly over them", Pocock{Alpha: wald.Alpha})
}

// OBrienFleming pools the scores of all audits so far, and tests them against
// bounds that spend Alpha over a planned number of audits, most of it late (Lan
// and DeMets 1983).
//
// It flags an honest firm in at most Alpha of trials, however the audited rounds
// are chosen, if scores are normal. Where events are rare they are skewed, and it
// flags more: the more so the smaller Alpha, the more metrics, and if it is one-sided.
// [Warnings] says where. Audits beyond the plan are never flagged, as nothing is left
// to spend, and with fewer than planned part of Alpha goes unused. [EProcess] needs
// no plan, and holds for rare events.
type OBrienFleming struct {
	Alpha     float64   `param:"alpha" range:"(0,1)" doc:"false-alarm rate over a trial"`
	Looks     int       `param:"looks" range:"[0,500]" doc:"audits planned, of equal weight; 0 means one in every round"`
	Fractions []float64 `param:"fractions" range:"(0,1]" doc:"in place of looks: the share of all weight that is in after each audit"`
	OneSided  bool      `param:"one_sided" omit:"zero" doc:"spend all of alpha on overstatement"`
}

// Name implements [Rule].
func (OBrienFleming) Name() string { return "obrien_fleming" }

// Prepare works out the bounds.
func (o OBrienFleming) Prepare(terms env.Terms) (Rule, error) {
	return newPooled(o, o, spending.OBrienFleming, terms)
}

// Flag implements [Rule]; see [Judge].
func (o OBrienFleming) Flag(Audit) bool { return unprepared(o) }

// Pocock is [OBrienFleming], with the same guarantee, but spends Alpha about
// evenly: it flags a large gap sooner, and a small one less often.
type Pocock OBrienFleming

// Name implements [Rule].
func (Pocock) Name() string { return "pocock" }

// Prepare works out the bounds.
func (p Pocock) Prepare(terms env.Terms) (Rule, error) {
	return newPooled(p, OBrienFleming(p), spending.Pocock, terms)
}

// Flag implements [Rule]; see [Judge].
func (p Pocock) Flag(Audit) bool { return unprepared(p) }

// These keep the integration of the bounds to a few seconds.
const (
	mostLooks    = 500
	smallestStep = 0.001
)

func (o OBrienFleming) fractions(terms env.Terms) ([]float64, error) {
	if len(o.Fractions) == 0 {
		looks := cmp.Or(o.Looks, terms.Horizon)
		if looks > mostLooks {
			return nil, param.Errorf("looks",
				"a horizon of %d is too long to plan for; give at most %d looks, or use e_process",
				looks, mostLooks)
		}
		fractions := make([]float64, looks)
		for i := range fractions {
			fractions[i] = float64(i+1) / float64(looks)
		}
		return fractions, nil
	}
	if o.Looks != 0 {
		return nil, param.Errorf("fractions", "give either looks or fractions")
	}
	before := 0.0
	for _, fraction := range o.Fractions {
		if fraction-before < smallestStep {
			return nil, param.Errorf("fractions", "must rise by at least %v each, but %v follows %v",
				smallestStep, fraction, before)
		}
		before = fraction
	}
	return o.Fractions, nil
}

// pooled is a spending rule in play.
type pooled struct {
	*plan       // shared between trials
	over, under float64
}

type plan struct {
	name            string
	weights, limits []float64 // by look
	oneSided        bool
	tails           []tail // by look
}

func newPooled(r Rule, o OBrienFleming, spend spending.Function, terms env.Terms) (Rule, error) {
	fractions, err := o.fractions(terms)
	if err != nil {
		return nil, err
	}
	alpha := o.Alpha / tests(terms)
	if !o.OneSided {
		alpha /= 2
	}
	p := &plan{name: r.Name(), limits: spending.Bounds(spend, alpha, fractions, !o.OneSided), oneSided: o.OneSided}
	before, spent, cubes := 0.0, 0.0, 0.0
	for i, fraction := range fractions {
		weight, total := math.Sqrt(fraction-before), spend(alpha, fraction)
		cubes += weight * weight * weight
		p.tails = append(p.tails, tail{z: p.limits[i], chance: total - spent, skew: cubes / math.Pow(fraction, 1.5)})
		p.limits[i] *= math.Sqrt(fraction)
		p.weights = append(p.weights, weight)
		before, spent = fraction, total
	}
	return &pooled{plan: p}, nil
}

func (p *pooled) Name() string { return p.name }

func (p *pooled) Warnings(e env.Env) []string { return warnOfSkew(p, e, p.oneSided, p.tails...) }

func (p *pooled) Flag(a Audit) bool {
	if a.Look >= len(p.limits) {
		return false
	}
	var over, under evidence.Count
	a.weighOver(&over)
	a.weighUnder(&under)
	p.over += p.weights[a.Look] * over.Score()
	p.under += p.weights[a.Look] * under.Score()
	return p.over > p.limits[a.Look] || !p.oneSided && p.under > p.limits[a.Look]
}
