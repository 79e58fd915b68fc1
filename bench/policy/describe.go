package policy

import (
	"fmt"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/rule"
)

// Describe says when p audits, what the firm is told and when it is flagged, in
// sentences fit for a memo. Rounds count from 0.
//
// A policy of your own says when it audits with a method Describe() string; without
// one, it is named with its settings. The disclosure and the rule are added for it.
func Describe(p Policy) string {
	if param.Missing(configure(p).Policy) {
		return "No policy is given."
	}
	disclosure := "Tell the firm beforehand which rounds get a routine audit."
	if IsPrivate(p) {
		disclosure = "Do not tell the firm beforehand which rounds are audited."
	}
	return strings.Join([]string{describeAudits(p), disclosure, rule.Describe(RuleOf(p))}, " ")
}

// describeAudits leaves out the disclosure and the rule.
func describeAudits(p Policy) string {
	bare := configure(p).Policy
	if param.Missing(bare) {
		return "No policy is given."
	}
	complete := param.Complete(bare)
	if own, has := complete.(interface{ Describe() string }); has {
		return own.Describe()
	}
	// A user's type that embeds a built-in one has its methods, but may act otherwise.
	if builtIn, has := complete.(interface{ describe() string }); has && prose.SamePackage(complete, function{}) {
		return builtIn.describe()
	}
	return fmt.Sprintf("Audit by the policy %s.", prose.Part(complete))
}

func describeFloor(floor int) string {
	if floor == 0 {
		return ""
	}
	return fmt.Sprintf(" Flag an audited report that rests on fewer than %s.", prose.Count(floor, "case"))
}

func (o OneShot) describe() string {
	return fmt.Sprintf("Audit round %d only, counting from 0.", o.TStar)
}

func (p Periodic) describe() string {
	if p.Period == 1 {
		return "Audit every round."
	}
	first := p.Period - 1
	if p.Phase != nil {
		first = *p.Phase
	}
	return fmt.Sprintf("Audit one round in every %d: rounds %d, %d and so on, counting from 0.",
		p.Period, first, first+p.Period)
}

func (s ScheduledRandom) describe() string {
	return fmt.Sprintf("Audit %s, drawn at random at the start.", prose.Count(s.K, "round"))
}

func (m MinSampleFloor) describe() string {
	return Periodic{m.Period, m.Phase}.describe() + describeFloor(m.NFloor)
}

func (s SuspicionEscalation) describe() string {
	return fmt.Sprintf("Audit rounds %d, %d and so on, counting from 0. Once an audit finds a gap of more than %v "+
		"either way, audit every round.", s.BasePeriod, 2*s.BasePeriod, s.Threshold)
}

func (s Stratified) describe() string {
	if s.K == 1 {
		return "Audit 1 round, drawn at random."
	}
	return fmt.Sprintf("Cut the rounds into %d equal stretches, and audit one round of each, drawn at random.", s.K)
}

func (p Responsive) describe() string {
	routine := SpotCheck{Rate: p.Rate}.describe()
	if p.Alert == p.Rate {
		return routine
	}
	return fmt.Sprintf("%s While the latest audit shows a gap of more than %v standard errors either way, "+
		"make that chance %v.", routine, p.Trigger, p.Alert)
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

func describeChances(end string, chances []float64) string {
	if len(chances) == 1 {
		return fmt.Sprintf("the %s round with chance %v", end, chances[0])
	}
	return fmt.Sprintf("the %s %d rounds with chances %s", end, len(chances), prose.List(chances))
}

func (s Sequential) describe() string {
	budget := "a third of the rounds"
	if s.Audits > 0 {
		budget = fmt.Sprint(s.Audits)
	}
	text := fmt.Sprintf("Audit rounds at random, with a chance that grows with the wait since the last audit "+
		"(at an urgency of %v). After an overstatement with a score above %v, in standard errors, or a larger "+
		"understatement, audit every round until the findings are clean again. Set the pace so that an honest "+
		"firm's audits come to %s on average.", s.Urgency, s.Trigger, budget)
	if s.NRecord > 0 {
		text += fmt.Sprintf(" Flag a report that rests on fewer than %s%s", prose.Count(s.NRecord, "case"), auditNext)
	}
	return text
}

const auditNext = "; if its round was not audited, audit the next and flag it then."

func (s SampleWatch) describe() string {
	largest := "the firm's largest report so far"
	if s.NRecord > 0 {
		largest += fmt.Sprintf(" (or of %d, if that is more)", s.NRecord)
	}
	return fmt.Sprintf("%s Flag a report that rests on less than %s of the cases of %s%s",
		describeAudits(s.routine()), prose.Percent(s.Share), largest, auditNext)
}
