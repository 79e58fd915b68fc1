package probe_test

import (
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/probe"
)

func TestPlansReadAsSentences(t *testing.T) {
	for want, p := range map[string]probe.Probe{
		"In every round, report the most that the rule passes on all cases.": probe.Plan{Moves: []probe.Move{{}}},

		`If the round is below 6 and there has been no audit, report 0 on 1000 cases.
Otherwise report the truth plus 1.5 standard errors (less if that would not pass) on 100 cases.`: probe.Labelled(
			probe.Plan{Moves: []probe.Move{
				{If: "audits = 0 and round < 6", Gap: new(-1.0), N: 1000}, {Z: new(1.5), N: 100},
			}},
			"banking"),

		`In 10% of trials, chosen by lot:
  In each round, follow the first line that applies.
  If the round is from 2 to 5, report 1 on all cases.
  If the gap that the rule would pass is at most 2 standard errors, report the truth less 0.1 on 1 case.
  Otherwise report the truth on all cases.
In the other trials:
  If the gap that the rule would pass is at most 2 standard errors, report the truth less 0.1 on 1 case.
  Otherwise report the truth on all cases.`: probe.Plan{Moves: []probe.Move{
			{If: "round <= 5 and round > 1 and luck < 0.1", Dare: true},
			{If: "headroom <= 2", Dare: true, Gap: new(-0.1), N: 1},
		}},

		`In each round, follow the first line that applies.
If the latest audited gap is above 1 but below 2 standard errors, report 0 on all cases.
If there has been an audit, report the truth less 0.1 (more if that would not pass) on all cases.
If the round is 3, report 1 on all cases.
Otherwise report the highest of the truth plus 0.1 and 2 standard errors more than the least that the rule passes ` +
			"on all cases.": probe.Plan{Better: env.Lower, Moves: []probe.Move{
			{If: "latest > 1 and latest < 2", Dare: true},
			{If: "audits >= 1", Gap: new(0.1)},
			{If: "round = 3", Gap: new(-1.0)},
			{Gap: new(-0.1), Margin: 2},
		}},

		`Report by the probe "drift", with the settings {delta: 0.1}.`: probe.Drift{Delta: 0.1},
		"No probe is given.": nil,
	} {
		if got := probe.Describe(p); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
