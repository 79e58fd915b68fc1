package bench_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
)

func TestDesignPassesOverDefaultsThatDoNotFit(t *testing.T) {
	short := bench.Default()
	short.Env.Horizon = 1
	small := need(bench.ParseConfig("env: {horizon: 2, n_max: 200}\ndesign: {audits: 1}"))
	for _, cfg := range []bench.Config{short, small} {
		designed := designQuickly(t, cfg)
		if err := designed.Config().Check(); err != nil {
			t.Errorf("the designed config does not run: %v", err)
		}
		if slices.Contains(need(designed.Candidates().Strings("source")), "config") {
			t.Errorf("the config lists no policy, but got\n%v", designed.Candidates())
		}
	}
	if len(short.Policies) != 5 || short.Policies[0].Name() != "one_shot" {
		t.Errorf("the caller's policies became %v", short.Policies)
	}
	own := short.WithPolicies(policy.Periodic{Period: 1}, policy.OneShot{TStar: 9})
	_, err := bench.Design(t.Context(), own, bench.DesignOptions{Quick: true})
	if err == nil || !strings.Contains(err.Error(), "horizon") {
		t.Errorf("the user's own policy beyond the horizon gave %v", err)
	}
}
