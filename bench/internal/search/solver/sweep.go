package solver

import "slices"

// scratch is memory that one solution uses over and over.
type scratch struct {
	bestAbove []float64
	queue     []candidate
}

type candidate struct {
	cell  int
	value float64
}

// sweep raises the values of the cells of a sum to the best that a range of scores
// gives. Each cell's range of cells to go to only moves up, so one pass is enough.
type sweep struct {
	*sumAudit
	*scratch
	values, after []float64
	chance        float64
}

func (s *sweep) findBestAbove() {
	s.bestAbove = slices.Grow(s.bestAbove[:0], len(s.after))[:len(s.after)]
	best := s.after[len(s.after)-1]
	for cell, value := range slices.Backward(s.after) {
		if value > best {
			best = value
		}
		s.bestAbove[cell] = best
	}
}

// level offers one gap for any score from least up.
func (s *sweep) level(least, gap float64) {
	tops, cell, shift := s.tops, 0, s.step.Weight*least
	for i, carried := range s.carried {
		for cell < len(tops) && tops[cell] < carried+shift {
			cell++
		}
		if cell == len(tops) {
			return
		}
		value := gap + s.chance*s.bestAbove[cell]
		if value > s.values[i] {
			s.values[i] = value
		}
	}
}

// slope offers the gap base + slope * score, for scores from least to below most.
func (s *sweep) slope(least, most, base, slope float64) {
	if least >= most {
		return
	}
	tops, after := s.tops, s.after[:len(s.tops)]
	least, most, slope = s.step.Weight*least, s.step.Weight*most, slope/s.step.Weight
	// The queue holds the cells in range that no later one is as good as.
	s.queue = slices.Grow(s.queue[:0], len(tops))
	queue, head, tail, next := s.queue[:len(tops)], 0, 0, 0
	for i, carried := range s.carried {
		for ; next < len(tops) && tops[next] < carried+most; next++ {
			value := slope*tops[next] + s.chance*after[next]
			for tail > head && queue[tail-1].value <= value {
				tail--
			}
			queue[tail] = candidate{next, value}
			tail++
		}
		for head < tail && tops[queue[head].cell] < carried+least {
			head++
		}
		if head == tail {
			continue
		}
		value := base + queue[head].value - slope*carried
		if value > s.values[i] {
			s.values[i] = value
		}
	}
}
