package engine

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/internal/truth"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// world draws the truth and the auditor's reference of every metric.
type world struct {
	env           env.Env
	metrics       []metricPath
	shifts        []float64 // trend and shocks, by round
	replay, steps []float64 // nil unless the environment gives them
	shared        []float64 // by round: what earlier metrics add to a later one's draw

	numpy rng.PCG64
	noise rng.Noise
	rand  *rand.Rand
	now   int
}

type metricPath struct {
	m0, sigma float64
	// own and passedOn are this metric's column of the Cholesky factor of the
	// correlation matrix: its diagonal entry, and the one value below it.
	own, passedOn float64
}

func newWorld(e env.Env) *world {
	w := &world{env: e, shifts: truth.Shifts(e), shared: make([]float64, e.Horizon)}
	w.replay, w.steps = truth.Replay(e), truth.Steps(e)
	w.rand = rand.New(&w.noise)
	explained := 0.0
	for i := range max(len(e.Metrics), 1) {
		m := metricPath{own: math.Sqrt(max(1-explained, 0))}
		m.m0, m.sigma = truth.Walk(e, i)
		if m.own > 0 {
			m.passedOn = (e.Correlation - explained) / m.own
		}
		explained += float64(m.passedOn * m.passedOn)
		w.metrics = append(w.metrics, m)
	}
	return w
}

// draw fills in one lane of one metric. Metrics must be drawn in order. They continue one
// NumPy stream, so the first has the path that it would have alone.
func (w *world) draw(seed uint64, metric int, history *view.History, lane int) {
	if metric == 0 {
		w.numpy.Seed(seed)
		clear(w.shared)
	}
	e, m := &w.env, w.metrics[metric]
	walks := e.Replay == nil && e.Resample == nil && e.Path == nil
	if !walks {
		w.noise = rng.NewNoise(seed, rng.ForTruth, metric)
	}
	several := len(w.metrics) > 1
	truth := m.m0
	for t, shift := range w.shifts {
		normal := w.numpy.Normal()
		if several {
			normal = w.correlate(normal, t, m)
		}
		if walks {
			truth += float64(m.sigma * normal)
		} else {
			truth = w.step(env.Step{T: t, Metric: metric, Previous: truth, Normal: normal, Rand: w.rand})
		}
		truth = clip(truth + shift)
		history.Truth[t*history.Stride+lane] = truth
	}
	if e.ReferenceN > 0 {
		w.drawReference(seed, metric, history, lane)
	}
}

// correlate mixes a metric's own draw with those of the metrics before it, and passes it on to those after.
func (w *world) correlate(normal float64, t int, m metricPath) float64 {
	mixed := w.shared[t] + float64(m.own*normal)
	w.shared[t] += float64(m.passedOn * normal)
	return mixed
}

func (w *world) drawReference(seed uint64, metric int, history *view.History, lane int) {
	extraSD := honest.InOneAudit(w.env.ExtraSD, w.env.LastingSD)
	n, extraVariance := w.env.ReferenceN, float64(extraSD*extraSD)
	noise := rng.NewNoise(seed, rng.ForReference, metric)
	for i := lane; i < len(history.Truth); i += history.Stride {
		reference := float64(noise.Binomial(n, history.Truth[i])) / float64(n)
		history.Reference[i] = reference
		history.OtherVariance[i] = wald.Variance(reference, n) + extraVariance
	}
}

func (w *world) step(s env.Step) float64 {
	switch {
	case w.replay != nil:
		return w.replay[s.T]
	case w.steps != nil:
		return s.Previous + w.steps[w.rand.IntN(len(w.steps))]
	}
	better := w.env.Better
	s.Previous, s.Normal = better.Mirror(s.Previous), better.Signed(s.Normal)
	w.now = s.T
	truth := w.env.Path(s)
	if math.IsNaN(truth) || math.IsInf(truth, 0) {
		panic(errors.New("it returned a value that is not a finite number"))
	}
	return better.Mirror(truth)
}

// clip is written with branches, which predict well, as min and max are slow on floats.
func clip(x float64) float64 {
	if x < 0 {
		return 0
	}
	if x > 1 {
		return 1
	}
	return x
}
