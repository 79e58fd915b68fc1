package bench

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/search/design"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
)

// honestFirms returns those for which the budget must hold.
func (c Config) honestFirms(ctx context.Context, problem *design.Problem, honestN int) (design.Firms, error) {
	honest := func(n int) probe.Probe { return c.withToleratedBias(c.honestProbe(n)) }
	firms := design.FirmsFrom(honest, honestN, c.Env)
	if c.Honest == nil {
		return firms, nil
	}
	sized := c.Budget != nil && c.Budget.HonestN > 0
	if !sized {
		firms.Probes = append(firms.Probes, c.Honest)
	}
	fewest, err := problem.FewestCases(ctx, firms.Probes...)
	if err != nil {
		return firms, err
	}
	if sized && fewest < honestN {
		fault := fmt.Errorf("as a firm of %d cases the honest probe reports on as few as %d, "+
			"which the floor would flag; "+
			"leave honest_n out to put the floor at the probe's own size", honestN, fewest)
		return firms, param.At(fault, "design", "honest_n")
	}
	firms.Smallest = min(honestN, fewest)
	return firms, nil
}

// withToleratedBias makes the default honest firm use all of the tolerance. The search would
// otherwise lower the threshold until nothing was tolerated.
func (c Config) withToleratedBias(honest probe.Probe) probe.Probe {
	if c.Epsilon == 0 || c.Honest != nil {
		return honest
	}
	return probe.Chain{First: probe.Drift{Delta: c.Epsilon}, Then: honest}
}

// erringFirms returns the smallest honest firm and the largest, with their error changed by stress.
func (d *Designed) erringFirms(firms design.Firms, stress func(probe.Probe) probe.Probe) []probe.Probe {
	if d.cfg.Honest != nil {
		return lists.Map(firms.Ends(), stress)
	}
	sizes := slices.Compact([]int{firms.Smallest, d.cfg.Env.NMax})
	return lists.Map(sizes, func(n int) probe.Probe {
		return d.cfg.withToleratedBias(stress(d.cfg.honestProbe(n)))
	})
}

// smallDrift returns a round bias of about 1.25 standard errors beyond the tolerance:
// 0.02 in the paper's game. One audit seldom shows it.
func (c Config) smallDrift() float64 {
	e := c.Env
	truth := design.StartingTruth(e)
	oneCase := 1 / float64(e.NMax+1)
	audit := rule.Audit{
		Reference: min(max(truth, oneCase), 1-oneCase), N: e.NMax, ReferenceN: e.ReferenceN,
		DesignEffect: e.DesignEffect, ExtraSD: c.game().Terms().ExtraSD,
	}
	bias := 1.25 * audit.StandardError()
	scale := math.Pow(10, -math.Floor(math.Log10(bias)))
	return min((math.Round(bias*scale)+c.Epsilon*scale)/scale, 1)
}
