package policy

import (
	"fmt"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/rule"
)

func init() {
	catalog.BuiltIn("spot_check", "audits each round in secret by a draw of its own, and flags by positive_sum",
		SpotCheck{Rate: 0.33})
	outline.UsePolicy(SpotCheck.outline)
}

// SpotCheck audits each round with a set chance, whatever happened before, so past
// audits tell a firm nothing about the next. It flags by [rule.PositiveSum].
//
// Opening and Closing give the first and last rounds chances of their own. A firm
// that risks a flag gains most by starting at once, and little by starting late, so
// moving audits from the end to the start lowers the worst case.
//
// An audited report on fewer than NFloor cases is flagged, an honest one too. The
// floor does not follow the firm's size, as that of [SampleWatch] does.
type SpotCheck struct {
	Rate    float64   `param:"rate" range:"(0,1]" doc:"chance of an audit in each round between the opening and the closing"`
	Opening []float64 `param:"opening" range:"[0,1]" doc:"chances of an audit in rounds 0, 1, ..., in place of rate"`
	Closing []float64 `param:"closing" range:"[0,1]" doc:"chances of an audit in the last rounds, in place of rate"`
	NFloor  int       `param:"n_floor" range:"[0,)" omit:"zero" doc:"an audited report on fewer cases is flagged; 0 for no floor"`
}

// Name implements [Policy].
func (SpotCheck) Name() string { return "spot_check" }

// Check refuses more chances than the horizon has rounds, and a floor that no report can meet.
func (s SpotCheck) Check(terms env.Terms) error {
	if s.NFloor > terms.NMax {
		return param.Errorf("n_floor", "%d is above env.n_max, %d, so every audit would flag", s.NFloor, terms.NMax)
	}
	if rounds := len(s.Opening) + len(s.Closing); len(s.Closing) > 0 && rounds > terms.Horizon {
		return param.Errorf("closing", "with the opening it takes %d rounds, but the horizon has %d", rounds,
			terms.Horizon)
	}
	return param.At(terms.CheckCount(len(s.Opening)), "opening")
}

// Rule returns [rule.PositiveSum] at its defaults.
func (SpotCheck) Rule() rule.Rule { return rule.PositiveSum{} }

// Traits makes it private, unless a config says otherwise.
func (SpotCheck) Traits() Traits { return Traits{Private: true, Budget: "rate"} }

// Audit implements [Policy].
func (s SpotCheck) Audit(r Round) bool { return r.Rand().Float64() < s.chance(r.T, r.Terms().Horizon) }

// SizeFloor returns NFloor.
func (s SpotCheck) SizeFloor(Round) int { return s.NFloor }

func (s SpotCheck) chance(t, horizon int) float64 {
	if t < len(s.Opening) {
		return s.Opening[t]
	}
	if start := horizon - len(s.Closing); t >= start {
		return s.Closing[t-start]
	}
	return s.Rate
}

func (s SpotCheck) describe() string {
	var exceptions []string
	if len(s.Opening) > 0 {
		exceptions = append(exceptions, describeChances("first", s.Opening))
	}
	if len(s.Closing) > 0 {
		exceptions = append(exceptions, describeChances("last", s.Closing))
	}
	audits := fmt.Sprintf("Audit each round with chance %v.", s.Rate)
	if len(exceptions) > 0 {
		audits = fmt.Sprintf("Audit %s, and each other round with chance %v.", strings.Join(exceptions, ", "), s.Rate)
	}
	return audits + " Make a new draw for each round." + describeFloor(s.NFloor)
}

func (s SpotCheck) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, _ float64) float64 { return s.chance(at.T, terms.Horizon) }
	return &outline.Schedule{Chance: chance, Floor: s.NFloor}
}

func describeChances(end string, chances []float64) string {
	if len(chances) == 1 {
		return fmt.Sprintf("the %s round with chance %v", end, chances[0])
	}
	return fmt.Sprintf("the %s %d rounds with chances %s", end, len(chances), prose.List(chances))
}
