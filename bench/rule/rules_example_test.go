package rule_test

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/rule"
)

// No case in a sample of 100 is quite likely at a truth of 1%.
func ExampleExact() {
	audit := rule.Audit{Reported: 0, N: 100, Reference: 0.01}
	fmt.Println(rule.Wald{}.Flag(audit), rule.Exact{}.Flag(audit))
	// Output: true false
}

// Gaps that each pass on their own add up.
func ExampleEProcess() {
	var audits []rule.Audit
	for t := range 4 {
		audits = append(audits, rule.Audit{T: t, Reported: 0.53, N: 1000, Reference: 0.5})
	}
	fmt.Println(rule.Judge(rule.Wilson{}, 12, audits))
	fmt.Println(rule.Judge(rule.EProcess{}, 12, audits))
	// Output:
	// [false false false false] <nil>
	// [false false true true] <nil>
}
