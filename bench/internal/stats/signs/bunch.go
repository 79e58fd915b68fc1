package signs

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// bins count reports in four bands of one width: two below a target, and two from it on.
type bins [4]float64

// Bunch tests whether more reports lie just on the good side of a target than the slope of
// their distribution explains. Size is their number over the one expected, and width that of the band.
func (p *Panel) Bunch(target float64) (result Result, width float64) {
	const fewestReports, fewestClusters = 30, 5
	var reports []float64
	for _, s := range p.Firms {
		reports = append(reports, lists.Filter(s.Reports, known)...)
	}
	width = min(0.01, stat.StdDev(reports, nil)/3, target/2, (1-target)/2)
	clusters := p.clusters(target, width)
	var all bins
	for _, cluster := range clusters {
		floats.Add(all[:], cluster[:])
	}
	if all[1]+all[2] < fewestReports || len(clusters) < fewestClusters {
		return Result{
			Untested: fmt.Sprintf("too short: it takes %d reports near the target, from several firms or years",
				fewestReports),
		}, width
	}
	// The outer bands lie three times as far apart as the inner ones.
	weights := bins{1.0 / 3, -1, 1, -1.0 / 3}
	var excess, ifIndependent, byCluster float64
	for b, weight := range weights {
		all[b] += 0.5
		excess += weight * math.Log(all[b])
		ifIndependent += weight * weight / all[b]
	}
	for _, cluster := range clusters {
		influence := 0.0
		for b, weight := range weights {
			influence += weight * cluster[b] / all[b]
		}
		byCluster += influence * influence
	}
	score := excess / math.Sqrt(max(ifIndependent, byCluster))
	return Result{P: studentTail(score, float64(len(clusters)-1)), Size: math.Exp(excess)}, width
}

// clusters counts the reports that go together: those of one firm or, with few firms, of six periods.
// Each report is spread over its grain, so that round figures heap up on neither side.
func (p *Panel) clusters(target, width float64) (clusters []bins) {
	for _, s := range p.Firms {
		span, rounding := len(s.Reports), p.rounding(s)
		if len(p.Firms) < FewestForCommon {
			span = 6
		}
		for first := 0; first < len(s.Reports); first += span {
			var cluster bins
			for t := first; t < min(first+span, len(s.Reports)); t++ {
				grain := rounding
				if s.Sizes[t] > 0 {
					grain = max(grain, 1/float64(s.Sizes[t]))
				}
				cluster.spread((s.Reports[t]-target)/width+2, grain/width)
			}
			if cluster != (bins{}) {
				clusters = append(clusters, cluster)
			}
		}
	}
	return clusters
}

func (b *bins) spread(from, length float64) {
	for i := range b {
		if overlap := min(from+length, float64(i+1)) - max(from, float64(i)); overlap > 0 {
			b[i] += overlap / length
		}
	}
}
