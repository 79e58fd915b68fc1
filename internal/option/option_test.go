package option

import (
	"errors"
	"fmt"
	"testing"
)

func TestEachReaderGetsHerOwnNames(t *testing.T) {
	messages := func() []string {
		return []string{
			Scale.Is("percent"), Where.Is("name=--fdr"), Time.Is("year,month"), Epsilon.Is("0.01"),
			Rule.Is("wilson"), FDR.Errorf("must be below %d", 1).Error(),
		}
	}
	inGo := messages()
	UseFlags()
	t.Cleanup(func() { inCommand = false })
	inFlags := messages()

	for i, want := range [][2]string{
		{`File.Scale = "percent"`, `--scale percent`},
		{`File.Where = []string{"name=--fdr"}`, `--where "name=--fdr"`},
		{`Time = []string{"year", "month"}`, `--time "year,month"`},
		{`Epsilon = 0.01`, `--epsilon 0.01`},
		{`AuditOptions.Rule = rule.Wilson{}`, `--rule wilson`},
		{`PanelOptions.FDR must be below 1`, `--fdr must be below 1`},
	} {
		if got := [2]string{inGo[i], inFlags[i]}; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAWrappedErrorStillNamesItsField(t *testing.T) {
	fault, ok := errors.AsType[*Error](fmt.Errorf("Birch: %w", Horizon.Errorf("is too short")))
	if !ok || fault.Field != "Horizon" {
		t.Errorf("got %+v", fault)
	}
}
