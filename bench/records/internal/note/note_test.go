package note

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/internal/testkit"
)

// A kind's name is stored, and its weight decides whether it reaches a page.
func TestEveryKindKeepsItsNameAndWeight(t *testing.T) {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(Kinds)) {
		fmt.Fprintln(&text, name, []string{"remark", "answer", "limit", "doubt", "grave"}[Kinds[name].Weight])
	}
	testkit.Golden(t, "testdata/weights.txt", text.String())
}
