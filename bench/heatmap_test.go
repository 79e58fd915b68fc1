package bench_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/plotting"
)

// A figure fills its cells before its colour bar, so the first end of the scale in it is a cell's.
func TestBothHeatMapsGiveAMeasureTheSameColour(t *testing.T) {
	const darkest, lightest = "#440154", "#fde725"
	firstEnd := func(figure *plotting.Figure) string {
		var svg strings.Builder
		if err := figure.WriteSVG(&svg); err != nil {
			t.Fatal(err)
		}
		return regexp.MustCompile(darkest + "|" + lightest).FindString(svg.String())
	}
	cfg := bench.Default().WithProbes(probe.Drift{Delta: 0.2}).WithPolicies(policy.Periodic{Period: 1})
	res := need(bench.Run(t.Context(), cfg))
	for _, m := range []bench.Measure{bench.DetectionRate, bench.DetectionRateBonferroni, bench.Audits} {
		chart := need(plotting.Chart{X: "policy", Y: "probe", Color: m.String()}.HeatMap(res.Summary(m)))
		ofResult, ofChart := firstEnd(res.Heatmap(m)), firstEnd(chart)
		if ofResult != darkest || ofChart != darkest {
			t.Errorf("the most %v is %s in the result's map and %s in a chart", m, ofResult, ofChart)
		}
	}
}
