package period

import "slices"

// Order returns the indices of labels, from the earliest to the latest. It is nil unless
// all of them are times in the calendar, and can be read in one way only.
func Order(labels []string) []int {
	if len(labels) == 0 || !all(labels, Dated) {
		return nil
	}
	periods, fault := Parse(labels, "")
	if fault != nil {
		return nil
	}
	order := make([]int, len(periods))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return Compare(periods[a], periods[b]) })
	return order
}
