package rule

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/prose"
)

// Describe says when r flags, in sentences fit for a memo. A rule of your own
// supplies them with a method Describe() string; without one, it is named with its settings.
func Describe(r Rule) string {
	words := prose.For(env.Higher)
	// Package policy passes the direction with the rule.
	if given, is := r.(interface {
		Directed() (Rule, prose.Direction)
	}); is {
		r, words = given.Directed()
	}
	if param.Missing(r) {
		return "No rule is given."
	}
	complete := param.Complete(r)
	if own, has := complete.(interface{ Describe() string }); has {
		return own.Describe()
	}
	if builtIn, is := param.BuiltInAs[interface{ describe() string }](complete); is {
		return builtIn.describe()
	}
	if builtIn, is := param.BuiltInAs[interface{ describeIn(prose.Direction) string }](complete); is {
		return builtIn.describeIn(words)
	}
	return fmt.Sprintf("Flag by the rule %s.", prose.Part(complete))
}

func scoreIs(words prose.Direction) string {
	return "An audit's score is " + words.ReportLessAudited + ", less any tolerance, in standard errors."
}

func toleranceInWords(terms env.Terms) string {
	if terms.Epsilon == 0 {
		return "There is no tolerance."
	}
	return fmt.Sprintf("The tolerance is %v.", terms.Epsilon)
}

// casesInWords is the size of the simple random sample that is as precise as a report.
func casesInWords(terms env.Terms) string {
	if terms.DesignEffect > 1 {
		return fmt.Sprintf("(n / %.4g)", terms.DesignEffect)
	}
	return "n"
}

func errorInWords(terms env.Terms, variance, symbols string) string {
	if terms.ExtraSD > 0 {
		variance += fmt.Sprintf(" + %.4g^2", terms.ExtraSD)
	}
	return fmt.Sprintf(" A standard error is sqrt(%s), where %s and n is the number of cases in the report.",
		variance, symbols)
}
