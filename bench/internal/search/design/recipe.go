package design

import (
	"context"
	"fmt"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

// family is a rule for each threshold. A trial that passes one threshold passes every higher one.
type family struct {
	name string
	at   func(threshold float64) rule.Rule
}

func positiveSum(allowance, credit float64) family {
	name := fmt.Sprintf("positive_sum (allowance %v)", allowance)
	if credit > 0 {
		name = fmt.Sprintf("positive_sum (allowance %v, credit %v)", allowance, credit)
	}
	at := func(limit float64) rule.Rule {
		return rule.PositiveSum{Limit: limit, Allowance: allowance, Credit: credit}
	}
	return family{name, at}
}

var families = []family{
	positiveSum(0.2, 0),
	positiveSum(0.45, 0),
	positiveSum(0.05, 1),
	positiveSum(0.25, 1),
	// It remembers nothing, so it has a bound in more games.
	{"wald", func(z float64) rule.Rule { return rule.Wald{Z: z} }},
}

// recipe makes a spot check for a budget.
type recipe struct {
	family family
	audits float64
	uneven bool

	// What has been found for it so far.
	shape     shape
	threshold float64
}

func (p *Problem) candidate(r recipe, source string) *Candidate {
	chances := "even chances, "
	if r.uneven {
		chances = "uneven chances, "
	}
	return &Candidate{Name: chances + r.family.name, Source: source, recipe: &r}
}

func (p *Problem) policyOf(r recipe) policy.Policy {
	spot, _ := r.shape.spotCheck(r.audits, p.Game.Env.Horizon)
	if p.Firms.Smallest > p.Game.Env.NMin {
		spot.NFloor = p.Firms.Smallest
	}
	return policy.Private(policy.WithRule(spot, r.family.at(r.threshold)))
}

// build makes c's policy, on few seeds. The threshold hardly depends on the shape, so
// it is set first.
func (p *Problem) build(ctx context.Context, c *Candidate) (err error) {
	r := c.recipe
	if !r.uneven || c.Source == FromFrontier {
		r.shape = shape{}
		if _, err := p.calibrate(ctx, r, p.Firms.Ends(), p.Seeds(screening), lowestThreshold); err != nil {
			return err
		}
	}
	if r.uneven {
		if r.shape, err = p.bestShape(ctx, *r, c.Source != FromFrontier); err != nil {
			return err
		}
	}
	c.Policy = p.policyOf(*r)
	return nil
}

// refine sets the threshold again, for all firms and on many seeds, which leave less of
// the budget unspent for fear of sampling error.
func (p *Problem) refine(ctx context.Context, c *Candidate) (err error) {
	const below = 0.85
	from := max(roundedDown(below*c.recipe.threshold), lowestThreshold)
	c.FalseAlarms, err = p.calibrate(ctx, c.recipe, p.Firms.Probes, p.Seeds(settling), from)
	c.Policy = p.policyOf(*c.recipe)
	return err
}
