package engine

import "math"

// Estimate is a mean over seeds with its standard error, which is NaN for one seed.
type Estimate struct{ Mean, SE float64 }

// blockSums are the sums of one block of seeds, taken around the block's first
// values so that the variance suffers no cancellation.
type blockSums struct {
	count                int
	pivot, sums, squares []float64
}

func newBlockSums(width int) *blockSums {
	return &blockSums{pivot: make([]float64, width), sums: make([]float64, width), squares: make([]float64, width)}
}

func (b *blockSums) add(values []float64) {
	if b.count++; b.count == 1 {
		copy(b.pivot, values)
		clear(b.sums)
		clear(b.squares)
		return
	}
	accumulate(values, b.pivot, b.sums, b.squares)
}

func accumulatePortable(values, pivot, sums, squares []float64) {
	pivot, sums, squares = pivot[:len(values)], sums[:len(values)], squares[:len(values)]
	for i, x := range values {
		d := x - pivot[i]
		sums[i] += d
		squares[i] += float64(d * d)
	}
}

// moments merge blocks by the update of Chan, Golub and LeVeque.
type moments struct {
	count   float64
	columns []column
}

type column struct {
	// The total is kept, with what rounding lost of it, in place of a running mean,
	// so that whole numbers give the mean that one would work out by hand.
	total, lost float64
	scatter     float64 // sum of squared deviations from the mean
	first       float64
	varies      bool
}

func (m *moments) merge(b *blockSums) {
	n := float64(b.count)
	for i := range m.columns {
		c := &m.columns[i]
		if m.count == 0 {
			c.first = b.pivot[i]
		} else {
			shift := b.pivot[i] + b.sums[i]/n - (c.total+c.lost)/m.count
			c.scatter += shift * shift * m.count * n / (m.count + n)
		}
		c.scatter += max(b.squares[i]-b.sums[i]*b.sums[i]/n, 0)
		c.varies = c.varies || b.squares[i] != 0 || b.pivot[i] != c.first

		sum := float64(b.pivot[i]*n) + b.sums[i]
		total := c.total + sum
		kept := total - c.total
		c.total, c.lost = total, c.lost+(c.total-(total-kept))+(sum-kept)
	}
	m.count += n
}

func (m *moments) estimates() []Estimate {
	out := make([]Estimate, len(m.columns))
	for i, c := range m.columns {
		out[i].Mean = c.first
		if c.varies {
			out[i] = Estimate{(c.total + c.lost) / m.count, math.Sqrt(c.scatter / (m.count - 1) / m.count)}
		}
		if m.count < 2 {
			out[i].SE = math.NaN()
		}
	}
	return out
}
