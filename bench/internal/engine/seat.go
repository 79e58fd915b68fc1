package engine

import (
	"math"
	"math/bits"

	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/policy"
)

// seat is a policy facing one firm in every lane, with the schedule that comes of it.
type seat struct {
	view.Schedule
	counts  auditCounts // worked out when the schedule is first scored
	counted bool

	name     string
	purpose  rng.Purpose
	watchers []watcher      // by metric
	resets   []fresh.Resets // by lane; nil if the policy keeps no state
	// alike says that the policy keeps no state and every lane has the same LargestGap.
	alike bool

	// A rehearsal holds for its batch, or for all of that size if it drew nothing.
	rehearsedIn, constantFor int
}

// watcher follows one metric.
type watcher struct {
	side   view.AuditorSide
	lanes  []policyLane
	floors []float64 // laid out as a sheet; nil if the policy has no size floor
}

type policyLane struct {
	policy policy.Policy
	round  policy.Round
	floor  sizeFloor
	view   view.Auditor
}

type sizeFloor interface{ SizeFloor(policy.Round) int }

func (p *Player) newSeat(j int, sheets []*view.Sheet, purpose rng.Purpose, draws *view.Draws) *seat {
	s := &seat{
		Schedule: view.NewSchedule(p.terms.Horizon, p.lanes), name: p.game.Policies[j].Name(),
		purpose: purpose, watchers: make([]watcher, len(sheets)),
	}
	copies, resets := copyToLanes(p.policies[j], len(sheets), p.lanes)
	s.resets = resets
	for m := range s.watchers {
		w := &s.watchers[m]
		w.side.Side = view.Side{Terms: p.terms, Metric: m, Sheet: sheets[m], Schedule: &s.Schedule}
		w.side.Draws, w.lanes = draws, make([]policyLane, p.lanes)
		for lane := range w.lanes {
			l := &w.lanes[lane]
			l.policy, l.view.AuditorSide = copies[m][lane], &w.side
			l.floor, _ = l.policy.(sizeFloor)
			l.view.Init(lane)
			l.round = view.PolicyRound(&l.view).(policy.Round)
		}
		if w.lanes[0].floor != nil {
			w.floors = make([]float64, p.terms.Horizon*p.lanes)
		}
	}
	return s
}

func (s *seat) begin(p *Player) {
	resetLanes(s.resets, len(p.seeds))
	s.Counts, s.counted, s.alike = [rng.Lanes]int32{}, false, s.resets == nil
	noise := p.streams(s.purpose)
	for m := range s.watchers {
		lanes := s.watchers[m].lanes
		for lane := range p.seeds {
			v := &lanes[lane].view
			v.Noise, v.LargestGap = noise[lane], 0
		}
	}
}

// decide plays round t, whose reports must be in.
func (s *seat) decide(p *Player, t int) {
	p.at = place{"policy", &s.name, t}
	var audited uint64
	for m := range s.watchers {
		w := &s.watchers[m]
		w.side.Now, w.side.Personal = t, false
		lanes := w.lanes[:len(p.seeds)]
		// If lane 0 read nothing in which the lanes differ, it has answered for all.
		if first := ask(lanes[:1], t); s.alike && !w.side.Personal {
			audited |= -first >> (rng.Lanes - len(lanes))
		} else {
			audited |= first | ask(lanes[1:], t)
		}
	}
	if s.Audited[t] = audited; audited != 0 {
		s.record(t, len(p.seeds))
	}
}

func ask(lanes []policyLane, t int) (audited uint64) {
	for i := range lanes {
		l := &lanes[i]
		round := l.round
		round.T = t
		audited |= l.view.Bit & -count(l.policy.Audit(round))
	}
	return audited
}

// count is 1 for true. It compiles to no branch, which matters where b is random.
func count(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

func (s *seat) record(t, lanes int) {
	for m := range s.watchers {
		w := &s.watchers[m]
		row := t * w.side.Sheet.Stride
		for rest := s.Audited[t]; w.floors != nil && rest != 0; rest &= rest - 1 {
			l := &w.lanes[bits.TrailingZeros64(rest)]
			round := l.round
			round.T = t
			w.floors[row+l.view.Lane] = float64(l.floor.SizeFloor(round))
		}
	}
	for m := range s.watchers {
		w := &s.watchers[m]
		sheet := w.side.Sheet
		if sheet.Truth == nil {
			continue // The quiet firm has no gaps.
		}
		w.noteGaps(s.Audited[t], sheet.Reported[t*sheet.Stride:][:lanes], sheet.Reference[t*sheet.Stride:][:lanes])
		for lane := 1; s.alike && lane < lanes; lane++ {
			s.alike = w.lanes[lane].view.LargestGap == w.lanes[0].view.LargestGap
		}
	}
	s.Add(t, s.Audited[t])
}

func (w *watcher) noteGaps(audited uint64, reported, reference []float64) {
	lanes, reference := w.lanes[:len(reported)], reference[:len(reported)]
	for ; audited != 0; audited &= audited - 1 {
		lane := bits.TrailingZeros64(audited)
		largest := &lanes[lane].view.LargestGap
		// Floats that are not negative order as their bits do, and integer max has no branch.
		*largest = math.Float64frombits(max(math.Float64bits(*largest), math.Float64bits(reported[lane]-reference[lane])&^(1<<63)))
	}
}

// play decides every round. The reports must be in.
func (s *seat) play(p *Player) {
	s.begin(p)
	for t := range s.Audited {
		s.decide(p, t)
	}
}

// rehearse plays a seat that faces the quiet firm, unless that is done already.
func (s *seat) rehearse(p *Player) {
	if s.rehearsedIn == p.batches || s.constantFor == len(p.seeds) {
		return
	}
	s.constantFor = 0
	s.play(p)
	s.rehearsedIn = p.batches
	if !s.marked(func(side *view.AuditorSide) bool { return side.Drew }) {
		s.constantFor = len(p.seeds)
	}
}

func (s *seat) marked(by func(*view.AuditorSide) bool) bool {
	for m := range s.watchers {
		if by(&s.watchers[m].side) {
			return true
		}
	}
	return false
}
