package cli_test

import "testing"

func TestOnlyDesignPassesOverDefaultsBeyondTheHorizon(t *testing.T) {
	t.Chdir(t.TempDir())
	saveData(t, "short.yaml", "env: {horizon: 2}")
	expect(t, 0, "design --config short.yaml --quick --audits 1", "The best policy found for 1 audits")
	expect(t, 2, "run --config short.yaml", "one of the paper's defaults")
	saveData(t, "own.yaml", "env: {horizon: 2}\npolicies: [one_shot]")
	expect(t, 2, "design --config own.yaml --quick", "beyond the horizon")
}
