package rule

import (
	"cmp"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/spending"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

func init() {
	catalog.BuiltIn("obrien_fleming", "pools the audits, and saves most of alpha for the last",
		OBrienFleming{Alpha: wald.Alpha})
	catalog.BuiltIn("pocock", "pools the audits, and spends alpha evenly over them", Pocock{Alpha: wald.Alpha})
	outline.UseRule((*pooled).outline)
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

func (o OBrienFleming) describeIn(words prose.Direction) string {
	return o.describePooled(words, "Keep most of that rate for the last audits (O'Brien-Fleming spending).")
}

func (p Pocock) describeIn(words prose.Direction) string {
	return OBrienFleming(p).describePooled(words, "Spread that rate about evenly over the audits (Pocock spending).")
}

func (o OBrienFleming) describePooled(words prose.Direction, spending string) string {
	side, plan := "too "+words.High, "an audit in every round"
	if !o.OneSided {
		side += " or too " + words.Low
	}
	if o.Looks > 0 {
		plan = prose.Count(o.Looks, "audit")
	}
	if len(o.Fractions) > 0 {
		plan = fmt.Sprintf("%s, which bring the share of the evidence to %s",
			prose.Count(len(o.Fractions), "audit"), prose.List(o.Fractions))
	}
	text := fmt.Sprintf("Pool the gaps of all audits so far, and flag when the total is %s for a false-alarm rate "+
		"of %s. Plan for %s. %s", side, prose.Percent(o.Alpha), plan, spending)
	if o.Looks > 0 || len(o.Fractions) > 0 {
		text += " Flag no audit beyond those."
	}
	return text
}

func (p *pooled) outline(terms env.Terms) *outline.Rule {
	// Otherwise the sum for understating is not the negative of this one, and is left out.
	mirrored := !p.oneSided && terms.Epsilon == 0
	o := sumOfScores(terms, func(at outline.Moment) outline.Step {
		step := outline.Step{
			Carry:  func(sum float64) float64 { return sum },
			Weight: 1, Floor: math.Inf(-1), Limit: math.Inf(1),
		}
		if at.Audits >= len(p.limits) {
			return step
		}
		step.Weight, step.Limit = p.weights[at.Audits], p.limits[at.Audits]
		if mirrored {
			step.Floor = -step.Limit - p.clippingCredit(terms, at.Audits)
		}
		return step
	})
	o.ByAudits = true
	return o
}

// clippingCredit is the most by which the two sums can fail to be each other's
// negative after a look. With an extra deviation, a report of 0 or 1 lowers one of
// them by less than a score of 1, and does not raise the other.
func (p *pooled) clippingCredit(terms env.Terms, look int) (credit float64) {
	if terms.ExtraSD == 0 {
		return 0
	}
	for _, weight := range p.weights[:look+1] {
		credit += weight
	}
	return credit
}
