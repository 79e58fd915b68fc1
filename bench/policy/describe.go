package policy

import (
	"fmt"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/rule"
)

// Describe says when p audits, what the firm is told and when it is flagged, in
// sentences fit for a memo. Rounds count from 0.
//
// A policy of your own says when it audits with a method Describe() string; without
// one, it is named with its settings. The disclosure and the rule are added for it.
func Describe(p Policy) string { return DescribeFor(p, env.Higher) }

// DescribeFor is [Describe] for a metric that flatters the firm in the given direction.
// The names, settings and sentences of your own parts stay as you wrote them.
func DescribeFor(p Policy, better env.Better) string {
	if param.Missing(configure(p).Policy) {
		return "No policy is given."
	}
	disclosure := "Tell the firm beforehand which rounds get a routine audit."
	if IsPrivate(p) {
		disclosure = "Do not tell the firm beforehand which rounds are audited."
	}
	words := prose.For(better)
	flags := rule.Describe(directed{RuleOf(p), words})
	return strings.Join([]string{describeAudits(p, words), disclosure, flags}, " ")
}

// directed hands [rule.Describe] a rule together with the words to say it in.
type directed struct {
	rule.Rule
	words prose.Direction
}

func (d directed) Directed() (rule.Rule, prose.Direction) { return d.Rule, d.words }

// describeAudits leaves out the disclosure and the rule.
func describeAudits(p Policy, words prose.Direction) string {
	bare := configure(p).Policy
	if param.Missing(bare) {
		return "No policy is given."
	}
	complete := param.Complete(bare)
	if own, has := complete.(interface{ Describe() string }); has {
		return own.Describe()
	}
	if builtIn, is := param.BuiltInAs[interface{ describe() string }](complete); is {
		return builtIn.describe()
	}
	if builtIn, is := param.BuiltInAs[interface{ describeIn(prose.Direction) string }](complete); is {
		return builtIn.describeIn(words)
	}
	return fmt.Sprintf("Audit by the policy %s.", prose.Part(complete))
}

func describeFloor(floor int) string {
	if floor == 0 {
		return ""
	}
	return fmt.Sprintf(" Flag an audited report that rests on fewer than %s.", prose.Count(floor, "case"))
}

const auditNext = "; if its round was not audited, audit the next and flag it then."
