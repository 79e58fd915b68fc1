// Package lists holds what package slices lacks.
package lists

import (
	"math"
	"slices"
)

// Map returns what of gives for each item.
func Map[T, U any](items []T, of func(T) U) []U {
	values := make([]U, len(items))
	for i, item := range items {
		values[i] = of(item)
	}
	return values
}

// Median returns the middle value, the mean of the middle two, or NaN if there are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Filter returns the items that pass the test, or nil.
func Filter[T any](items []T, test func(T) bool) (passing []T) {
	for _, item := range items {
		if test(item) {
			passing = append(passing, item)
		}
	}
	return passing
}
