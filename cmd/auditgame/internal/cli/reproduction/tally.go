package reproduction

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/frames"
)

// Tally sums up the check against the paper's printed values.
type Tally struct {
	Digits, Statistical Count
	// Farthest is the largest distance of a statistical value, in standard errors.
	Farthest float64
	// Mismatches has one line for each value that does not match.
	Mismatches []string
}

// Count is how many values one rule judged, and how many of them match.
type Count struct{ Matched, Total int }

// Tally counts the verdicts.
func (r *Reproduction) Tally() (Tally, error) {
	var t Tally
	err := r.Check.Each(func(row frames.Row) {
		count, ours := &t.Digits, fmt.Sprintf("ours is %.4g ± %.2g", row.Float("ours"), row.Float("ours_se"))
		if row.String("match") == "statistical" {
			count = &t.Statistical
			ours = fmt.Sprintf("our long run gives %.4g ± %.2g", row.Float("long_run"), row.Float("standard_error"))
			t.Farthest = max(t.Farthest, math.Abs(row.Float("distance")))
		}
		count.Total++
		if row.String("verdict") == "match" {
			count.Matched++
			return
		}
		printed := fmt.Sprint(row.Float("paper"))
		if !row.Missing("paper_se") {
			printed += fmt.Sprint(" ± ", row.Float("paper_se"))
		}
		t.Mismatches = append(t.Mismatches, fmt.Sprintf("%s, %s against %s, %s: the paper prints %s, %s",
			row.String("table"), row.String("strategy"), row.String("policy"), row.String("metric"), printed, ours))
	})
	return t, err
}

// String is the tally in one sentence.
func (t Tally) String() string {
	return fmt.Sprintf("%d of %d printed values match: %d of %d to the digit, %d of %d within three standard errors.",
		t.Digits.Matched+t.Statistical.Matched, t.Digits.Total+t.Statistical.Total,
		t.Digits.Matched, t.Digits.Total, t.Statistical.Matched, t.Statistical.Total)
}
