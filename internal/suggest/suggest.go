// Package suggest finds the name that a user most likely meant.
package suggest

import (
	"fmt"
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
func Nearest(name string, known []string) string {
	name = strings.ToLower(clip(name))
	nearest, least := "", 0
	for i, k := range known {
		lower := strings.ToLower(clip(k))
		distance := 2 * levenshtein.ComputeDistance(name, lower)
		// An abbreviation is a nearer miss than its edit distance says.
		if len(name) >= 3 && distance > 0 && strings.Contains(lower, name) {
			distance = min(distance, 3)
		}
		if i == 0 || distance < least {
			nearest, least = k, distance
		}
	}
	return nearest
}

// Unknown returns an error such as: unknown probe "drfit"; did you mean "drift"?
func Unknown(kind, name string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %q; there are none to choose from", kind, clip(name))
	}
	return fmt.Errorf("unknown %s %q; did you mean %q?", kind, clip(name), Nearest(name, known))
}
