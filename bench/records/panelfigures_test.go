package records_test

import (
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/auditgame/auditgame/bench/records"
)

func TestAFunnelMovesANameOffAnUnlistedFirm(t *testing.T) {
	placeBeside := func(gap float64) vg.Point {
		panel := &records.Panel{Firms: []records.Standing{
			{Firm: "over", Rank: 1, Listed: true, SE: 0.02, Gap: 0.05},
			{Firm: "near", Rank: 2, SE: 0.022, Gap: gap},
			{Firm: "small", Rank: 3, SE: 0.05},
		}}
		var canvas recorder.Canvas
		must(panel.Funnel()).Panels[0].Draw(draw.NewCanvas(&canvas, 4*vg.Inch, 3*vg.Inch))
		for _, action := range canvas.Actions {
			text, isText := action.(*recorder.FillString)
			if isText && text.String == "over" {
				return text.Point
			}
		}
		t.Fatal("the listed firm is not named")
		return vg.Point{}
	}
	alone, crowded := placeBeside(0), placeBeside(0.05)
	if crowded.X >= alone.X {
		t.Errorf("the name starts at %v with a firm to its right, and at %v without", crowded, alone)
	}
}
