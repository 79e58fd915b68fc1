// Package lists holds what package slices lacks.
package lists

// Map returns what of gives for each item.
func Map[T, U any](items []T, of func(T) U) []U {
	values := make([]U, len(items))
	for i, item := range items {
		values[i] = of(item)
	}
	return values
}
