package records_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
)

// oddPanel draws firms and options from the edges of what is allowed.
func oddPanel(seed uint64) ([]firmRecord, records.PanelOptions) {
	random := rand.New(rand.NewPCG(seed, 2))
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	share, copied, mistyped := pick(0, 1e-300, 1e-6, 0.3, 1-1e-16, 1), pick(0, 0, 0.9, 1), pick(0, 0, 0.05)
	largest, mostAudits := pick(30, 1e4, 1e9, 1e15, 9e18), pick(1, 2, 5)
	var firms []firmRecord
	for i := range int(pick(1, 2, 5, 25)) {
		var rounds []records.Round
		for range int(pick(1, 1, min(2, mostAudits), mostAudits)) {
			r := audited(share*pick(0.7, 0.99, 1.2)+pick(0, 0, 0.01), share, int(pick(1, 30, largest, largest)))
			r.ReferenceN = int(pick(0, 0, 1, 500, largest))
			if random.Float64() < copied {
				r.Reported = share
			}
			if random.Float64() < mistyped {
				r.Reported = pick(math.NaN(), 61, 1e9, 1e20, 1e150, 1e300)
			}
			rounds = append(rounds, r)
		}
		firms = append(firms, firm(strconv.Itoa(i), rounds...))
	}
	options := records.PanelOptions{Epsilon: pick(0, 0, 0.02, 1), DesignEffect: pick(0, 0, 4, 1e6)}
	if random.IntN(3) == 0 {
		options.ExtraSD = new(pick(0, 1e-200, 0.03, 0.5))
	}
	return firms, options
}

// unsoundness returns the first figure of p that no panel can have, or "".
func unsoundness(p *records.Panel) string {
	finite := func(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
	if !finite(p.ExtraSD + p.MeanGap + p.GapSD + p.Level) {
		return "the panel's estimates"
	}
	for _, s := range p.Firms {
		switch {
		case s.Rank == 0 && !strings.Contains(s.Note, "Not judged"):
			return "a firm left out in silence"
		case s.Rank == 0:
		case !finite(s.GapLow+s.GapHigh+s.SE+s.ShrunkenGap) || !(s.SE > 0 && s.GapLow <= s.Gap && s.Gap <= s.GapHigh):
			return fmt.Sprintf("the interval of %+v", s)
		case !(s.P >= 0 && s.P <= s.Q*(1+1e-12) && s.Q <= 1) || s.Listed != (s.Q <= p.FDR):
			return fmt.Sprintf("the chances of %+v", s)
		case s.Listed && s.Gap <= p.Epsilon && !strings.Contains(s.Note, "for the list alone"):
			return fmt.Sprintf("the listing of %+v", s)
		}
	}
	_, err := json.Marshal(p)
	if err != nil {
		return err.Error()
	}
	return ""
}

func TestAnOddPanelIsJudgedSoundlyOrRefusedForItsData(t *testing.T) {
	const panels = 2000
	refused := 0
	for seed := range uint64(panels) {
		firms, options := oddPanel(seed)
		panel, err := records.AuditPanel(t.Context(), all(firms), options)
		if err != nil {
			refused++
			if !strings.Contains(err.Error(), "check the units") && !strings.Contains(err.Error(), "no firm has") {
				t.Errorf("seed %d: %v", seed, err)
			}
			continue
		}
		fault := unsoundness(panel)
		if fault != "" {
			t.Errorf("seed %d: %s", seed, fault)
		}
	}
	if refused > panels/10 {
		t.Errorf("%d of %d panels were refused", refused, panels)
	}
}

func TestAnOddFirmDoesNotTakeOthersOffTheList(t *testing.T) {
	usual := smallWorld.draw(1)
	sure := listedIn(must(records.AuditPanel(t.Context(), all(usual), records.PanelOptions{FDR: 0.001})))
	if len(sure) == 0 {
		t.Fatal("the usual panel lists nobody")
	}
	for seed := range uint64(200) {
		odd, _ := oddPanel(seed)
		odd[0].Name = "odd"
		panel, err := records.AuditPanel(t.Context(), all(append(odd[:1], usual...)), records.PanelOptions{})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, name := range sure {
			if !standingOf(panel, name).Listed {
				t.Errorf("seed %d: %s is lost beside %+v, at %v", seed, name, odd[0].Data.Rounds, panel.ExtraSD)
			}
		}
	}
}
