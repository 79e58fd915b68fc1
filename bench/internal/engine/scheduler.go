package engine

import (
	"math"
	"math/bits"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/policy"
)

// scheduler plays a policy against one firm in every lane, and holds the schedule that comes of it.
type scheduler struct {
	view.Schedule
	counts  auditCounts // worked out when the schedule is first scored
	counted bool

	name     string
	policies copies[policy.Policy]
	random   *randomness
	metrics  []metricPolicy
	// alike says that the policy keeps no state and every lane has the same LargestGap.
	alike bool

	rehearsedIn int // the batch of the latest rehearsal
	// A rehearsal that drew nothing holds for every batch with so many lanes.
	constantFor int
}

// metricPolicy is the copies of a policy that follow one metric.
type metricPolicy struct {
	side   view.AuditorSide
	lanes  []lanePolicy
	floors []float64 // laid out as a history; nil if the policy has no size floor
}

type lanePolicy struct {
	policy policy.Policy
	floor  sizeFloor // the policy again, if it has one
	round  policy.Round
	view   view.Auditor
}

type sizeFloor interface{ SizeFloor(policy.Round) int }

func (p *Player) newScheduler(name string, ready policy.Policy, facing []*view.History, random *randomness) *scheduler {
	s := &scheduler{
		Schedule: view.NewSchedule(p.terms.Horizon, p.lanes),
		name:     name,
		policies: newCopies(ready, len(facing), p.lanes),
		random:   random,
		metrics:  make([]metricPolicy, len(facing)),
	}
	for m := range s.metrics {
		metric := &s.metrics[m]
		metric.side.Side = view.Side{Terms: p.terms, Metric: m, History: facing[m], Schedule: &s.Schedule}
		metric.side.Draws = &random.draws
		metric.lanes = make([]lanePolicy, p.lanes)
		for lane := range metric.lanes {
			l := &metric.lanes[lane]
			l.policy = s.policies.byMetric[m][lane]
			l.floor, _ = l.policy.(sizeFloor)
			l.view.AuditorSide = &metric.side
			l.view.Init(lane)
			view.LinkAuditor(&l.round, &l.view)
		}
		if metric.lanes[0].floor != nil {
			metric.floors = make([]float64, p.terms.Horizon*p.lanes)
		}
	}
	return s
}

// rehearse plays a scheduler that faces the quiet firm, unless its schedule still holds.
func (s *scheduler) rehearse(p *Player) {
	if s.rehearsedIn == p.batches || s.constantFor == len(p.seeds) {
		return
	}
	s.constantFor = 0 // in case the policy panics
	s.play(p)
	s.rehearsedIn = p.batches
	if !s.marks().Drew {
		s.constantFor = len(p.seeds)
	}
}

// marks returns those that the policy has ever left, on any metric.
func (s *scheduler) marks() (marks view.AuditorMarks) {
	for m := range s.metrics {
		marks.SawFirm = marks.SawFirm || s.metrics[m].side.SawFirm
		marks.Drew = marks.Drew || s.metrics[m].side.Drew
	}
	return marks
}

// play decides every round. The reports must be in.
func (s *scheduler) play(p *Player) {
	s.begin(p)
	for t := range s.Audited {
		s.decide(p, t)
	}
}

func (s *scheduler) begin(p *Player) {
	s.policies.reset(len(p.seeds))
	s.Counts = [rng.Lanes]int32{}
	s.counted = false
	s.alike = !s.policies.keepsState()
	for m := range s.metrics {
		lanes := s.metrics[m].lanes
		for lane := range p.seeds {
			lanes[lane].view.Noise = s.random.noise[lane]
		}
		s.metrics[m].side.LargestGaps = perLane{}
	}
}

// decide plays the policy's round t, whose reports must be in.
func (s *scheduler) decide(p *Player, t int) {
	p.running = part{"policy", &s.name, t}
	lanes := len(p.seeds)
	var audited uint64
	for m := range s.metrics {
		audited |= s.metrics[m].ask(t, lanes, s.alike)
	}
	s.Audited[t] = audited
	if audited == 0 {
		return
	}
	// The floors come first, as a policy sets them without knowing what this audit finds.
	for m := range s.metrics {
		s.metrics[m].askFloors(t, audited)
	}
	for m := range s.metrics {
		s.metrics[m].noteGaps(t, audited)
		s.alike = s.alike && s.metrics[m].sameLargestGap(lanes)
	}
	s.Add(t, audited)
}

// ask returns the lanes whose policy wants to audit round t.
func (m *metricPolicy) ask(t, lanes int, alike bool) (audited uint64) {
	m.side.Now = t
	m.side.SawLane = false
	first := askEach(m.lanes[:1], t)
	if alike && !m.side.SawLane {
		return onlyIf(first != 0, firstLanes(lanes))
	}
	return first | askEach(m.lanes[1:lanes], t)
}

func askEach(lanes []lanePolicy, t int) (audited uint64) {
	for i := range lanes {
		l := &lanes[i]
		round := l.round
		round.T = t
		audited |= onlyIf(l.policy.Audit(round), l.view.Bit)
	}
	return audited
}

func (m *metricPolicy) askFloors(t int, audited uint64) {
	if m.floors == nil {
		return
	}
	floors := m.floors[t*m.side.History.Stride:]
	for rest := audited; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		l := &m.lanes[lane]
		round := l.round
		round.T = t
		floors[lane] = float64(l.floor.SizeFloor(round))
	}
}

// noteGaps brings the largest gaps up to date in the audited lanes.
func (m *metricPolicy) noteGaps(t int, audited uint64) {
	history := m.side.History
	if history.Truth == nil {
		return // The quiet firm has no gaps.
	}
	reported := history.Reported[t*history.Stride:][:history.Stride]
	reference := history.Reference[t*history.Stride:][:len(reported)]
	largest := m.side.LargestGaps[:len(reported)]
	for rest := audited; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		largest[lane] = largerSize(largest[lane], reported[lane]-reference[lane])
	}
}

// largerSize returns max(size, |x|). Floats without a sign order as their bits do,
// and the max of integers is quicker.
func largerSize(size, x float64) float64 {
	const sign = 1 << 63
	return math.Float64frombits(max(math.Float64bits(size), math.Float64bits(x)&^sign))
}

func (m *metricPolicy) sameLargestGap(lanes int) bool {
	gaps := m.side.LargestGaps[:lanes]
	return slices.Equal(gaps[1:], gaps[:lanes-1])
}

// randomness is that of the policies, or of the firm's guesses at them, for the seeds in play.
type randomness struct {
	purpose rng.Purpose
	noise   [rng.Lanes]rng.Noise // where each lane's stream starts
	draws   view.Draws
}

// guessOffset is added to a policy's seed for the firm's guess at a private schedule.
const guessOffset = 100

func (r *randomness) beginBatch(seeds []uint64) {
	r.draws.Begin(seeds)
	for lane, seed := range seeds {
		r.noise[lane] = rng.NewNoise(seed, r.purpose, 0)
	}
}
