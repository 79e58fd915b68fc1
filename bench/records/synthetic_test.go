package records_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var rewritePanel = flag.Bool("rewrite-panel", false, "write notebooks/data/panel.csv anew")

var shippedPanel = filepath.Join("..", "..", "notebooks", "data", "panel.csv")

// syntheticPanel is how notebooks/data/panel.csv is made: 60 firms over twelve
// quarters. Each truth is a random walk. A report is a binomial sample of it plus a
// normal error of 0.03, and every tenth firm adds 0.08. Half of the quarters are
// audited, with a sample of 400. F59 is never audited, and F58 misses one report.
func syntheticPanel() string {
	random := rand.New(rand.NewPCG(1, 1))
	sample := func(n int, share float64) float64 {
		count := 0
		for range n {
			if random.Float64() < share {
				count++
			}
		}
		return float64(count) / float64(n)
	}
	var text strings.Builder
	text.WriteString("firm,period,reported,n,reference,reference_n,synthetic_gap\n")
	for firm := 1; firm <= 60; firm++ {
		truth, n, gap := 0.4+0.3*random.Float64(), 500+100*random.IntN(11), 0.0
		if firm%10 == 0 {
			gap = 0.08
		}
		for quarter := range 12 {
			truth += 0.02 * random.NormFloat64()
			reported, reference := fmt.Sprintf("%.3f", sample(n, truth)+0.03*random.NormFloat64()+gap), ","
			if random.Float64() < 0.5 && firm != 59 {
				reference = fmt.Sprintf("%.4f,400", sample(400, truth))
			}
			if firm == 58 && quarter == 5 {
				reported, reference = "", fmt.Sprintf("%.4f,400", sample(400, truth))
			}
			fmt.Fprintf(&text, "F%02d,%dQ%d,%s,%d,%s,%v\n", firm, 2022+quarter/4, 1+quarter%4, reported, n, reference,
				gap)
		}
	}
	return text.String()
}

func TestTheShippedPanelIsMadeAsDescribed(t *testing.T) {
	want := syntheticPanel()
	if *rewritePanel {
		if err := os.WriteFile(shippedPanel, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got := string(must(os.ReadFile(shippedPanel))); got != want {
		t.Errorf("%s is not what syntheticPanel makes; -rewrite-panel writes it anew", shippedPanel)
	}
}
