package env

import "fmt"

// Better says which way a metric flatters a firm. The zero value stands for Higher.
type Better string

// The two directions.
const (
	Higher Better = "higher" // as for a share of cases that comply
	Lower  Better = "lower"  // as for an error rate
)

// Check returns an error unless b is Higher, Lower or empty.
func (b Better) Check() error {
	if b != "" && b != Higher && b != Lower {
		return fmt.Errorf("must be higher or lower, not %q", string(b))
	}
	return nil
}

// Mirror returns one minus share if lower is better, and otherwise share. That turns
// a real value into one of which more is better, and turns it back again.
func (b Better) Mirror(share float64) float64 {
	if b == Lower {
		return 1 - share
	}
	return share
}

// Signed is Mirror for a difference of two shares. It turns a report minus the truth into
// the gap in the firm's favour, and back.
func (b Better) Signed(difference float64) float64 {
	if b == Lower {
		return 0 - difference // Unlike a bare minus sign, this never gives -0.
	}
	return difference
}
