package records_test

import (
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
)

func TestTablesShowNoIdleDigits(t *testing.T) {
	fit := must(records.Fit(&records.Series{Periods: []string{"a", "b", "c"}, Values: []float64{0.611, 0.62, 0.6}}))
	options := records.AuditOptions{ExtraSD: 0.1 / 3, DesignEffect: 7.0 / 3}
	findings := must(records.Audit(t.Context(), history(audited(0.5, 0.5, 100)), options))
	text := fit.Table().String() + findings.Table().String()
	for _, want := range []string{" 0.611 ", " 0.020506 ", " -0.0055 ", "effect 2.333, extra deviation 0.03333.\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}
