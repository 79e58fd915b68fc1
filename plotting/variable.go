package plotting

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/rounding"
)

// variable is a column in one role of a [Chart]. An unused role has one level.
type variable struct {
	role   string
	column frames.Column
	used   bool

	levels []string // The distinct values.
	level  []int    // By row.

	// numbers is nil, and notNumbers says why, for a column of text.
	numbers    []float64
	notNumbers error
	errs       []float64 // Nil unless some standard error is above zero.
	low, high  float64   // The bounds, which may be infinite.
}

func newVariable(table *frames.Frame, role, name string) (variable, error) {
	v := variable{role: role, levels: []string{""}, level: make([]int, table.Len())}
	v.low, v.high = math.Inf(-1), math.Inf(1)
	if name == "" {
		return v, nil
	}
	var err error
	if v.column, err = table.Column(name); err != nil {
		return v, fmt.Errorf("%s: %w", role, err)
	}
	v.used = true
	v.numbers, v.notNumbers = table.Floats(name)
	v.errs = standardErrors(table, name, v.numbers)
	meta := v.column.Meta()
	outside := func(x float64) bool { return x < meta.Min || x > meta.Max }
	if meta.Min < meta.Max && !slices.ContainsFunc(v.numbers, outside) {
		v.low, v.high = meta.Min, meta.Max
	}
	v.findLevels()
	if role == "X" || role == "Y" {
		v.dropMissingLevel()
		v.mergeInTime()
	}
	return v, nil
}

// standardErrors returns nil if the column has none, or none but zero.
func standardErrors(table *frames.Frame, name string, means []float64) []float64 {
	column, ok := table.StdErrOf(name)
	if !ok {
		return nil
	}
	errs, _ := table.Floats(column.Name()) // A standard error is a number.
	for row, se := range errs {
		if math.Abs(se) <= 1e-12*math.Abs(means[row]) { // What arithmetic leaves of an exact zero.
			errs[row] = 0
		}
	}
	if !slices.ContainsFunc(errs, func(se float64) bool { return math.Abs(se) > 0 }) {
		return nil
	}
	return errs
}

// findLevels lists text in order of first appearance, and numbers from the least,
// unless the table has them from the greatest.
func (v *variable) findLevels() {
	var values []any
	position := map[any]int{}
	for row := range v.level {
		if _, seen := position[v.column.Value(row)]; !seen {
			position[v.column.Value(row)] = row
			values = append(values, v.column.Value(row))
		}
	}
	if v.numbers != nil {
		descending := func(a, b any) int { return cmp.Compare(v.numbers[position[b]], v.numbers[position[a]]) }
		if !slices.IsSortedFunc(values, descending) {
			slices.SortStableFunc(values, func(a, b any) int { return descending(b, a) })
		}
	}
	for level, value := range values {
		position[value] = level
	}
	for row := range v.level {
		v.level[row] = position[v.column.Value(row)]
	}
	v.levels = lists.Map(values, levelText)
}

// dropMissingLevel takes the missing value off an axis, where its empty place would
// look like an amount of nothing. Its rows get the level -1.
func (v *variable) dropMissingLevel() {
	first := slices.IndexFunc(allRows(len(v.level)), v.missing)
	if first < 0 {
		return
	}
	gone := v.level[first]
	v.levels = slices.Delete(v.levels, gone, gone+1)
	for row, level := range v.level {
		if level == gone {
			v.level[row] = -1
		} else if level > gone {
			v.level[row]--
		}
	}
}

// putInTime orders levels that are periods, and reports whether they are. The table's order
// will not do where its first group starts late.
func (v *variable) putInTime() bool {
	if v.numbers != nil {
		return false
	}
	order := period.Order(v.levels)
	if order == nil {
		return false
	}
	place := make([]int, len(order))
	for i, level := range order {
		place[level] = i
	}
	for row, level := range v.level {
		if level >= 0 {
			v.level[row] = place[level]
		}
	}
	v.levels = lists.Map(order, func(level int) string { return v.levels[level] })
	return true
}

// mergeInTime is putInTime for periods that several groups share. It leaves a ranking, which has
// one row for each, and a table that runs from the latest back.
func (v *variable) mergeInTime() {
	backwards := func(a, b int) int { return b - a }
	if v.numbers == nil && len(v.levels) < len(v.level) && !slices.IsSortedFunc(period.Order(v.levels), backwards) {
		v.putInTime()
	}
}

func levelText(value any) string {
	switch value := value.(type) {
	case nil:
		return "(missing)"
	case float64:
		const digits = 12 // Enough to hide what arithmetic leaves, as in 0.1 + 0.2.
		rounded := rounding.Near(value, digits)
		if size := math.Abs(rounded); size >= 1e-6 && size < 1e15 {
			return trueMinus(strconv.FormatFloat(rounded, 'f', -1, 64))
		}
		return trueMinus(fmt.Sprint(rounded))
	}
	return cmp.Or(fmt.Sprint(value), "(empty)")
}

func (v variable) missing(row int) bool { return v.column.Value(row) == nil }

func (v variable) checkUsed() error {
	if !v.used {
		return fmt.Errorf("%s must name a column", v.role)
	}
	if len(v.levels) == 0 {
		return fmt.Errorf("%s: column %q has only missing values", v.role, v.column.Name())
	}
	return nil
}

func (v variable) checkNumbers() error {
	if err := v.checkUsed(); err != nil {
		return err
	}
	if v.notNumbers != nil {
		return fmt.Errorf("%s: %w", v.role, v.notNumbers)
	}
	if !slices.ContainsFunc(v.numbers, func(x float64) bool { return !math.IsNaN(x) }) {
		return fmt.Errorf("%s: column %q has only missing values", v.role, v.column.Name())
	}
	if row := slices.IndexFunc(v.numbers, func(x float64) bool { return math.IsInf(x, 0) }); row >= 0 {
		return fmt.Errorf("%s: column %q is infinite in row %d; leave that row out", v.role, v.column.Name(), row)
	}
	if row := slices.IndexFunc(v.errs, func(se float64) bool { return se < 0 || math.IsInf(se, 0) }); row >= 0 {
		return fmt.Errorf("%s: column %q has the standard error %v in row %d", v.role, v.column.Name(), v.errs[row],
			row)
	}
	return nil
}

func (v variable) checkLevels(most int) error {
	if len(v.levels) > most {
		return fmt.Errorf("%s: column %q has %d different values, and at most %d can be told apart",
			v.role, v.column.Name(), len(v.levels), most)
	}
	return nil
}

// checkFills refuses groups that would share a colour, where no dash or marker tells them apart.
func (v variable) checkFills() error {
	if err := v.checkLevels(len(palette)); err != nil {
		return fmt.Errorf("%w by their fill; name it as Panels instead", err)
	}
	return nil
}

// split returns the rows of each level; a level may have none.
func (v variable) split(rows []int) [][]int {
	groups := make([][]int, len(v.levels))
	for _, row := range rows {
		groups[v.level[row]] = append(groups[v.level[row]], row)
	}
	return groups
}

// caption names a level in a legend or above a panel.
func (v variable) caption(level int) string {
	if !v.used || v.column.Kind() == frames.String {
		return v.levels[level]
	}
	return v.column.Name() + " = " + v.levels[level]
}

func (v variable) label() string { return cmp.Or(v.column.Meta().Label, v.column.Name()) }

// labelWithErrors is for an axis along which errors are drawn.
func (v variable) labelWithErrors() string {
	if v.errs == nil {
		return v.label()
	}
	return rounding.LabelWithErrors(v.label())
}

func (v variable) at(rows []int) []float64 {
	return lists.Map(rows, func(row int) float64 { return v.numbers[row] })
}

// places returns where the rows' levels lie on an axis of categories.
func (v variable) places(rows []int, offset float64) []float64 {
	return lists.Map(rows, func(row int) float64 { return float64(v.level[row]) + offset })
}

// intervals returns the ends of the rows' errors: NaN where there is none.
func (v variable) intervals(rows []int) (lows, highs []float64) {
	end := func(sign float64) []float64 {
		return lists.Map(rows, func(row int) float64 {
			if v.errs == nil {
				return math.NaN()
			}
			return min(max(v.numbers[row]+sign*rounding.ErrorReach*v.errs[row], v.low), v.high)
		})
	}
	return end(-1), end(1)
}

// scale returns the range of the values, widened to the bounds that are finite.
func (v variable) scale() (low, high float64) {
	ends := slices.DeleteFunc([]float64{v.low, v.high}, func(x float64) bool { return math.IsInf(x, 0) })
	return valueRange(append(ends, v.numbers...))
}

// spreadIfConstant keeps the axis of a constant, bounded variable from showing
// values that cannot occur.
func (v variable) spreadIfConstant(axis *plot.Axis) {
	present := slices.DeleteFunc(slices.Clone(v.numbers), math.IsNaN)
	bounded := !math.IsInf(v.low, 0) || !math.IsInf(v.high, 0)
	if bounded && v.errs == nil && constant(slices.Min(present), slices.Max(present)) {
		axis.Min, axis.Max = v.scale()
	}
}
