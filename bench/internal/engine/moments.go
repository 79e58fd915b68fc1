package engine

import "math"

// Estimate is a mean over seeds with its standard error, which is NaN for one seed.
type Estimate struct{ Mean, SE float64 }

// blockSums are the sums of one block of seeds, taken around the block's first
// values so that the variance suffers no cancellation.
type blockSums struct {
	count   int
	pivots  []float64
	partial []partialSums
}

func newBlockSums(width int) *blockSums {
	return &blockSums{pivots: make([]float64, width), partial: make([]partialSums, width)}
}

// add adds a batch of so many lanes to the columns from first on. The caller adds to count after each batch.
func (b *blockSums) add(first int, columns []perLane, lanes int) {
	pivots, partial := b.pivots[first:], b.partial[first:]
	if b.count == 0 {
		for i := range columns {
			pivots[i], partial[i] = columns[i][0], partialSums{}
		}
	}
	accumulate(columns, lanes, pivots, partial)
}

func sumOf(v [vectorLanes]float64) float64 { return (v[0] + v[1]) + (v[2] + v[3]) }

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
		pivot := b.pivots[i]
		sum, squares := sumOf(b.partial[i].sums), sumOf(b.partial[i].squares)
		if m.count == 0 {
			c.first = pivot
		} else {
			shift := pivot + sum/n - (c.total+c.lost)/m.count
			c.scatter += shift * shift * m.count * n / (m.count + n)
		}
		c.scatter += max(squares-sum*sum/n, 0)
		c.varies = c.varies || squares != 0 || pivot != c.first
		c.addToTotal(sum + float64(pivot*n))
	}
	m.count += n
}

// addToTotal is Knuth's two-sum, which finds exactly what rounding loses.
func (c *column) addToTotal(x float64) {
	total := c.total + x
	kept := total - c.total
	c.lost = c.lost + (c.total - (total - kept)) + (x - kept)
	c.total = total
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
