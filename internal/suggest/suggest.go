// Package suggest finds the name that a user most likely meant.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// longestName bounds the quadratic edit distance and the length of a message.
const longestName = 80

func clip(s string) string {
	if r := []rune(s); len(r) > longestName {
		return string(r[:longestName]) + "..."
	}
	return s
}

// Nearest returns the known name closest to name, ignoring case, or "" if
// there are none.
func Nearest(name string, known []string) string { return append(Ranked(name, known), "")[0] }

// Ranked returns the known names, the closest first.
func Ranked(name string, known []string) []string {
	name = strings.ToLower(clip(name))
	distances := map[string]int{}
	for _, k := range known {
		lower := strings.ToLower(clip(k))
		distances[k] = 2 * levenshtein.ComputeDistance(name, lower)
		// An abbreviation is a nearer miss than its edit distance says.
		if len(name) >= 3 && strings.Contains(lower, name) {
			distances[k] = min(distances[k], 3)
		}
	}
	return slices.SortedStableFunc(slices.Values(known), func(a, b string) int { return distances[a] - distances[b] })
}

// Unknown returns an error such as: unknown probe "drfit"; did you mean "drift"?
func Unknown(kind, name string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %q; there are none to choose from", kind, clip(name))
	}
	return fmt.Errorf("unknown %s %q; did you mean %q?", kind, clip(name), Nearest(name, known))
}
