package rule

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/prose"
)

// Describe says when r flags, in sentences fit for a memo. A rule of your own
// supplies them with a method Describe() string; without one, it is named with its settings.
func Describe(r Rule) string {
	if param.Missing(r) {
		return "No rule is given."
	}
	complete := param.Complete(r)
	if own, has := complete.(interface{ Describe() string }); has {
		return own.Describe()
	}
	// A user's type that embeds a built-in one has its methods, but may act otherwise.
	if builtIn, has := complete.(interface{ describe() string }); has && prose.SamePackage(complete, function{}) {
		return builtIn.describe()
	}
	return fmt.Sprintf("Flag by the rule %s.", prose.Part(complete))
}

const scoreIs = "An audit's score is the report less the audited value, less any tolerance, in standard errors."

func (w Wald) describe() string {
	return fmt.Sprintf("Flag a report that differs from the audited value by more than %v standard errors, "+
		"beyond any tolerance. Work the standard error out from the reported value.", w.Z)
}

func (w Wilson) describe() string {
	return fmt.Sprintf("Flag a report that differs from the audited value by more than %v standard errors, "+
		"beyond any tolerance. Work the standard error out from the audited value (Wilson's test).", w.Z)
}

func (b Bonferroni) describe() string {
	audits := "all the audits that take place"
	if b.Looks > 0 {
		audits = prose.Count(b.Looks, "audit")
	}
	return fmt.Sprintf("Flag a report that differs from the audited value by more than sampling error explains, "+
		"with a false-alarm rate of %s shared equally among %s (Bonferroni's correction).",
		prose.Percent(b.Alpha), audits)
}

func (e Exact) describe() string {
	return fmt.Sprintf("Flag a report so far above, or so far below, the audited value that an honest one "+
		"would be that far with a chance of at most %s (an exact test).", prose.Percent(e.Alpha/2))
}

func (o OBrienFleming) describe() string {
	return o.describePooled("Keep most of that rate for the last audits (O'Brien-Fleming spending).")
}

func (p Pocock) describe() string {
	return OBrienFleming(p).describePooled("Spread that rate about evenly over the audits (Pocock spending).")
}

func (o OBrienFleming) describePooled(spending string) string {
	side, plan := "too high or too low", "an audit in every round"
	if o.OneSided {
		side = "too high"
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

func (c CUSUM) describe() string {
	return fmt.Sprintf("Keep a running sum of the audits' scores, less %v for each audit and never below 0, "+
		"and a like sum for understatement. Flag when either passes %v, and start both again (CUSUM). %s",
		c.K, c.H, scoreIs)
}

func (p PositiveSum) describe() string {
	if p.Credit > 0 {
		return fmt.Sprintf("Flag when the scores of all audits so far add up to more than %v, plus %v for each audit. "+
			"%s A score below -%[4]v counts as -%[4]v, and understating is not flagged.",
			p.Limit, p.Allowance, scoreIs, p.Credit)
	}
	return fmt.Sprintf("Flag when the positive scores of all audits so far add up to more than %v, plus %v for "+
		"each audit. %s Understating earns no credit, and is not flagged.", p.Limit, p.Allowance, scoreIs)
}

func (b Bayes) describe() string {
	return fmt.Sprintf("Flag when the audits so far put the probability of a steady bias above %s. Start from a "+
		"probability of %s, and from a bias with a standard deviation of %v.",
		prose.Percent(b.Posterior), prose.Percent(b.Prior), b.Scale)
}

func (e EProcess) describe() string {
	return fmt.Sprintf("Weigh the evidence of all audits so far for overstated, stale, understated or erratic reports "+
		"(an e-process). Flag when it is so strong that at most %s of honest firms ever reach it.",
		prose.Percent(e.Alpha))
}
