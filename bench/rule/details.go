package rule

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
)

// details adds what a prepared rule's sentences leave to the game, such as what a standard error is.
func (w Wald) details(terms env.Terms) string {
	text := toleranceInWords(terms) + waldErrorInWords(terms)
	if terms.Tests > 1 {
		text += fmt.Sprintf(" As there are %d metrics, make the limit %.3f standard errors for each.", terms.Tests, w.Z)
	}
	return text
}

func (*runningSum) details(terms env.Terms) string {
	text := toleranceInWords(terms) + scoreErrorInWords(terms)
	if terms.Metrics > 1 {
		text += " Keep a sum for each metric."
	}
	return text
}

func toleranceInWords(terms env.Terms) string {
	if terms.Epsilon == 0 {
		return "There is no tolerance."
	}
	return fmt.Sprintf("The tolerance is %v.", terms.Epsilon)
}

func waldErrorInWords(terms env.Terms) string {
	variance, symbols := "p * (1 - p) / "+casesInWords(terms), "p is the report"
	if terms.ReferenceN > 0 {
		variance += fmt.Sprintf(" + a * (1 - a) / %d", terms.ReferenceN)
		symbols += ", a is the audited value,"
	}
	return errorInWords(terms, variance, symbols)
}

func scoreErrorInWords(terms env.Terms) string {
	cases, tolerated := casesInWords(terms), "the audited value"
	if terms.Epsilon > 0 {
		tolerated += " plus the tolerance"
	}
	if terms.ReferenceN == 0 {
		return errorInWords(terms, "p * (1 - p) / "+cases, "p is "+tolerated)
	}
	return errorInWords(terms,
		fmt.Sprintf("p * (%.10g - p) * (1 / %s + 1 / %d)", 1+terms.Epsilon, cases, terms.ReferenceN),
		fmt.Sprintf("p is the mean of the report and of %s, weighted %s to %d,", tolerated, cases, terms.ReferenceN))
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
