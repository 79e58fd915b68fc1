package notebooks

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
)

func TestADesignIsShownAsAListWithItsPolicyInWords(t *testing.T) {
	cfg := bench.Default()
	cfg.Env.Horizon = 1
	designed := Must(bench.Design(t.Context(), cfg, bench.DesignOptions{Quick: true}))
	shown := fmt.Sprint(Must(render(designed))[plainText])
	falseAlarms := regexp.MustCompile(`\nFalse alarms +` + regexp.QuoteMeta(designed.FalseAlarms.String()) + `\n`)
	if !falseAlarms.MatchString(shown) || !strings.Contains(shown, policy.Describe(designed.Policy)) {
		t.Errorf("got\n%s", shown)
	}
	run := Must(bench.Run(t.Context(), designed.Config().WithProbes(designed.Plan))).Summary()
	if turned(run) != run {
		t.Errorf("a run of one pair is turned:\n%v", turned(run))
	}
}
