package paper

import (
	"context"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestThePapersTablesFitThePage(t *testing.T) {
	var latex strings.Builder
	for _, build := range []func(context.Context) (*frames.Frame, error){
		CalibrationTable, HeadlineTable, FullDefaultTable, FullAttritionTable, R2Table, FalseAlarmTable,
	} {
		table, err := build(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if err := table.WriteLaTeX(&latex); err != nil {
			t.Fatal(err)
		}
	}
	if misfits := testkit.LaTeX(t, latex.String()); misfits != nil {
		t.Error(misfits)
	}
}
