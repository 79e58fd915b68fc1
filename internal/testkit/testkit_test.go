package testkit_test

import (
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/testkit"
)

func TestAPropertyMeetsTheSameCasesEachTime(t *testing.T) {
	cases := func() (drawn []int) {
		testkit.Property(t, func(t *rapid.T) { drawn = append(drawn, rapid.Int().Draw(t, "x")) })
		return drawn
	}
	wantSame := os.Getenv("RAPID_SEED") != "0"
	if same := slices.Equal(cases(), cases()); same != wantSame {
		t.Errorf("the cases are the same: %v, want %v", same, wantSame)
	}
}
