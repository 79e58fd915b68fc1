package bench_test

import (
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestTheDefaultLeaderboardFitsAPage(t *testing.T) {
	board := need(bench.Leaderboard(t.Context(), bench.Default().WithSeeds(400), 4, 0.05))
	var latex strings.Builder
	if err := board.Table().WriteLaTeX(&latex); err != nil {
		t.Fatal(err)
	}
	text := latex.String()
	if misfits := testkit.LaTeX(t, text); misfits != nil || strings.Count(text, `\begin{table}`) != 1 {
		t.Errorf("%v\n%s", misfits, text)
	}
}
