package option

import (
	"errors"
	"fmt"
	"testing"
)

func TestEachReaderGetsHerOwnNames(t *testing.T) {
	messages := []any{
		Scale.Is("percent"), Where.Is("name=--fdr"), Time.Is("year,month"), Epsilon.Is("0.01"),
		Rule.Is("wilson"), FDR.Errorf("must be below %d", 1),
		Errorf("Birch: %w", Errorf("give %s", Join([]Setting{N.Is("9"), From.Is("%s")}, " "))),
	}

	for i, want := range [][2]string{
		{`File.Scale = "percent"`, `--scale percent`},
		{`File.Where = []string{"name=--fdr"}`, `--where "name=--fdr"`},
		{`Time = []string{"year", "month"}`, `--time "year,month"`},
		{`Epsilon = 0.01`, `--epsilon 0.01`},
		{`AuditOptions.Rule = rule.Wilson{}`, `--rule wilson`},
		{`PanelOptions.FDR must be below 1`, `--fdr must be below 1`},
		{`Birch: give HistoryColumns.N = "9" File.From = "%s"`, `Birch: give --n 9 --from "%s"`},
	} {
		if got := [2]string{fmt.Sprint(messages[i]), Words(messages[i], Terminal)}; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAWrappedErrorStillNamesItsField(t *testing.T) {
	fault, ok := errors.AsType[*Error](Errorf("Birch: %w", Horizon.Errorf("is too short")))
	if !ok || fault.Field != "Horizon" {
		t.Errorf("got %+v", fault)
	}
}
